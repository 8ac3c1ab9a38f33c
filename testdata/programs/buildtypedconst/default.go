//go:build !other

package main

type scalar = float32

type word = uint8

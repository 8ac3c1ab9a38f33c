//go:build !other

package main

type word = uint8

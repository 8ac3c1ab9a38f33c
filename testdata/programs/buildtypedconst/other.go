//go:build other

package main

type scalar = float64

type word = int16

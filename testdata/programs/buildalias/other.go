//go:build other

package main

type word = int16

//go:build !other

package main

type handle struct{ n int }

type buffer [2]int

func open() handle { return handle{} }

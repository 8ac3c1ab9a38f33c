//go:build !other

package main

type sample int

func missing() sample { return 0 }

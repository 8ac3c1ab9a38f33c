//go:build !other

package main

const limit = 10

func tighten() {}

//go:build other

package main

var limit = 10

func tighten() { limit-- }

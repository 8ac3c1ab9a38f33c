//go:build !other

package main

const scale = 1

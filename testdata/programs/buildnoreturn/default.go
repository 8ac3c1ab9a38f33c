//go:build !other

package main

var policy strict

//go:build other

package main

var policy lenient

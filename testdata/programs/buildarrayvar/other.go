//go:build other

package main

var table large

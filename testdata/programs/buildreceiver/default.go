//go:build !other

package main

func (config) tune() {}

//go:build other

package main

type handle = *struct{ n int }

type buffer []int

func open() handle { return &struct{ n int }{} }

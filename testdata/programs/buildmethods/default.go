//go:build !other

package main

var usage = []uint64{1}

func limit() uint64 { return 10 }

func check() *failure { return nil }

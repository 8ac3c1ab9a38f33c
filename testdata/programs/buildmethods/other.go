//go:build other

package main

var usage = []int64{1}

func (conn) Fd() int { return 3 }

func limit() int64 { return 10 }

func check() error { return nil }

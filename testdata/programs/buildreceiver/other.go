//go:build other

package main

func (c *config) tune() { c.workers = 8 }

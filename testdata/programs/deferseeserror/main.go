package main

import (
	"errors"
	"fmt"
)

func f() (err error) {
	defer func(before error) { fmt.Println(before, "->", err) }(err)
	return errors.New("boom")
}

func main() { f() }

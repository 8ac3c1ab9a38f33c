// log.Fatal panics, and so runs the deferred calls, if its writer does.
package main

import (
	"fmt"
	"log"
)

type trap struct{}

func (trap) Write([]byte) (int, error) { panic("trapped") }

// status returns 1.
func status(l *log.Logger) (code int) {
	defer func() { recover() }()
	code = 1
	l.Fatal("giving up")
	return 2
}

func main() { fmt.Println(status(log.New(trap{}, "", 0))) }

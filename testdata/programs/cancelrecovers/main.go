// A context.CancelFunc is any function, and may recover.
package main

import (
	"context"
	"fmt"
)

func fail() { panic("failed") }

func work() {
	fmt.Println("working")
	if stop {
		fail()
	}
}

var stop = true

// stage returns 1.
func stage(cancel context.CancelFunc) (n int) {
	defer cancel()
	n = 1
	work()
	n = 2
	return
}

func main() { fmt.Println(stage(func() { recover() })) }

// The build tag "other" adds a method, and changes the types of a variable and a result.
package main

import "fmt"

type conn struct{}

type failure struct{}

func (*failure) Error() string { return "failure" }

var ceiling = limit()

// descriptor finds Fd only with the tag.
func descriptor() {
	var c any = conn{}
	if f, ok := c.(interface{ Fd() int }); ok {
		fmt.Println("descriptor", f.Fd())
	}
}

// remaining goes negative only with the tag.
func remaining() {
	left := ceiling
	left = left - 20
	if left < 0 {
		fmt.Println("overdrawn")
	}
	for _, used := range usage {
		if used-20 < 0 {
			fmt.Println("little used")
		}
	}
}

// probe gets a nil error only with the tag.
func probe() {
	var err error = check()
	if err == nil {
		fmt.Println("healthy")
	}
}

func main() {
	descriptor()
	remaining()
	probe()
}

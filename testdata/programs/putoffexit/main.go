// A call further right ends the program before the put-off check is made.
package main

import (
	"fmt"
	"os"
)

func usage() string {
	fmt.Println("usage")
	os.Exit(0)
	return ""
}

// first never panics.
func first(args []string) {
	if len(args) == 0 {
		fmt.Println(args[0] + usage())
	}
}

func main() { first(nil) }

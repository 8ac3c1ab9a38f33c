// A constant in a plain file has a declared type that differs by build.
package main

import "fmt"

const tenth scalar = 0.1

const mask word = 200

func main() {
	if x := float64(tenth); x == 0.1 {
		fmt.Println("exact")
	}
	if n := int(^mask); n < 0 {
		fmt.Println("signed")
	}
}

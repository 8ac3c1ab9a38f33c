// A constant is a variable with the tag "other".
package main

import "fmt"

func check(n int) {
	if n > limit {
		return
	}
	tighten()
	if n > limit {
		fmt.Println("over the new limit")
	}
}

func main() { check(10) }

// A type is an integer in one build and a float with the tag "other".
package main

import "fmt"

func order(a, b sample) {
	if a < b {
		return
	}
	if a >= b {
		fmt.Println("at least")
	} else {
		fmt.Println("unordered")
	}
}

func main() { order(missing(), 0) }

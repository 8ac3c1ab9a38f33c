// A parenthesised range target is no use of a variable.
package main

import "fmt"

func main() {
	var v int
	for (v) = range 3 {
	}
	x := v // optional
	x = 2
	fmt.Println(x)
}

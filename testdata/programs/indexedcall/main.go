// The call that gives a string or array also moves the index into it.
package main

import "fmt"

func main() {
	at := -1
	text := func() string { at = 1; return "ab" }
	fmt.Println(text()[at])

	row := 5 // optional
	table := func() [2]int { row = 0; return [2]int{7, 8} }
	fmt.Println(table()[row])
}

// A parenthesised blank as the value of a range clause.
package main

import "fmt"

func main() {
	for i, (_) = range []int{1} {
		fmt.Println(i)
	}
}

var i int

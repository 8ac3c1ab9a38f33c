// A tuple assignment sets its first target before the bounds check of a local array fails.
package main

import "fmt"

// stage returns 1 if i is out of range.
func stage(i int) (n int) {
	defer func() { recover() }()
	var seen [2]bool
	n, seen[i] = 1, true
	n = 2
	fmt.Println(seen)
	return
}

func main() { fmt.Println(stage(5)) }

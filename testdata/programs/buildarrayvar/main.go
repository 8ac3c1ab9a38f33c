// A variable has one of two array types from a plain file, depending on the build.
package main

import "fmt"

type small [4]int

type large [8]int

func at(i int) {
	if i == 5 && i < size() {
		fmt.Println(table[i])
	}
}

func size() int { return len(table) }

func main() {
	if n := len(table); n > 4 {
		fmt.Println("large")
	}
	at(5)
}

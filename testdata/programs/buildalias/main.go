// Two pointers can alias only with the tag "other".
package main

import "fmt"

func set(p *word, q *int16) {
	*q = 1
	*p = 2
	if *q == 1 {
		fmt.Println("apart")
	} else {
		fmt.Println("aliased")
	}
}

func main() {
	var w word
	q, ok := any(&w).(*int16)
	if !ok {
		q = new(int16)
	}
	set(&w, q)
}

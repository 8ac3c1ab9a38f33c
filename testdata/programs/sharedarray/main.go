// An append writes to an array that other slices share.
package main

import "fmt"

// spill writes into buffer through an element of a slice that is never read.
func spill(buffer []int) {
	halves := [][]int{buffer[:0], buffer[2:2]}
	for i := range 2 {
		halves[0] = append(halves[0], i+1)
	}
}

// spillByKey does the same through a map that it has made.
func spillByKey(buffer []int) {
	parts := map[string][]int{}
	parts["head"] = buffer[:0]
	parts["head"] = append(parts["head"], 7)
}

// spillInside appends in the middle of another value.
func spillInside(buffer []int) {
	var log [][]int
	next := 0
	for range 2 {
		next += 4
		log = [][]int{append(buffer[:0], next)}
	}
	_ = log
}

func main() {
	for _, write := range []func([]int){spill, spillByKey, spillInside} {
		buffer := make([]int, 4)
		write(buffer)
		fmt.Println(buffer)
	}
}

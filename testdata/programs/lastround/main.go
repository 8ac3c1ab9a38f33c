// These loops look as if they ran past the end, or left elements unfilled.
package main

import "fmt"

func downwards(s []int, i int) (n int) {
	for {
		n += s[i]
		i--
		if i >= len(s) {
			continue
		}
		return
	}
}

func jumps(s []int) {
	for range 1 {
		i := len(s) + len(fmt.Sprint(s))
	again:
		if i <= len(s) {
			fmt.Println(s[i])
			i++
			goto again
		}
	}
}

func filledEachRound(n int, fill func([]int)) {
	for s := make([]int, n); len(s) < 4; {
		for range n {
			s = append(s, 1)
		}
		fill(s)
	}
}

func main() {
	fmt.Println(downwards([]int{7}, 0))
	jumps([]int{1})
	filledEachRound(1, func(s []int) { s[0]++; fmt.Println(s) })
}

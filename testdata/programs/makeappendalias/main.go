package main

import "fmt"

type T struct{ s []int }

func mirror(p *T, xs []int) {
	s := make([]int, len(xs))
	for _, x := range xs {
		s = append(s, x)
	}
	p.s = s
	for i, x := range xs {
		p.s[i] = -x
	}
}

func frame(body []byte) []byte {
	s := make([]byte, 1, 64)
	s = append(s, body...)
	out := append(s, 0)
	out[0] = byte(len(body))
	return out
}

func main() {
	var t T
	mirror(&t, []int{1, 2})
	fmt.Println(t.s, frame([]byte{7}))
}

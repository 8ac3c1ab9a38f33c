// A type is a value in one build and a reference with the tag "other".
package main

import "fmt"

func mark(h handle) { h.n = 1 }

func fill(b buffer) { b[0] = 1 }

func main() {
	h, b := open(), buffer{0, 0}
	mark(h)
	fill(b)
	fmt.Println(h.n, b)
}

// The operands on the left of an assignment are read after the call on its right.
package main

import (
	"encoding/json"
	"fmt"
)

func parse(each func()) int {
	each()
	return 1
}

// option stores under the key that the literal sets.
func option() map[string]int {
	options, key := map[string]int{}, ""
	options[key] = parse(func() { key = "depth" })
	return options
}

// total adds to the size that the literal sets.
func total() int {
	size := 0
	size += parse(func() { size = 40 })
	return size
}

// record writes to the map that the call makes.
func record(data []byte) map[string]error {
	var seen map[string]error
	seen["decode"] = json.Unmarshal(data, &seen)
	return seen
}

// between reads n after the literal that is called in place.
func between() (int, int) {
	n := 1
	return n + 1, func() int { n = 5; return 0 }()
}

type node struct{ next *node }

func (n *node) fill() bool { n.next = &node{}; return true }

// fresh reads through a field that the method sets.
func fresh() (*node, bool) {
	n := &node{}
	return n.next.next, n.fill()
}

func main() {
	fmt.Println(option(), total(), record([]byte("{}")))
	fmt.Println(between())
	fmt.Println(fresh())
}

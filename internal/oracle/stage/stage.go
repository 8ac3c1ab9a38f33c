// Package stage holds what the functions of package scenario call. It is copied
// into their package, so that it has summaries. Whether a call fails, or
// returns nil, is decided by an input of its own.
package stage

import (
	"os"
	"slices"
	"sync"
)

// An Item is what pointers point to.
type Item struct{ N int }

// A Store is the state that a function shares with its callees.
type Store struct {
	Mu   sync.Mutex
	RW   sync.RWMutex
	Head *Item
	File *os.File
	Sum  int
}

// A Subject is a generated function.
type Subject = func(s *Store, a, b, c bool, bits uint, n int, given *Item, xs []int, text string) error

// Call runs f once, with arguments that choose decides. reads lists the identifiers in f. Only the parameters and the
// field among them vary, since each other one would multiply the runs for nothing.
func Call(f Subject, reads []string) {
	// input returns a number below values for the parameter or field with the given name.
	input := func(name string, values int) int {
		if !slices.Contains(reads, name) {
			return 0
		}
		return choose(values)
	}
	item := func(name string) *Item { return []*Item{nil, {}}[input(name, 2)] }
	a := input("a", 2) == 1
	b := input("b", 2) == 1
	c := input("c", 2) == 1
	text := []string{"", "x", ":", "x:", ":x:"}[input("text", 5)]
	s := &Store{Head: item("Head")}
	_ = f(s, a, b, c, uint(input("bits", 5)), input("n", 5)-1, item("given"), make([]int, input("xs", 7)), text)
	_ = s.File.Close() // a file that f has stored in s is not a leak
}

// Flip is one more bit of input.
func Flip() bool { return choose(2) == 1 }

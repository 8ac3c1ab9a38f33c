// Package summaries has, in the comment of each function, what its summary must say.
package summaries

import (
	"errors"
	"log"
	"os"
)

type node struct {
	left, right *node
	key         int
}

// always dereferences n
func key(n *node) int { return n.key }

// always dereferences n
func keyThroughCallee(n *node) int { return key(n) + 1 }

func keyOrZero(n *node) int {
	if n == nil {
		return 0
	}
	return n.key
}

// always dereferences n
func refusesNil(n *node) {
	if n == nil {
		panic("no node")
	}
}

// always dereferences n; result 1 can be nil without an error
func descend(n *node, key int) *node {
	if n.key == key {
		return n
	}
	return leftOf(n, key)
}

// always dereferences n; result 1 can be nil without an error
func leftOf(n *node, key int) *node {
	if n.left == nil {
		return nil
	}
	return descend(n.left, key)
}

func nilForNil(n *node) *node {
	if n == nil {
		return nil
	}
	return n.left
}

// result 1 can be nil with an error
func parse(text string) (*node, error) {
	if text == "" {
		return nil, errors.New("empty")
	}
	return &node{}, nil
}

// always dereferences n; may set left
func (n *node) prune() { n.left = nil }

// always dereferences n; may set left, right
func (n *node) pruneAll() {
	if n.prune(); n.right != nil {
		n.right.pruneAll()
		n.right = nil
	}
}

// result 1 is never nil
func orNew(n *node) *node {
	if n == nil {
		return &node{}
	}
	return n
}

// result 1 can be nil without an error
func lookUp(nodes map[int]*node) *node {
	for key := 0; ; key++ {
		if n := nodes[key]; n == nil || n.key > 0 {
			return n
		}
	}
}

// always dereferences n
func keyAfter(n *node, steps int) int {
	if steps == 0 {
		return n.key
	}
	return keyAfter(n, steps-1)
}

// always dereferences n
func keyThroughLiteral(n *node) int { return func() int { return n.key }() }

// only records its arguments
func note(format string, args ...any) { log.Printf("note: "+format, args...) }

// only records its arguments
func mention(err error) { note("failed: %v", err) }

func printf(err error) {
	if err != nil {
		os.Exit(1)
	}
}

var failures []string

// always dereferences err; may set failures
func warn(err error) { failures = append(failures, err.Error()) }

// Package summaries has, in the comment of each function, what its summary must say.
package summaries

import (
	"errors"
	"io"
	"net/http"
	"os"
	"sync"
)

type node struct {
	mu          sync.Mutex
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

// always dereferences n; always locks n.mu
func (n *node) locked() int {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.key
}

// always dereferences n; always locks n.left.mu; returns with n.left.mu held
func (n *node) holdLeft() { n.left.mu.Lock() }

// always dereferences n; unlocks n.mu for its caller
func (n *node) release() { n.mu.Unlock() }

// may leave n.mu either way
func (n *node) releaseIf(done bool) {
	if done {
		n.release()
	}
}

// result 1 can be nil with an error; result 1 must be closed
func open(name string) (*os.File, error) { return os.Open(name + ".txt") }

// always dereferences c; closes c
func finish(c io.Closer) { _ = c.Close() }

// neither closes nor keeps f
func size(f *os.File) int64 {
	n, _ := io.Copy(io.Discard, f)
	return n
}

// always sends an error reply
func reject(w http.ResponseWriter) { http.Error(w, "no", http.StatusForbidden) }

// result 1 is never nil
func orNew(n *node) *node {
	if n == nil {
		return &node{}
	}
	return n
}

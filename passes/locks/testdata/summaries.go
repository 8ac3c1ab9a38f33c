// Package summaries has, in the comment of each function, what its summary must say.
package summaries

import "sync"

type node struct {
	mu   sync.Mutex
	left *node
	key  int
}

// always locks n.mu
func (n *node) locked() int {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.key
}

// always locks n.mu
func (n *node) lockedByLiteral() int {
	n.mu.Lock()
	defer func() { n.mu.Unlock() }()
	return n.key
}

// always locks n.left.mu; returns with n.left.mu held
func (n *node) holdLeft() { n.left.mu.Lock() }

// unlocks n.mu for its caller
func (n *node) release() { n.mu.Unlock() }

// may leave n.mu either way
func (n *node) releaseIf(done bool) {
	if done {
		n.release()
	}
}

// always calls f
func run(f func()) { f() }

// always locks n.mu
func (n *node) throughCallback() { run(func() { n.locked() }) }

// always locks n.mu
func (n *node) sum() int {
	total := n.locked()
	if n.left != nil {
		total += n.left.sum()
	}
	return total
}

// always locks n.mu
func (n *node) first(k int) { n.second(k) }

// always locks n.mu
func (n *node) second(k int) { n.third(k) }

// always locks n.mu
func (n *node) third(k int) { n.fourth(k) }

// always locks n.mu
func (n *node) fourth(k int) { n.fifth(k) }

// always locks n.mu
func (n *node) fifth(k int) {
	if k == 0 {
		n.locked()
		return
	}
	n.first(k - 1)
}

// may leave .mu either way; may leave n.left.left.left.mu either way; may leave n.left.left.mu either way;
// may leave n.left.mu either way; may leave n.mu either way
func (n *node) holdAll() {
	n.mu.Lock()
	if n.left != nil {
		n.left.holdAll()
	}
}

// Package traces has small functions beside the dumps of their traces, with all the optional events.
package traces

type node struct {
	next *node
	name []byte
}

func (n *node) visit() {}

func Memory(n *node, byName map[string]*node, all []*node) string {
	n.next = byName["first"]
	for _, other := range all {
		byName["last"] = other
	}
	return string(n.name)
}

func Channels(in, out chan *node) {
	defer close(out)
	select {
	case n := <-in:
		out <- n
	case out <- nil:
	}
}

func Calls(n *node, later func(func())) {
	var visitor interface{ visit() } = n
	go visitor.visit()
	later(func() { n.visit() })
}

package forms

import "iter"

type node struct {
	n    int
	next *node
}

func Loop(limit int) (sum int) {
	for i := 0; i < limit; i++ {
		sum += i
	}
	return sum + 1
}

func Memory(p, q *node, call func()) bool {
	p.n = 1
	q.next = nil
	before := p.n + 2
	call()
	return before < p.n
}

func Aliases(p, q *node) int {
	p.n = 1
	q.n = 2
	return p.n + q.n
}

func PutOff(p *node, list []int) int {
	return p.n + list[0]
}

func LateRead(fill func(**node) bool) (int, bool) {
	var p *node
	return p.n, fill(&p)
}

func Iterator(seq iter.Seq[int]) bool {
	last := 0
	for n := range seq {
		last = n
	}
	return last > 0
}

func Captured(p *node, run func(func() int)) {
	limit := 3
	run(func() int { return p.n + limit })
}

func Types(v any) bool {
	if _, ok := v.(string); ok {
		return true
	}
	return v.(int) > 0
}

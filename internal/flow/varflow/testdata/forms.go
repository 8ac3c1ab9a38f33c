package forms

type point struct{ x, y int }

func Places(p point, a [2]int, i int, q *point) int {
	p.x = a[0]
	a[i] = p.y
	q.x = 1
	return a[1]
}

func ShortCircuit(a, b bool) int {
	if a && !b {
		return 1
	}
	return 0
}

func Range(list []int) (sum int) {
	for _, n := range list {
		sum += n
	}
	return
}

func Deferred(work func() error) (err error) {
	defer func() { err = nil }()
	return work()
}

func DeferredInLoop(n int) (code int) {
	for range n {
		defer func() { code = 1 }()
	}
	return 0
}

func Escape(keep func(*int)) {
	n := 1
	keep(&n)
	n = 2
}

func Summarised() int {
	n := 0
	bump := func() { n++ }
	bump()
	bump()
	return n
}

func LateRead(fill func(*int) bool) (int, bool) {
	var n int
	return n, fill(&n)
}

package forms

import "strconv"

func Timings(keep func(func()), list []int) (n int) {
	func() {}()
	defer func() {}()
	twice := func() {}
	twice()
	twice()
	for range list {
		defer func() {}()
	}
	keep(func() {})
	go func() {}()
	each := func(yield func() bool) {}
	for range each {
	}
	inner := func() {}
	func() { inner() }()
	return n + func() int { return 1 }()
}

type counter struct{ n int }

func (c *counter) bump() {}

func Writers(keep func(func()), wrap func(*error)) (err error) {
	var read, written, addressed int
	var sliced [2]int
	var receiver counter
	var pointer *counter
	keep(func() { written = read; pointer.n = 1 })
	_, _ = &addressed, sliced[:]
	receiver.bump()
	pointer.bump()
	defer wrap(&err)
	_ = written
	return nil
}

func Order(still, loose int, ok bool, c chan int) {
	fill(&loose)
	use(still, loose, fill(nil))
	use(fill(nil), loose)
	use(use(loose), fill(nil))
	use(loose, len(strconv.Itoa(1)))
	use(loose, <-c)
	_ = loose > 0 && fill(nil) > 0
	_ = ok == (true && fill(nil) > 0)
}

type point struct{ x, y int }

func Locations(m map[int]point, p, q *point, n *int, s []int, a *[2]int, whole point) {
	*n = p.x
	p.x = q.x
	p.x = q.y
	p.x = s[0]
	s[0] = a[1]
	*p = m[0]
	*n = m[0].x
	m[1] = whole
}

var fill func(*int) int

var use func(...int) int

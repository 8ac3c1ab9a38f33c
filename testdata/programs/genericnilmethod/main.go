package main

type L []int

func (l L) Len() int { return len(l) }

func zeroLen[X interface {
	~[]int
	Len() int
}]() int {
	var x X
	return x.Len()
}

func main() { println(zeroLen[L]()) }

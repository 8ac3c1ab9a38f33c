package lib

func mark(letter string) {}

func L() { mark("l") }

type hidden struct{ n int }

func (h hidden) Remote() { h.n++; L() }

package main

type M struct{}

func (*M) Name() string { return "m" }

func name[T any, P interface {
	*T
	Name() string
}]() string {
	var p P
	return p.Name()
}

func label[T any, P interface {
	*T
	Name() string
}](p P) string {
	s := p.Name()
	if p == nil {
		return "no " + s
	}
	return s
}

func main() { println(name[M](), label[M](nil)) }

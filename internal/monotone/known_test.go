package monotone_test

import (
	"slices"
	"testing"

	. "github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/monotone/laws"
)

func graphOf(succs ...[]int) *Graph {
	return NewGraph(len(succs), func(n int) int { return len(succs[n]) }, func(n, i int) int { return succs[n][i] })
}

func oneStep(int) int { return 1 }

type env = Table[FlatValue[int]]

var envs = Map[FlatValue[int]]{Flat[int]{}, func(_ int, v FlatValue[int]) bool { return v.Level == AnyValue }}

const varA, varB, varC = 0, 1, 2

func assign(a, b int) func(*env) {
	return func(e *env) { e.Set(varA, Exactly(a)); e.Set(varB, Exactly(b)) }
}

// compute sets target to op(x, y) if both are known.
func compute(target, x, y int, op func(x, y int) int) func(*env) {
	return func(e *env) {
		left, leftKnown := e.Get(x)
		right, rightKnown := e.Get(y)
		e.Forget(target)
		if leftKnown && rightKnown {
			e.Set(target, Exactly(op(left.Value, right.Value)))
		}
	}
}

var sum = compute(varC, varA, varB, func(x, y int) int { return x + y })

func constants(g *Graph, nodes map[int]func(*env)) *Problem[env] {
	return &Problem[env]{Graph: g, Lattice: envs, Steps: oneStep, Transfer: func(node, _ int, e env) (env, bool) {
		if f := nodes[node]; f != nil && !e.IsBottom() {
			f(&e)
		}
		return e, true
	}}
}

func ample() *Budget { return &Budget{StatesPerNode: 1 << 10, Steps: 1 << 20} }

func TestConstantLostAtJoin(t *testing.T) {
	swap := func(e *env) {
		a, _ := e.Get(varA)
		b, _ := e.Get(varB)
		assign(b.Value, a.Value)(e)
	}
	for _, test := range []struct {
		name  string
		graph *Graph
		nodes map[int]func(*env)
		want  [3]bool // whether MFP, Algorithm 2 and MOP find c = 5
	}{
		{"sum at the join", graphOf([]int{1, 2}, []int{3}, []int{3}, nil),
			map[int]func(*env){1: assign(2, 3), 2: assign(3, 2), 3: sum}, [3]bool{false, true, true}},
		{"one node between", graphOf([]int{1, 2}, []int{3}, []int{3}, []int{4}, nil),
			map[int]func(*env){1: assign(2, 3), 2: assign(3, 2), 4: sum}, [3]bool{false, false, true}},
		{"swap in a loop", graphOf([]int{1}, []int{2, 3}, []int{1}, nil),
			map[int]func(*env){0: assign(1, 4), 2: swap, 3: sum}, [3]bool{false, false, true}},
	} {
		p := constants(test.graph, test.nodes)
		mop, exact := MOP(p, ample())
		if !exact {
			t.Errorf("%s: MOP is not exact", test.name)
		}
		for i, s := range []*Solution[env]{MFP(p), Algorithm2(p), mop} {
			out := s.Out(test.graph.Size() - 1)
			if c, _ := out.Get(varC); (c == Exactly(5)) != test.want[i] {
				t.Errorf("%s: solver %d gives c = %v", test.name, i, c)
			}
		}
	}
}

func TestMOPSaysWhenItGivesUp(t *testing.T) {
	counter := constants(graphOf([]int{1}, []int{1}), map[int]func(*env){
		0: assign(0, 1), 1: compute(varA, varA, varB, func(x, y int) int { return x + y })})
	for _, budget := range []Budget{{StatesPerNode: 8, Steps: 1 << 20}, {StatesPerNode: 1 << 20, Steps: 50}} {
		if _, exact := MOP(counter, &budget); exact {
			t.Errorf("an endless counter was solved exactly within %+v", budget)
		}
	}
}

// The loop in the Lund slides: bit 5v+l says that label l may define variable v.
func TestDefinitionsInLoop(t *testing.T) {
	const x, y, z, labels = 0, 1, 2, 5
	of := func(v int) Span { return Span{v * labels, (v + 1) * labels} }
	define := func(v, l int) Effect { return Effect{Kill: of(v), Gen: Only(v*labels + l)} }
	blocks := [][]Effect{
		{define(x, 0), define(y, 1), define(z, 2)}, {define(x, 3)}, {define(y, 4)}, {{Kill: of(z)}}, nil,
	}
	genKill := GenKill(func(node, step int) Effect { return blocks[node][step] })
	s := MFP(&Problem[Bits]{
		Graph:   graphOf([]int{1, 4}, []int{2, 3}, []int{1, 4}, []int{1, 4}, nil),
		Lattice: May{3 * labels}, Boundary: NewBits(3 * labels),
		Steps: func(node int) int { return len(blocks[node]) },
		Transfer: func(node, step int, b Bits) (Bits, bool) {
			b, _ = genKill(node, step, b)
			if node == 3 {
				for bit := range b.Within(of(y)) {
					b.Add(bit + labels)
				}
			}
			return b, true
		},
	})
	want := []int{0, 3, 5 + 1, 5 + 4, 10 + 1, 10 + 2, 10 + 4}
	if got := slices.Collect(s.In(4).All()); !slices.Equal(got, want) {
		t.Errorf("at b4: got %v, want %v", got, want)
	}
	if got, want := slices.Collect(s.At(0, 2).All()), []int{0, 5 + 1}; !slices.Equal(got, want) {
		t.Errorf("inside b0: got %v, want %v", got, want)
	}
}

func intervalLoop(g *Graph, thresholds []Bound, transfer func(node int, x Interval) Interval) *Problem[Interval] {
	return &Problem[Interval]{
		Graph: g, Lattice: Intervals{}, Steps: oneStep,
		Transfer: func(node, _ int, x Interval) (Interval, bool) { x = transfer(node, x); return x, !x.Empty() },
		Widen: func(_, _ int, previous, grown Interval) Interval {
			return previous.Widen(grown, Between(-1<<62, 1<<62), thresholds)
		},
		Narrow: Interval.Meet,
	}
}

func TestWideningKeepsSmallRange(t *testing.T) {
	sets := func(node int, x Interval) Interval {
		if n, ok := map[int]int64{0: 1, 2: 4, 3: 7}[node]; ok {
			return Between(n, n)
		}
		return x
	}
	// Where a path around the loop keeps x, only the thresholds can bound it.
	for name, p := range map[string]*Problem[Interval]{
		"narrowing": intervalLoop(graphOf([]int{1}, []int{2, 3, 4}, []int{1}, []int{1}, nil), nil, sets),
		"thresholds": intervalLoop(graphOf([]int{1}, []int{2, 3, 1, 4}, []int{1}, []int{1}, nil),
			[]Bound{Signed(4), Signed(7)}, sets),
	} {
		if got := MFP(p).In(4); got != Between(1, 7) {
			t.Errorf("%s: got %v, want [1, 7]", name, got)
		}
	}
}

func TestNarrowingFindsLoopBound(t *testing.T) {
	p := intervalLoop(graphOf([]int{1}, []int{2, 3}, []int{1}, nil), nil, func(node int, x Interval) Interval {
		if node == 2 {
			return x.Meet(Between(-1<<62, 99)).Add(Between(1, 1))
		}
		return x
	})
	if got := MFP(p).In(3); got != Between(0, 100) {
		t.Errorf("got %v, want [0, 100]", got)
	}
}

type subtraction struct{ TwoPoint }

func (subtraction) Join(a, b bool) (bool, bool) { return a && !b, a && b }

func TestCheckersCanFail(t *testing.T) {
	if laws.Lattice[bool](subtraction{}, []bool{false, true}) == nil {
		t.Error("subtraction passed as a join")
	}
	negation := &Problem[bool]{Graph: graphOf(nil), Lattice: TwoPoint{}, Steps: oneStep,
		Transfer: func(_, _ int, b bool) (bool, bool) { return !b, true }}
	if laws.Monotone(negation, func(int) []bool { return []bool{false, true} }) == nil {
		t.Error("negation passed as monotone")
	}
	var first, second env
	assign(2, 3)(&first)
	assign(3, 2)(&second)
	addition := constants(graphOf(nil), map[int]func(*env){0: sum})
	samples := func(int) []env { return []env{first, second} }
	if err := laws.Monotone(addition, samples); err != nil {
		t.Error(err)
	}
	if laws.Distributive(addition, samples) == nil {
		t.Error("addition of constants passed as distributive")
	}
}

func TestBitVectorVisitsDoNotAllocate(t *testing.T) {
	// One more bit arrives in each round of the loop, so visits grow with the size.
	allocations := func(size int) float64 {
		graph := graphOf([]int{1}, []int{0})
		p := &Problem[Bits]{Graph: graph, Lattice: May{size}, Boundary: NewBits(size), Steps: oneStep,
			Transfer: func(_, _ int, b Bits) (Bits, bool) {
				for i := range size {
					if !b.Has(i) {
						b.Add(i)
						break
					}
				}
				return b, true
			}}
		return testing.AllocsPerRun(3, func() { MFP(p) })
	}
	if few, many := allocations(4), allocations(400); many > few {
		t.Errorf("%v allocations for 4 rounds, %v for 400", few, many)
	}
}

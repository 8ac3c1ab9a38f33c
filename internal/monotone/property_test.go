package monotone_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	. "github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/monotone/laws"
)

func eachSeed(t *testing.T, test func(r *rand.Rand)) {
	for seed := range uint64(400) {
		test(rand.New(rand.NewPCG(seed, 1)))
		if t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func randomGraph(r *rand.Rand, acyclic bool) *Graph {
	succs := make([][]int, 1+r.IntN(9))
	for n := range succs {
		for range r.IntN(4) {
			if to := r.IntN(len(succs)); to > n || !acyclic {
				succs[n] = append(succs[n], to)
			}
		}
	}
	return graphOf(succs...)
}

const universe = 130 // spans cross word boundaries

func randomSpan(r *rand.Rand) Span {
	from := r.IntN(universe)
	return Span{from, from + r.IntN(universe-from+1)}
}

func randomBits(r *rand.Rand) Bits {
	b := NewBits(universe)
	b.AddSpan(randomSpan(r))
	b.RemoveSpan(randomSpan(r))
	return b
}

func randomGenKill(r *rand.Rand, g *Graph) *Problem[Bits] {
	effects := make([][3]Effect, g.Size())
	for n := range effects {
		for i := range effects[n] {
			effects[n][i] = Effect{randomSpan(r), randomSpan(r)}
		}
	}
	transfer := GenKill(func(node, step int) Effect { return effects[node][step] })
	return &Problem[Bits]{
		Graph: g, Direction: Direction(r.IntN(2)), Boundary: randomBits(r),
		Lattice: []Lattice[Bits]{May{universe}, Must{universe}}[r.IntN(2)],
		Steps:   func(int) int { return 2 }, Transfer: transfer,
		Edge: func(e Edge, b Bits) (Bits, bool) {
			if e.Index == 1 {
				return transfer(e.From, 2, b)
			}
			return b, e.Index == 0
		},
	}
}

// randomConstants computes modulo 3, so that loops have finitely many states.
func randomConstants(r *rand.Rand, g *Graph) *Problem[env] {
	nodes := map[int]func(*env){}
	for n := range g.Size() {
		nodes[n] = assign(r.IntN(3), r.IntN(3))
		if n > 0 && r.IntN(3) > 0 {
			nodes[n] = compute(r.IntN(3), r.IntN(3), r.IntN(3), func(x, y int) int { return (x + y) % 3 })
		}
	}
	return constants(g, nodes)
}

func relate[S any](t *testing.T, p *Problem[S], claim string, a, b *Solution[S], holds func(Lattice[S], S, S) bool) {
	t.Helper()
	for n := range p.Graph.Size() {
		if a.Reached(n) != b.Reached(n) ||
			!holds(p.Lattice, a.In(n), b.In(n)) || !holds(p.Lattice, a.Out(n), b.Out(n)) {
			t.Errorf("%s fails at node %d: %v and %v", claim, n, a.In(n), b.In(n))
		}
	}
}

func compareSolvers[S any](t *testing.T, r *rand.Rand, p *Problem[S], holds func(Lattice[S], S, S) bool) {
	mfp, second := MFP(p), Algorithm2(p)
	relate(t, p, "MFP = round robin", mfp, RoundRobin(p, r.Perm(p.Graph.Size())), Equal[S])
	relate(t, p, "Algorithm 2 against MFP", second, mfp, holds)
	mop, exact := MOP(p, ample())
	if !exact {
		t.Error("MOP gave up on finitely many states")
	}
	relate(t, p, "MOP against Algorithm 2", mop, second, holds)
}

func TestSolversAgreeWhenDistributive(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) {
		p := randomGenKill(r, randomGraph(r, false))
		compareSolvers(t, r, p, Equal[Bits])
		if err := laws.Distributive(p, func(int) []Bits { return []Bits{randomBits(r), randomBits(r)} }); err != nil {
			t.Error(err)
		}
	})
}

func TestSolversAreOrderedByPrecision(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) { compareSolvers(t, r, randomConstants(r, randomGraph(r, false)), Below[env]) })
}

func TestMOPEqualsEnumerationOfPaths(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) {
		acyclic := r.IntN(2) == 0
		p := randomConstants(r, randomGraph(r, acyclic))
		joined := make([]env, p.Graph.Size())
		for n := range joined {
			joined[n] = envs.Bottom()
		}
		var walk func(node, left int, e env)
		walk = func(node, left int, e env) {
			joined[node], _ = envs.Join(joined[node], e)
			e, _ = p.Transfer(node, 0, Clone(envs, e))
			for _, edge := range p.Graph.Out(node) {
				if left > 0 {
					walk(edge.To, left-1, e)
				}
			}
		}
		walk(0, 8, env{})
		mop, _ := MOP(p, ample())
		for n, want := range joined {
			// With cycles, the enumeration has seen only the short paths.
			if got := mop.In(n); !Below(envs, want, got) || acyclic && !Below(envs, got, want) {
				t.Errorf("node %d: MOP gives %v, the paths give %v", n, got, want)
			}
		}
	})
}

func checkLattice[S any](t *testing.T, l Lattice[S], sample func() S) {
	t.Helper()
	if err := laws.Lattice(l, []S{l.Bottom(), sample(), sample(), sample()}); err != nil {
		t.Errorf("%T: %v", l, err)
	}
}

func TestLatticeLaws(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) {
		coin := func() bool { return r.IntN(2) == 0 }
		flat := func() FlatValue[int] { return Exactly(r.IntN(2)) }
		checkLattice(t, TwoPoint{}, coin)
		checkLattice(t, Flat[int]{}, flat)
		checkLattice(t, May{universe}, func() Bits { return randomBits(r) })
		checkLattice(t, Must{universe}, func() Bits { return randomBits(r) })
		checkLattice(t, Intervals{}, func() Interval { return Between(r.Int64N(9)-4, r.Int64N(9)) })
		checkLattice(t, Product[bool, Bits]{TwoPoint{}, May{universe}}, func() Pair[bool, Bits] {
			return Pair[bool, Bits]{coin(), randomBits(r)}
		})
		checkLattice(t, envs, func() (e env) {
			for range r.IntN(4) {
				e.Set(r.IntN(3), flat())
			}
			return e
		})
	})
}

func TestSpansMatchSingleBits(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) {
		before, span := randomBits(r), randomSpan(r)
		added := Clone(May{}, before)
		removed := Clone(May{}, before)
		met := false
		added.AddSpan(span)
		removed.RemoveSpan(span)
		for i := range universe {
			inside := span.From <= i && i < span.To
			met = met || inside && before.Has(i)
			wantAdded := before.Has(i) || inside
			wantKept := before.Has(i) && !inside
			if added.Has(i) != wantAdded || removed.Has(i) != wantKept {
				t.Errorf("bit %d is wrong after span %v", i, span)
			}
		}
		if before.HasAny(span) != met {
			t.Errorf("HasAny(%v) = %v", span, !met)
		}
	})
}

func TestBoundsMatchBigIntegers(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) {
		x := int64(r.Uint64()) >> (33 + r.IntN(30))
		y := int64(r.Uint64())>>(33+r.IntN(30)) | 1
		shift := r.UintN(70)
		a := Signed(x)
		b := Signed(y)
		bigA := big.NewInt(x)
		bigB := big.NewInt(y)
		for _, pair := range []Pair[Bound, *big.Int]{
			{a.Add(b), new(big.Int).Add(bigA, bigB)}, {a.Sub(b), new(big.Int).Sub(bigA, bigB)},
			{a.Mul(b), new(big.Int).Mul(bigA, bigB)}, {a.Quo(b), new(big.Int).Quo(bigA, bigB)},
			{a.Shr(uint64(shift)), new(big.Int).Rsh(bigA, shift)},
		} {
			if pair.First.String() != pair.Second.String() {
				t.Errorf("with %d and %d: got %v, want %v", x, y, pair.First, pair.Second)
			}
		}
	})
}

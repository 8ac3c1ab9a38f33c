// Package facts solves constants, ranges, nil-ness and repeated tests together,
// so that each hears of what the others find. Code that one of them shows to be
// dead adds nothing to any, and a truth or a length that one knows, all know.
//
// This is a reduced product (Cousot and Cousot, 1979). The packages below hold
// the domains, each of which is also a framework by itself.
package facts

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts/constants"
	"github.com/mfplint/mfplint/internal/flow/facts/nilness"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A State is what is known at one point.
type State struct {
	constants constants.State
	ranges    ranges.State
	nilness   nilness.State
}

// IsBottom reports whether no execution gets to s. The components become bottom together, so any one of them tells.
func (s *State) IsBottom() bool { return s.nilness.IsBottom() }

// An Env reads and updates a state.
type Env struct {
	Constants constants.Env
	Ranges    ranges.Env
	Nilness   nilness.Env

	state *State
}

// Truth returns the value of the boolean v, if that is known.
func (e Env) Truth(v *valueflow.Value) (truth, known bool) {
	c := e.Constants.Get(v)
	return c.Value.IsTrue(), c.Level == monotone.OneValue
}

// IsNil reports whether v is known to be nil.
func (e Env) IsNil(v *valueflow.Value) bool {
	return v.Nilable() && e.Nilness.Get(v).First == nilness.Nil
}

// IsNonNil reports whether v is known not to be nil.
func (e Env) IsNonNil(v *valueflow.Value) bool {
	return v.Nilable() && e.Nilness.Get(v).First == nilness.NonNil
}

// A Product combines the domains for one function.
type Product struct {
	Graph   *valueflow.Graph
	Nilness *nilness.Domain
	Ranges  ranges.Domain

	withRanges bool // ranges are solved too; they cost most, and many functions ask nothing of them
	relaxation      // what the solver is made to ignore; usually nothing
}

// NewProduct returns the domains for following paths in f. They know nothing of what f captures, follow dynamic types
// only if f tests one, and take an int to have 64 bits.
func NewProduct(f *valueflow.Graph, withRanges bool) *Product {
	return &Product{Graph: f, Nilness: nilness.NewDomain(f, nil, false), Ranges: ranges.Wide, withRanges: withRanges}
}

// Env returns a view of s.
func (p *Product) Env(s *State) Env {
	return Env{
		Constants: valueflow.NewEnv(constants.Domain{}, &s.constants),
		Ranges:    valueflow.NewEnv(p.Ranges, &s.ranges),
		Nilness:   valueflow.NewEnv(p.Nilness, &s.nilness),
		state:     s,
	}
}

// snapshot returns a copy of e that later steps do not change.
func (p *Product) snapshot(e Env) Env { return p.Env(new(lattice{}.Copy(State{}, *e.state))) }

// A lattice orders States by component.
type lattice struct {
	constants monotone.Map[constants.Fact]
	ranges    monotone.Map[ranges.Fact]
	nilness   monotone.Map[nilness.Fact]
}

func (l lattice) Bottom() State {
	return State{l.constants.Bottom(), l.ranges.Bottom(), l.nilness.Bottom()}
}

func (l lattice) Copy(dst, src State) State {
	return State{
		constants: l.constants.Copy(dst.constants, src.constants),
		ranges:    l.ranges.Copy(dst.ranges, src.ranges),
		nilness:   l.nilness.Copy(dst.nilness, src.nilness),
	}
}

func (l lattice) Join(dst, src State) (joined State, changed bool) {
	var grew [3]bool
	joined.constants, grew[0] = l.constants.Join(dst.constants, src.constants)
	joined.ranges, grew[1] = l.ranges.Join(dst.ranges, src.ranges)
	joined.nilness, grew[2] = l.nilness.Join(dst.nilness, src.nilness)
	return joined, grew != [3]bool{}
}

// Problem returns the dataflow problem of the product. It holds scratch space, so it is not safe for concurrent use.
func (p *Product) Problem() *monotone.Problem[State] {
	f := p.Graph
	// Sharing one variable for the state in hand saves an allocation per step.
	var current State
	var moved struct { // scratch space for valueflow.Cross
		constants []constants.Fact
		ranges    []ranges.Fact
		nilness   []nilness.Fact
	}
	env := p.Env(&current)
	problem := &monotone.Problem[State]{
		Graph: f.Flow,
		Lattice: lattice{
			constants: valueflow.Lattice(f, constants.Domain{}),
			ranges:    valueflow.Lattice(f, p.Ranges),
			nilness:   valueflow.Lattice(f, p.Nilness),
		},
		Steps: func(block int) int { return len(f.Blocks[block].Values) },
		Transfer: func(block, step int, s State) (State, bool) {
			current = s
			passes := p.relaxedEval(f.Blocks[block].Values[step], env)
			return current, passes
		},
		Edge: func(e monotone.Edge, s State) (State, bool) {
			current = s
			feasible := p.relaxedAssume(e, env)
			if !feasible {
				return current, false
			}
			moved.constants = valueflow.Cross(f, e, env.Constants, nil, moved.constants)
			moved.nilness = valueflow.Cross(f, e, env.Nilness, nil, moved.nilness)
			if p.withRanges {
				moved.ranges = valueflow.Cross(f, e, env.Ranges, nil, moved.ranges)
				p.Ranges.EndRound(f, e, &current.ranges)
			}
			return current, true
		},
	}
	if p.withRanges {
		widen := p.Ranges.Widening(f)
		problem.Widen = func(block, round int, previous, grown State) State {
			grown.ranges = widen(block, round, previous.ranges, grown.ranges)
			return grown
		}
		problem.Narrow = func(_, recomputed State) State { return recomputed }
	}
	return problem
}

// asksRanges reports whether v is a condition or an operation that ranges could decide.
func asksRanges(v *valueflow.Value) bool {
	switch v.Op {
	case valueflow.Index, valueflow.MakeSlice, valueflow.ToArray:
		return v.Pos.IsValid() // one that is not in the source cannot be reported
	case valueflow.Slice:
		return !v.IsWholeSlice()
	case valueflow.Ranged:
		return v.Args[0].Is(valueflow.Slice, valueflow.Phi)
	case valueflow.Binary:
		// A comparison without a position, as at the head of a range loop, is not in the source and is never reported.
		isTest := v.IsComparison() && v.Pos.IsValid() && ranges.IsMeasured(v.Args[0])
		return isTest || v.IsDivision() || v.IsShift()
	}
	return false
}

// Visit solves f without ranges, and calls visit for each reached step with the given operation, with the facts before
// that step.
func Visit(f *valueflow.Graph, op valueflow.Op, visit func(*valueflow.Value, Env)) {
	p := NewProduct(f, false)
	solution := monotone.MFP(p.Problem())
	for v := range f.Steps(op) {
		if s := solution.At(v.Block.Index, slices.Index(v.Block.Values, v)); !s.IsBottom() {
			visit(v, p.Env(&s))
		}
	}
}

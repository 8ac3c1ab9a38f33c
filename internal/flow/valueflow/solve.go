package valueflow

import (
	"slices"

	"github.com/mfplint/mfplint/internal/monotone"
)

// A Domain is a lattice of what can be known about one value, with its transfer functions.
//
// Its author owes what [monotone.Problem] asks for, which here comes to the following.
//
// Soundness. A fact must cover every run-time value that its Value can have at that point. Eval and Assume return
// false only if no execution gets past the step or edge. Eval may ignore an operation, whose result then has its
// default, and Assume may ignore a fact.
//
// Monotonicity. Given weaker facts, Eval and Assume must not yield stronger ones, nor return false where they
// returned true. They are called any number of times, and their results must depend only on their arguments.
//
// Termination. Every ascending chain of facts below a default must be short. If not, the caller must set Widen on
// the result of [Problem], which does not widen by itself.
//
// Ownership. Facts are copied by assignment and compared with ==, so a T must not refer to storage that changes,
// and equal elements must be ==. Eval and Assume change the state through env, and must not keep env after they
// return, since the solver reuses its storage.
type Domain[T comparable] interface {
	monotone.Lattice[T]

	// Default returns what holds of v wherever it is defined. It is the top for v: every fact about v must lie at or
	// below it. It must return the same fact each time.
	Default(v *Value) T

	// Eval applies the step v, and reports whether any execution gets past it.
	Eval(v *Value, env Env[T]) bool

	// Assume applies what an edge teaches, and reports whether that can be so.
	Assume(fact Fact, env Env[T]) bool
}

// A State maps the IDs of values to the facts that say more than the default.
type State[T comparable] = monotone.Table[T]

// An Env reads and updates a state.
type Env[T comparable] struct {
	state  *State[T]
	domain Domain[T]
}

// NewEnv returns a view of state.
func NewEnv[T comparable](domain Domain[T], state *State[T]) Env[T] { return Env[T]{state, domain} }

// Get returns what is known about v.
func (e Env[T]) Get(v *Value) T {
	if fact := e.Learned(v); fact != nil {
		return *fact
	}
	return e.domain.Default(v)
}

// Learned returns a pointer to the fact about v, or nil if only the default is known. It spares the copy of a large
// fact. The pointer is valid until the next Set.
func (e Env[T]) Learned(v *Value) *T {
	if v.Op == Const {
		return nil
	}
	return e.state.Find(v.ID)
}

// Domain returns the domain that gives e its defaults.
func (e Env[T]) Domain() Domain[T] { return e.domain }

// Set replaces what is known about v.
func (e Env[T]) Set(v *Value, fact T) {
	switch {
	case v.Op == Const:
	case fact == e.domain.Default(v):
		e.state.Forget(v.ID)
	default:
		e.state.Set(v.ID, fact)
	}
}

// Problem instantiates the monotone framework of domain on f. If tracked is
// not nil, it holds the only values that facts are kept about.
func Problem[T comparable](f *Func, domain Domain[T], tracked monotone.Bits) *monotone.Problem[State[T]] {
	// Sharing one variable for the state in hand saves an allocation per step.
	var current State[T]
	env := Env[T]{&current, domain}
	var moved []T
	return &monotone.Problem[State[T]]{
		Graph:   f.Flow,
		Lattice: Lattice(f.Graph, domain),
		Steps:   func(block int) int { return len(f.Blocks[block].Values) },
		Transfer: func(block, step int, state State[T]) (State[T], bool) {
			v := f.Blocks[block].Values[step]
			if tracked != nil && !tracked.Has(v.ID) {
				return state, true
			}
			current = state
			passes := domain.Eval(v, env)
			return current, passes
		},
		Edge: func(e monotone.Edge, state State[T]) (State[T], bool) {
			current = state
			if branch := f.Blocks[e.From].Branch; branch != nil {
				for _, fact := range branch.Teaches[e.Index] {
					if !domain.Assume(fact, env) {
						return current, false
					}
				}
			}
			moved = Cross(f.Graph, e, env, tracked, moved)
			return current, true
		},
	}
}

// Cross moves the facts in env over e, once what that edge teaches has been assumed: it sets the phis of the target,
// and drops the facts that are not needed there. tracked is as for [Problem]. It returns scratch, perhaps grown, for
// the next call.
func Cross[T comparable](f *Graph, e monotone.Edge, env Env[T], tracked monotone.Bits, scratch []T) []T {
	// The phis take their values all at once.
	to := f.Blocks[e.To]
	moved := scratch[:0]
	if len(to.Phis) > 0 {
		i := f.OperandIndex(e)
		for _, phi := range to.Phis {
			if from := phi.Args[i]; from.Class == Other { // its type differs between builds
				moved = append(moved, env.domain.Default(phi))
			} else {
				moved = append(moved, env.Get(from))
			}
		}
	}
	env.state.Keep(func(id int) bool { return f.Carries(f.Values[id], to) && (tracked == nil || tracked.Has(id)) })
	for i, phi := range to.Phis {
		if tracked == nil || tracked.Has(phi.ID) {
			env.Set(phi, moved[i])
		}
	}
	return moved
}

// Lattice orders the states of domain on f.
func Lattice[T comparable](f *Graph, domain Domain[T]) monotone.Map[T] {
	isTop := func(id int, fact T) bool { return fact == domain.Default(f.Values[id]) }
	return monotone.Map[T]{Values: domain, IsTop: isTop}
}

// OperandIndex returns which operand of a phi arrives over e.
func (f *Graph) OperandIndex(e monotone.Edge) int {
	// The edges are sorted by source and then by index, which is 0 or 1.
	i, _ := slices.BinarySearchFunc(f.Flow.In(e.To), e, func(a, b monotone.Edge) int {
		return 2*(a.From-b.From) + a.Index - b.Index
	})
	return i
}

// Walk replays a solution, and calls visit for each step that is reached, with the facts before that step.
func Walk[T comparable](f *Func, domain Domain[T], solution *monotone.Solution[State[T]], visit func(*Value, Env[T])) {
	for _, index := range f.Flow.Order() {
		solution.Replay(index, func(step int, state State[T]) {
			visit(f.Blocks[index].Values[step], Env[T]{&state, domain})
		}, nil)
	}
}

package valueflow

import (
	"slices"

	"github.com/mfplint/mfplint/internal/monotone"
)

// A Domain is a lattice of what can be known about one value, with its transfer functions.
type Domain[T comparable] interface {
	monotone.Lattice[T]

	// Default is what holds of v wherever it is defined. All facts about v lie below it.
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
	if v.Op != Const {
		if fact, ok := e.state.Get(v.ID); ok {
			return fact
		}
	}
	return e.domain.Default(v)
}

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
		Lattice: monotone.Map[T]{Values: domain, IsTop: func(id int, fact T) bool { return fact == domain.Default(f.Values[id]) }},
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
			// The phis take their values all at once.
			to := f.Blocks[e.To]
			moved = moved[:0]
			if len(to.Phis) > 0 {
				i := f.OperandIndex(e)
				for _, phi := range to.Phis {
					from := phi.Args[i]
					if from.Class == Other { // its type differs between builds
						moved = append(moved, domain.Default(phi))
					} else {
						moved = append(moved, env.Get(from))
					}
				}
			}
			current.Keep(func(id int) bool { return f.carries(f.Values[id], to) && (tracked == nil || tracked.Has(id)) })
			for i, phi := range to.Phis {
				if tracked == nil || tracked.Has(phi.ID) {
					env.Set(phi, moved[i])
				}
			}
			return current, true
		},
	}
}

// OperandIndex returns which operand of a phi arrives over e.
func (f *Func) OperandIndex(e monotone.Edge) int {
	i, _ := slices.BinarySearchFunc(f.Flow.In(e.To), e, func(a, b monotone.Edge) int { return 2*(a.From-b.From) + a.Index - b.Index })
	return i
}

// Walk replays a solution. It shows step each step that is reached with the
// facts before it, and branch each block whose branch is reached. Either may be nil.
func Walk[T comparable](f *Func, domain Domain[T], solution *monotone.Solution[State[T]], step func(*Value, Env[T]), branch func(*Block, Env[T])) {
	var current State[T]
	var block *Block
	env := Env[T]{&current, domain}
	before := func(i int, state State[T]) {
		if current = state; step != nil {
			step(block.Values[i], env)
		}
	}
	end := func(state State[T]) {
		if current = state; branch != nil && block.Branch != nil {
			branch(block, env)
		}
	}
	for _, index := range f.Flow.Order() {
		block = f.Blocks[index]
		solution.Replay(index, before, end)
	}
}

// A Decision is a branch in the source that can take only one edge.
type Decision[T comparable] struct {
	Block *Block
	Holds bool
	Env   Env[T] // a copy of the facts at the branch

	Reached func(block int) bool // in the solution that it comes from
}

// Decide is like [Walk], and also returns the branches that every state sends the same way.
func Decide[T comparable](f *Func, domain Domain[T], solution *monotone.Solution[State[T]], step func(*Value, Env[T])) (decisions []Decision[T]) {
	var trial State[T]
	tried := Env[T]{&trial, domain}
	var undecided *Block
	Walk(f, domain, solution, step, func(block *Block, env Env[T]) {
		if block.Branch.Expr == nil || block == undecided {
			return
		}
		var feasible [2]bool
		for i, facts := range block.Branch.Teaches {
			trial.Entries = append(trial.Entries[:0], env.state.Entries...)
			feasible[i] = !slices.ContainsFunc(facts, func(fact Fact) bool { return !domain.Assume(fact, tried) })
		}
		last := len(decisions) - 1
		switch again := last >= 0 && decisions[last].Block == block; {
		case feasible[0] == feasible[1] || again && decisions[last].Holds != feasible[0]:
			if undecided = block; again {
				decisions = decisions[:last]
			}
		case !again:
			decisions = append(decisions, Decision[T]{block, feasible[0], env.Snapshot(), solution.Reached})
		}
	})
	return decisions
}

// Snapshot returns a copy of e that later steps do not change.
func (e Env[T]) Snapshot() Env[T] {
	return Env[T]{&State[T]{Entries: slices.Clone(e.state.Entries)}, e.domain}
}

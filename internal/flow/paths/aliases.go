package paths

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Aliases is a small set of values that, on the paths in one state, all stand for one thing. It is sorted, the latest
// value first, so that equal sets are equal arrays. It is an array so that states can be compared with ==.
type Aliases [4]*valueflow.Value

// Has reports whether v is in the set.
func (a *Aliases) Has(v *valueflow.Value) bool { return v != nil && slices.Contains(a[:], v) }

// Add adds v, unless it is nil. If there is no room, the oldest value goes.
func (a *Aliases) Add(v *valueflow.Value) {
	// This is an insertion sort: v takes the place of each older value, which then moves along in its turn.
	for i := 0; i < len(a) && v != nil && a[i] != v; i++ {
		if a[i] == nil || a[i].ID < v.ID {
			a[i], v = v, a[i]
		}
	}
}

// IsFull reports whether adding another value would drop one.
func (a *Aliases) IsFull() bool { return a[len(a)-1] != nil }

// Among reports whether some operand of the event is a value in the set, or a field of one.
func (a *Aliases) Among(e *valueflow.Event) bool {
	return slices.ContainsFunc(e.Operands, func(o valueflow.Operand) bool { return a.Has(o.Value) || a.Has(o.Whole) })
}

// FeedInto reports whether the boolean v is computed from a value x in the set, as x != nil and len(x) > 0 are, or by a
// call that is given one.
func (a *Aliases) FeedInto(f *valueflow.Trace, v *valueflow.Value) bool {
	if call, _ := f.Producer(v); call != nil {
		return a.Among(call.Event())
	}
	return v.Op != valueflow.Phi && slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool {
		isInner := arg != nil && (arg.Class == valueflow.Bool || arg.Op == valueflow.Len)
		return a.Has(arg) || isInner && a.FeedInto(f, arg)
	})
}

// cross moves the set over the edge e. It adds each phi whose operand for e is in the set, and drops the dead values.
func (a *Aliases) cross(f *valueflow.Trace, e monotone.Edge) {
	if *a == (Aliases{}) {
		return
	}
	var next Aliases
	to := f.Blocks[e.To]
	for _, v := range a {
		if v != nil && isStillUsed(f, v, to) {
			next.Add(v)
		}
	}
	for _, phi := range to.Phis {
		if a.Has(phi.Args[f.OperandIndex(e)]) {
			next.Add(phi)
		}
	}
	*a = next
}

// isStillUsed reports whether anything from block on may use v.
func isStillUsed(f *valueflow.Trace, v *valueflow.Value, block *valueflow.Block) bool {
	// The trace computes liveness only for values that can have facts, which an address or a closure cannot.
	if v.Op == valueflow.Fresh {
		return v.Block != block && f.Dominates(v.Block, block)
	}
	return f.Carries(v, block)
}

package paths

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Aliases are the values that, on some paths, all stand for one thing. They are sorted, the latest first.
type Aliases [4]*valueflow.Value

// Has reports whether v is one of them.
func (a *Aliases) Has(v *valueflow.Value) bool { return v != nil && slices.Contains(a[:], v) }

// Add makes v one, unless it is nil. If there is no room, the oldest goes.
func (a *Aliases) Add(v *valueflow.Value) {
	for i := 0; i < len(a) && v != nil && a[i] != v; i++ {
		if a[i] == nil || a[i].ID < v.ID {
			a[i], v = v, a[i]
		}
	}
}

// Among reports whether one of them is an operand of the event, or has one as a field.
func (a *Aliases) Among(e *valueflow.Event) bool {
	return slices.ContainsFunc(e.Operands, func(o valueflow.Operand) bool { return a.Has(o.Value) || a.Has(o.Whole) })
}

// Decide reports whether the boolean v is computed from one of them, or from a call that gets one.
func (a *Aliases) Decide(f *valueflow.Func, v *valueflow.Value) bool {
	if call, _ := f.Producer(v); call != nil {
		return a.Among(call.Event())
	}
	return v.Op != valueflow.Phi && slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool {
		isInner := arg != nil && (arg.Class == valueflow.Bool || arg.Op == valueflow.Len)
		return a.Has(arg) || isInner && a.Decide(f, arg)
	})
}

// cross adds the phis that get one of them over e, and drops those that are no longer used.
func (a *Aliases) cross(f *valueflow.Func, e monotone.Edge) {
	if *a == (Aliases{}) {
		return
	}
	var next Aliases
	to := f.Blocks[e.To]
	for _, v := range a {
		if v != nil && f.Carries(v, to) {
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

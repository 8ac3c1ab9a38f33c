package obligations

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file says what one step of a trace does with the resource that a [holder] follows.

// These are the things that a step can do with a resource. All but the first are the kinds of a holder's alarms.
// Where a call does several with its operands, the greatest counts.
const (
	untouched = iota
	released  // an owed method is called, directly or by a callee
	handedOn  // something else may now own it: it is stored, sent or kept, or its use is not understood
	returned  // it is a result of the function
	wrapped   // it is only lent, as an io.Reader is, and the first result holds on to it
	leftOpen  // the function returns without it
)

// isResource reports whether the operand is the resource, or a field of it that can be released, such as its Body.
func (h holder) isResource(o valueflow.Operand, t *track) bool {
	isInVariable := o.Place.Path == "" && t.Subject.Has(o.Place.Root) // a captured variable may stand for what it holds
	return t.Subject.Has(o.Value) || isInVariable || t.Subject.Has(o.Whole) && h.kind.canRelease(o.Inner)
}

// useIn says what the step v does with the resource. It adds to the track any alias or wrapper that v makes.
func (h holder) useIn(v *valueflow.Value, t *track) (use int) {
	e := v.Event()
	switch {
	case v.Is(valueflow.Assert, valueflow.Asserted) && t.Subject.Has(v.Args[0]):
		return h.addAlias(&t.Subject, v)
	case e == nil:
		return untouched
	case v.Op == valueflow.Invoke && t.Subject.Has(e.Through) && h.kind.isReleasedBy(model.ItsCall):
		return released
	case e.Timing == valueflow.Concurrent && t.Companion.Has(e.Through):
		return handedOn
	case v.Op == valueflow.Store && h.wrapping.step != nil && e.Target.Root == h.resource:
		return untouched // a wrapper is being filled in
	case v.Op == valueflow.Return && !h.isLent && h.returnsOtherHandle(e, t):
		return handedOn
	}
	for i, o := range e.Operands {
		isWrapper := t.Companion.Has(o.Value) || h.isLent && t.Companion.Has(o.Whole) && mayHoldPointer(o.Inner)
		switch {
		case !isWrapper && !h.isResource(o, t): // the operand is something else
		case v.Op == valueflow.Return && h.isLent && i == 0:
			use = wrapped
		case v.Op == valueflow.Return:
			return returned
		case v.Op == valueflow.Store && h.isLent && h.isLocal(e.Target.Root):
			// The local object becomes a wrapper of the resource.
			use = h.addAlias(&t.Companion, e.Target.Root)
		case v.Op == valueflow.Alias && isWrapper:
			use = h.addAlias(&t.Companion, e.Results[0])
		case v.Op == valueflow.Alias:
			use = h.addAlias(&t.Subject, e.Results[0])
		case v.Is(valueflow.Invoke, valueflow.Enclose):
			inCall, wraps := h.useInCall(v, i)
			switch {
			case isWrapper && inCall == released && h.isLent: // as with a gzip.Reader, which cannot close its source
				inCall = untouched
			case isWrapper && inCall == released: // it may or may not close what it wraps
				inCall = handedOn
			}
			if wraps {
				inCall = h.addAlias(&t.Companion, e.Results[0])
			}
			use = max(use, inCall)
		default:
			use = handedOn
		}
	}
	if v.Op == valueflow.Return && use == untouched {
		return leftOpen
	}
	return use
}

// returnsOtherHandle reports whether a return has a reader or writer of the resource, or has the resource in two
// results. The caller could release or hand on one of those, and nothing would show that the resource goes with it.
func (h holder) returnsOtherHandle(ret *valueflow.Event, t *track) bool {
	handles := 0
	for _, o := range ret.Operands {
		if h.isResource(o, t) {
			handles++
		}
	}
	return handles > 1 || t.Companion.Among(ret)
}

// isLocal reports whether root, which may be nil, is storage that the function has allocated.
func (h holder) isLocal(root *valueflow.Value) bool {
	return root != nil && root.Op == valueflow.Fresh && !slices.Contains(h.f.Params, root)
}

const tooManyAliases source.Limit = "a resource has too many aliases to follow them all"

// addAlias adds v to a set of aliases, and returns untouched. If there is no room, it returns handedOn, since an alias
// that was forgotten could be released unseen.
func (h holder) addAlias(aliases *paths.Aliases, v *valueflow.Value) (use int) {
	if aliases.IsFull() && !aliases.Has(v) {
		h.f.Source.Exceed(tooManyAliases)
		return handedOn
	}
	aliases.Add(v)
	return untouched
}

// useInCall says what a call or closure does with a resource that is its i'th operand. If it leaves the resource
// untouched, wraps says whether its first result holds on to the resource. The first case that applies decides.
func (h holder) useInCall(step *valueflow.Value, i int) (use int, wraps bool) {
	e := step.Event()
	o := e.Operands[i]
	callee := h.ownership.At(h.calls, e)
	believed := h.calls.Model(e)
	isReceiver := i == 0 && e.IsMethod()
	switch {
	case isReceiver && h.kind.isReleasedBy(e.Name()), callee.Releases.Has(i):
		return released, false
	case e.Timing == valueflow.Concurrent && h.wrapping.step != nil && !(callee.Keeps | callee.Ignores).Has(i):
		return untouched, false // the wrapper's own goroutine, which leaves the release to the caller
	case e.Timing == valueflow.Concurrent, callee.Keeps.Has(i):
		return handedOn, false
	case step.Op == valueflow.Enclose && (callee.Ignores | callee.Wraps).Has(i):
		return handedOn, false
	case step.Op == valueflow.Enclose: // the closure only borrows it, but for as long as the closure is kept
		return untouched, true
	case h.f.FunctionOf(o.Value) != nil && !interproc.Callbacks.At(h.calls, e).Keeps.Has(i):
		// The operand is a closure over the resource, and the callee does not keep that closure.
		return untouched, false
	case believed.Has(model.MayRelease) || believed.Positions(model.Takes).Has(i):
		return handedOn, false
	case believed.Has(model.Drains) && h.mayBeNextOfWrapper(): // its caller drains the resource through it
		return handedOn, false
	case callee.Wraps.Has(i):
		return untouched, e.FirstResult() != nil
	case isReceiver:
		return untouched, h.mayWrap(e, i)
	case believed.Has(model.Logs):
		return untouched, false
	case h.isLent && e.Through != nil && !h.calls.Sees(e):
		// A function value, such as an option of a constructor, is trusted with a wrapper as it is with a reader.
		return untouched, h.mayWrap(e, i)
	case h.kind.includes(o.Type) && !h.calls.Sees(e): // an implementation that is out of sight may well release it
		return handedOn, false
	case !callee.Ignores.Has(i): // the callee is known only to borrow it
		return untouched, false
	case h.cannotReleaseThrough(o.Type) && !h.calls.Sees(e) && !believed.Has(model.MayKeep):
		return untouched, h.mayWrap(e, i)
	}
	return handedOn, false
}

// mayBeNextOfWrapper reports whether the function is a method of the resource that first returns a boolean:
//
//	func (c *Cursor) Next() bool { return c.rows.Next() }
func (h holder) mayBeNextOfWrapper() bool {
	results := h.f.Signature.Results()
	isMethod := h.f.Signature.Recv() != nil && h.f.Params[0] == h.resource
	return isMethod && results.Len() > 0 && source.IsBasic(results.At(0).Type(), types.IsBoolean)
}

// cannotReleaseThrough reports whether t is an interface such as io.Reader, which lets a callee only use a resource.
func (h holder) cannotReleaseThrough(t types.Type) bool {
	iface := source.Under[*types.Interface](t)
	return iface != nil && iface.NumMethods() > 0 && !h.kind.canRelease(t)
}

// mayWrap reports whether the first result of a call can hold on to its i'th operand.
// The result of a method of the resource must be a reader or writer, or be releasable itself.
func (h holder) mayWrap(e *valueflow.Event, i int) bool {
	if e.FirstResult() == nil {
		return false
	}
	t := e.Signature.Results().At(0).Type()
	if i == 0 && e.IsMethod() {
		return h.kind.canRelease(t) || isStream(t)
	}
	return mayHoldPointer(t)
}

// mayHoldPointer reports whether a value of type t could refer to a resource. An error is assumed not to.
func mayHoldPointer(t types.Type) bool {
	return (isPointerLike(t) || source.IsAggregate(t)) && !source.IsError(t)
}

package obligations

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// These are the things that a step can do with a resource. All but the first are the kinds of a holder's alarms.
// Where a step does two, the later one counts.
const (
	untouched = iota
	released
	handedOn // or anything else that is not understood
	returned
	wrapped  // it is lent, and goes back in the first result
	leftOpen // by a return that does not have it
)

// A holder follows one resource through a trace, until something becomes of it.
//
// The subject of its machine is the resource. The companions are the readers, writers and closures that have been made from it:
// to hand one of those on is to hand the resource on.
type holder struct {
	calls     *interproc.Pass
	ownership *interproc.Summary[ownership]
	f         *valueflow.Trace
	kind      resourceKind

	resource *valueflow.Value // nil if it is discarded
	origin   *valueflow.Value // the call that returns it; nil for a parameter, or a wrapper that is allocated here
	part     string           // see [resourceKind.partOf]
	signals  paths.Aliases    // the other results of the origin, if they may say that there is no resource
	wrapping wrapping         // set if the resource is a wrapper that the function makes of another

	// isLent is set for a parameter such as an io.Reader, through which nothing can be released. All that matters is then
	// whether it outlives the call, so it may be put into what the function allocates.
	isLent bool
}

// ofResult returns a holder like h for the i'th result of call. isOptional is as in [debt].
func (h holder) ofResult(call *valueflow.Value, i int, isOptional bool) holder {
	e := call.Event()
	h.resource = e.Results[i]
	h.origin = call
	h.part = h.kind.partOf(resultType(call, i))
	for _, other := range e.Results {
		if isOptional && other != h.resource && other != e.Error() {
			h.signals.Add(other)
		}
	}
	return h
}

// machine returns the holder's machine. A deferred release is as good as one that has been made, so the machine sees
// it at the defer statement.
func (h holder) machine() machine {
	m := machine{Step: h.step, Edge: h.edge, Lasting: true}
	if h.origin != nil {
		m.Origin = h.origin.Block
	} else if h.wrapping.step != nil {
		m.Origin = h.resource.Block
	}
	return m
}

// step starts at the origin, on the paths where that succeeds, and raises an alarm at the first use of the resource.
func (h holder) step(v *valueflow.Value, t *track) {
	switch {
	case v == h.origin && t.Started: // the next round of a loop would only confuse the story
		t.Stop()
	case v == h.origin:
		h.start(t)
		t.Assume(v.Event().Error(), token.EQL)
	case h.origin == nil && !t.Started:
		h.start(t)
	}
	if t.Started && v == h.wrapping.step { // from here on, to keep or release what is inside is to do so to the wrapper
		for _, inner := range h.wrapping.inner.contents() {
			if follow(&t.Subject, inner) == handedOn {
				t.Stop()
			}
		}
		return
	}
	if !t.Started || t.IsStopped() || v == h.origin {
		return
	}
	if use := h.useIn(v, t); use != untouched {
		t.Raise(use)
		t.Stop()
	}
}

func (h holder) start(t *track) {
	t.Start(h.resource)
	t.Assume(h.resource, token.NEQ)
}

// edge ends the paths on which there is, or may be, nothing to release.
func (h holder) edge(e monotone.Edge, t *track) {
	branch := h.f.Blocks[e.From].Branch
	if branch == nil || !t.Started {
		return
	}
	call, _ := h.f.Producer(branch.Cond)
	asksForMore := call != nil && t.Subject.Among(call.Event()) && h.calls.Model(call.Event()).Has(model.Drains)
	isDrained := asksForMore && e.Index == 1
	asksIfThere := h.signals.Has(branch.Cond) || h.signals.FeedInto(h.f, branch.Cond)
	if isDrained || asksIfThere || h.findsPartNil(e, t) {
		t.Stop()
	}
}

// findsPartNil recognises the edge on which the field that would have to be released, such as resp.Body, is nil.
func (h holder) findsPartNil(e monotone.Edge, t *track) bool {
	block := h.f.Blocks[e.From]
	field := h.f.TestedField(block)
	findsNil := (block.Branch.Cond.Token() == token.EQL) == (e.Index == 0)
	return findsNil && t.Subject.Has(field.Root) && h.part != "" && field.Path == "."+h.part
}

// isResource reports whether the operand is the resource, or a field of it that can be released, such as its Body.
func (h holder) isResource(o valueflow.Operand, t *track) bool {
	isInVariable := o.Place.Path == "" && t.Subject.Has(o.Place.Root) // a captured variable may stand for what it holds
	return t.Subject.Has(o.Value) || isInVariable || t.Subject.Has(o.Whole) && h.kind.canRelease(o.Inner)
}

// useIn says what the step v does with the resource, and adds the aliases and wrappers that it makes to the track.
func (h holder) useIn(v *valueflow.Value, t *track) (use int) {
	e := v.Event()
	switch {
	case v.Is(valueflow.Assert, valueflow.Asserted) && t.Subject.Has(v.Args[0]):
		return follow(&t.Subject, v)
	case e == nil:
		return untouched
	case v.Op == valueflow.Invoke && t.Subject.Has(e.Through) && h.kind.isReleasedBy(model.ItsCall):
		return released
	case e.Timing == valueflow.Concurrent && t.Companion.Has(e.Through):
		return handedOn
	case v.Op == valueflow.Store && h.wrapping.step != nil && e.Target.Root == h.resource:
		return untouched // a wrapper is being filled in
	}
	for i, o := range e.Operands {
		isWrapper := t.Companion.Has(o.Value) || h.isLent && t.Companion.Has(o.Whole) && mayHoldPointer(o.Inner)
		switch {
		case !isWrapper && !h.isResource(o, t):
		case v.Op == valueflow.Return && h.isLent && i == 0:
			use = wrapped
		case v.Op == valueflow.Return:
			return returned
		case v.Op == valueflow.Store && h.isLent && h.isLocal(e.Target.Root):
			use = follow(&t.Companion, e.Target.Root)
		case v.Op == valueflow.Alias && isWrapper:
			use = follow(&t.Companion, e.Results[0])
		case v.Op == valueflow.Alias:
			use = follow(&t.Subject, e.Results[0])
		case v.Is(valueflow.Invoke, valueflow.Enclose):
			inCall, wraps := h.useInCall(v, i)
			if isWrapper && inCall == released {
				inCall = handedOn // it may or may not close what it wraps
			}
			if wraps {
				inCall = follow(&t.Companion, e.Results[0])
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

// isLocal reports whether root, which may be nil, is storage that the function has allocated.
func (h holder) isLocal(root *valueflow.Value) bool {
	return root != nil && root.Op == valueflow.Fresh && !slices.Contains(h.f.Params, root)
}

// follow adds v to a set of aliases. If there is no room, the resource is taken to be handed on, since an alias that was
// forgotten could be released unseen.
func follow(aliases *paths.Aliases, v *valueflow.Value) (use int) {
	if aliases.IsFull() && !aliases.Has(v) {
		return handedOn
	}
	aliases.Add(v)
	return untouched
}

// useInCall says what a call or closure does with a resource that is its i'th operand. If it leaves that untouched, it also
// says whether its first result holds on to it.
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
		return untouched, false
	case believed.Has(model.MayRelease) || believed.Positions(model.Takes).Has(i):
		return handedOn, false
	case believed.Has(model.Drains) && slices.Contains(h.f.Params, h.resource): // the function may be the Next of a wrapper
		return handedOn, false
	case callee.Wraps.Has(i):
		return untouched, e.FirstResult() != nil
	case isReceiver:
		return untouched, h.mayWrap(e, i)
	case believed.Has(model.Logs) || !callee.Ignores.Has(i):
		return untouched, false
	case h.cannotReleaseThrough(o.Type) && !h.calls.Sees(e) && !believed.Has(model.MayKeep):
		return untouched, h.mayWrap(e, i)
	}
	return handedOn, false
}

// cannotReleaseThrough reports whether t is an interface such as io.Reader, which lets a callee use a resource and no more.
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

func mayHoldPointer(t types.Type) bool {
	return (isPointerLike(t) || source.IsAggregate(t)) && !source.IsError(t)
}

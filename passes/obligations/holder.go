package obligations

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A holder follows one resource through a trace, until the resource is released, handed on or left open.
//
// The subject of its machine is the resource. The companions are the readers, writers and closures that have been made
// from it: to hand one of those on is to hand the resource on.
type holder struct {
	calls     *interproc.Pass
	ownership *interproc.Summary[ownership] // [owning], which cannot be named here without an initialisation cycle
	f         *valueflow.Trace
	kind      resourceKind

	resource *valueflow.Value // nil if it is discarded
	origin   *valueflow.Value // the call that returns it; nil for a parameter, or a wrapper that is allocated here
	part     string           // the field that must be released in its place, such as Body; or empty
	absence  absence          // how the origin tells that there is no resource
	signals  paths.Aliases    // the values other than errors that may say whether there is a resource
	wrapping wrapping         // set if the resource is a wrapper that the function makes of another

	// isLent is set for a parameter such as an io.Reader, through which nothing can be released. All that matters then
	// is whether it outlives the call, so to store it in an object that the function allocates does not yet hand it on.
	isLent bool
}

// ofResult returns a holder like h for the i'th result of call. told is how the callee tells that there is no resource.
func (h holder) ofResult(call *valueflow.Value, i int, told absence) holder {
	e := call.Event()
	h.resource = e.Results[i]
	h.origin = call
	h.part = h.kind.partOf(resultType(call, i))
	h.absence = told
	h.signals = h.signalsOf(e)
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

// step is the machine's transition. It starts at the origin, on the paths where that call succeeds, or at once if there
// is no origin. It raises an alarm, and stops, at the first step that does not leave the resource untouched.
func (h holder) step(v *valueflow.Value, t *track) {
	switch {
	case v == h.origin && t.Started: // the next iteration of a loop acquires another resource
		t.Stop()
	case v == h.origin:
		h.start(t)
		t.Assume(v.Event().Error(), token.EQL)
	case h.origin == nil && !t.Started:
		h.start(t)
	}
	if t.Started && v == h.wrapping.step {
		// From here on, to keep or release what is inside the wrapper is to keep or release the wrapper.
		for _, inner := range h.wrapping.inner.contents() {
			use := h.addAlias(&t.Subject, inner)
			if use == handedOn {
				t.Stop()
			}
		}
		return
	}
	if !t.Started || t.IsStopped() || v == h.origin {
		return
	}
	use := h.useIn(v, t)
	if use != untouched {
		t.Raise(use)
		t.Stop()
	} else if v.Op == valueflow.Invoke && h.origin != nil {
		keepSucceeding(v.Event(), t)
	}
}

// start begins to follow the resource, on the paths where it is not nil.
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
	isDrained := asksForMore && e.Index == 1 // as when rows.Next returns false, which closes the rows
	if isDrained || h.mayAskIfAbsent(branch.Cond) || h.findsPartNil(e, t) {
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

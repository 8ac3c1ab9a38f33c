package obligations

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// This file decides whether a function leaves a resource to its caller, as it is or inside a wrapper:
//
//	func openLog(path string) (*Log, error) {
//		file, err := os.Create(path)
//		if err != nil {
//			return nil, err
//		}
//		return &Log{file}, nil // the caller must close the Log, unless openLog has kept it too
//	}

// A wrapping is the step that puts a resource into a wrapper.
type wrapping struct {
	step  *valueflow.Value
	inner *holder // follows the resource that is wrapped
}

// resultsForCaller returns the results in which the function returns the resource, or a wrapper of it, and keeps no
// other way to release it.
func (h holder) resultsForCaller(x *paths.Explorer) model.Positions {
	var itself model.Positions    // the results that are the resource
	var inWrapper model.Positions // the results that wrap it
	isKept := false               // some path hands it on, or defers its release
	for _, a := range paths.Simulate(x, h.machine(), paths.Local).Alarms {
		switch e := a.Step.Event(); a.Kind {
		case returned:
			for i, o := range e.Operands {
				if o.Whole == h.resource && h.kind.includes(o.Type) {
					itself = itself.With(i)
				}
			}
		case handedOn:
			isKept = true
			inWrapper |= h.resultsThatWrap(x, a.Step)
		case released:
			// A direct release ends its path, as after a failure. A deferred one also runs when the resource is
			// returned.
			isKept = isKept || e.Timing == valueflow.Deferred
		}
	}
	if isKept {
		return inWrapper
	}
	return itself
}

// resultsThatWrap returns the results in which the function leaves to its caller the wrapper into which step hands the
// resource on, if there is one. The wrapper is followed from where it is made, since it may be shared even before it
// gets the resource.
func (h holder) resultsThatWrap(x *paths.Explorer, step *valueflow.Value) model.Positions {
	wrapper := h.wrapperAt(step)
	if wrapper == nil || h.contains(wrapper) {
		return 0
	}
	outer := holder{calls: h.calls, ownership: h.ownership, f: h.f, kind: h.kind, resource: wrapper}
	outer.wrapping = wrapping{step, &h}
	outer.origin, _ = h.f.Producer(wrapper)
	if outer.origin == nil && !h.isLocal(wrapper) {
		// The wrapper comes from a parameter or from memory, where other code can reach it.
		return 0
	}
	return outer.resultsForCaller(x)
}

// wrapperAt returns the value that alone holds the resource once step has handed it on, or nil. That is w in
// w.file = file, and in w := newLog(file) if newLog keeps file nowhere else.
func (h holder) wrapperAt(step *valueflow.Value) *valueflow.Value {
	e := step.Event()
	switch {
	case step.Op == valueflow.Store:
		return e.Target.Root
	case step.Op == valueflow.Invoke && h.ownership.At(h.calls, e).Shares == 0:
		return e.FirstResult()
	}
	return nil
}

// contains reports whether v is the resource, or is wrapped in it at any depth. That ends the search where two values
// point to each other.
func (h holder) contains(v *valueflow.Value) bool { return slices.Contains(h.contents(), v) }

// contents returns the resource, and all that is wrapped in it.
func (h holder) contents() []*valueflow.Value {
	if h.wrapping.inner == nil {
		return []*valueflow.Value{h.resource}
	}
	return append(h.wrapping.inner.contents(), h.resource)
}

package summary

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// Holder is the machine for a resource that starts at the step origin. Each alarm has a [Fate] for its kind.
// With no origin, the resource is there from the entry.
func (t *Table) Holder(f *valueflow.Func, origin, resource *valueflow.Value) paths.Machine[struct{}] {
	m := paths.Machine[struct{}]{Lasting: true}
	if origin != nil {
		m.Origin = origin.Block
	}
	m.Step = func(v *valueflow.Value, track *paths.Track[struct{}]) {
		if !track.Started && (origin == nil || v == origin) {
			track.Start(resource)
			track.Assume(resource, token.NEQ)
			if origin != nil {
				track.Assume(origin.Event().Error(), token.EQL)
				return
			}
		}
		if v == origin { // its next round would only confuse the story
			track.Stop()
		}
		if !track.Started || track.IsStopped() {
			return
		}
		if fate := FateOf(t, v, &track.State); fate != Untouched {
			track.Raise(int(fate))
			track.Stop()
		}
	}
	m.Edge = func(e monotone.Edge, track *paths.Track[struct{}]) {
		branch := f.Blocks[e.From].Branch
		if branch == nil || !track.Started {
			return
		}
		call, _ := f.Producer(branch.Cond)
		asksForMore := call != nil && Promises(call.Event()).Has(contract.Drains) && track.Subject.Among(call.Event())
		isDrained := asksForMore && e.Index == 1
		if isDrained || isAbsent(branch, e.Index, &track.Subject) {
			track.Stop()
		}
	}
	return m
}

// isAbsent recognises the edge on which resp.Body, or another part of the subject, is nil.
func isAbsent(branch *valueflow.Branch, edge int, subject *paths.Aliases) bool {
	tested := branch.Cond.NilTested()
	if tested == nil || (branch.Cond.Token() == token.EQL) != (edge == 0) {
		return false
	}
	field, ok := tested.Node.(*ast.SelectorExpr)
	return ok && field.Sel.Name == "Body" && *subject != paths.Aliases{}
}

// treatmentOf says what f does with a resource that it is given.
func (t *Table) treatmentOf(x *paths.Explorer, param *valueflow.Value) Param {
	alarms, complete := paths.Survey(x, t.Holder(x.Func, nil, param))
	switch {
	case slices.ContainsFunc(alarms, paths.OfKind[struct{}](int(IsClosed))):
		return Closed
	case complete && !slices.ContainsFunc(alarms, func(a paths.Alarm[struct{}]) bool { return Fate(a.Kind) != IsLeft }):
		return OnlyRead
	}
	return 0
}

// inferOpened marks the first result if it is a resource that the function has opened, and that goes nowhere else.
func (t *Table) inferOpened(x *paths.Explorer, results []Result) []Result {
	for call := range x.Func.Steps(valueflow.Invoke) {
		e := call.Event()
		if e.FirstResult() != nil && t.ResultOf(e, 0)&Opened != 0 && t.opensForCaller(x, call) {
			results[0] |= Opened
		}
	}
	return results
}

// opensForCaller reports whether the resource from call is returned and not also kept, or is returned in a wrapper.
func (t *Table) opensForCaller(x *paths.Explorer, call *valueflow.Value) bool {
	resource := call.Event().Results[0]
	isReturned := false
	isKept := false
	isWrapped := false
	for _, a := range paths.Screen(x, t.Holder(x.Func, call, resource)) {
		switch e := a.Step.Event(); Fate(a.Kind) {
		case IsReturned:
			isReturned = isReturned || e.Operands[0].Whole == resource && isResourceType(e.Operands[0].Type)
		case IsHandedOn:
			isKept, isWrapped = true, isWrapped || isWrappedForCaller(x.Func, a.Step)
		case IsClosed:
			isKept = isKept || e.Timing == valueflow.Deferred
		}
	}
	return isReturned && !isKept || isWrapped
}

// isWrappedForCaller reports whether the step v puts a resource into a closer that f, which says that it opens one, returns.
func isWrappedForCaller(f *valueflow.Func, v *valueflow.Value) bool {
	e := v.Event()
	wrapper := v.Event().Target.Root
	if v.Op == valueflow.Invoke {
		wrapper = e.FirstResult()
	}
	if isLocal := wrapper != nil && wrapper.Op != valueflow.Parameter; !isLocal || !strings.HasPrefix(f.Source.Name, "Open") {
		return false
	}
	for ret := range f.Steps(valueflow.Return) {
		if result := ret.Event().Operands[0]; result.Value == wrapper && IsCloser(result.Type) {
			return true
		}
	}
	return false
}

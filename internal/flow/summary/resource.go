package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// IsCloser reports whether t has a method Close without parameters.
func IsCloser(t types.Type) bool {
	if !isPointerLike(t) {
		return false
	}
	obj, _, _ := types.LookupFieldOrMethod(t, true, nil, "Close")
	method, ok := obj.(*types.Func)
	return ok && method.Signature().Params().Len() == 0
}

// IsResponse reports whether t is *http.Response, whose Body is what must be closed.
func IsResponse(t types.Type) bool {
	pointer := source.Under[*types.Pointer](t)
	if pointer == nil {
		return false
	}
	name := source.TypeName(pointer.Elem())
	return name != nil && name.Name() == "Response" && source.IsFrom(name, "net/http")
}

// A Fate is what a step does with a resource.
type Fate int

const (
	Untouched Fate = iota
	IsClosed
	IsHandedOn // or anything else that is not understood
	IsReturned
	IsLeft // by a return that does not have it
)

// isResource reports whether the operand is the subject, or a field of it that can be closed, such as its Body.
func isResource(o valueflow.Operand, subject *paths.Aliases) bool {
	return subject.Has(o.Value) || subject.Has(o.Whole) && (IsCloser(o.Inner) || o.Place.Field() == "Body")
}

// FateOf says what the step v does with the resource in s.Subject. The readers
// and writers that are made from the resource are added to s.Companion: to hand one on is to hand it on.
func FateOf[K comparable](t *Table, v *valueflow.Value, s *paths.State[K]) Fate {
	e := v.Event()
	if e == nil {
		if s.Subject.Has(first(v.Args)) && (v.Op == valueflow.Assert || v.Op == valueflow.Asserted) {
			s.Subject.Add(v)
		}
		return Untouched
	}
	fate := Untouched
	for i, o := range e.Operands {
		isWrapper := s.Companion.Has(o.Value)
		switch {
		case !isWrapper && !isResource(o, &s.Subject):
		case v.Op == valueflow.Return:
			return IsReturned
		case v.Op == valueflow.Derive && isWrapper:
			s.Companion.Add(e.Results[0])
		case v.Op == valueflow.Derive:
			s.Subject.Add(e.Results[0])
		case v.Op != valueflow.Invoke || e.Timing == valueflow.Concurrent || e.Literal != nil:
			fate = max(fate, fateInClosure(e))
		default:
			use, wraps := t.fateInCall(e, i)
			if fate = max(fate, use); wraps && mayWrap(e, i) {
				s.Companion.Add(e.Results[0])
			}
		}
	}
	if v.Op == valueflow.Return {
		return IsLeft
	}
	return fate
}

func first(values []*valueflow.Value) *valueflow.Value {
	if len(values) == 0 {
		return nil
	}
	return values[0]
}

// fateInClosure takes a literal that calls Close for closing what it captures.
func fateInClosure(e *valueflow.Event) Fate {
	closes := func(n ast.Node) bool {
		method, ok := n.(*ast.SelectorExpr)
		return ok && method.Sel.Name == "Close"
	}
	if e.Name() == "Close" || e.Literal != nil && source.Any(e.Literal, closes) {
		return IsClosed
	}
	return IsHandedOn
}

var keepingName = regexp.MustCompile(`^(?i:set|start|add|register|use|with|attach|init)([A-Z]|$)`)

var closingName = regexp.MustCompile(`(?i)close|shutdown|release|cleanup|commit|abort|cancel|discard|finish|stop|reset|rollback|destroy`)

// fateInCall says what a call does with a resource that is its i'th operand, and whether its result may be a wrapper of that.
func (t *Table) fateInCall(e *valueflow.Event, i int) (_ Fate, wraps bool) {
	o, param := e.Operands[i], t.Lookup(e.Callee).Param(i)
	iface := source.Under[*types.Interface](o.Type)
	switch isReceiver := i == 0 && e.IsMethod(); {
	case isReceiver && e.Name() == "Close", param&Closed != 0:
		return IsClosed, false
	case closingName.MatchString(e.Name()) || Promises(e).Has(contract.Adopts):
		return IsHandedOn, false
	case isReceiver:
		return Untouched, true
	case Logs(e):
		return Untouched, false
	case param&OnlyRead != 0:
		return Untouched, false
	case iface != nil && iface.NumMethods() > 0 && !IsCloser(o.Type):
		if keepingName.MatchString(e.Name()) {
			return IsHandedOn, false
		}
		return Untouched, true
	}
	return IsHandedOn, false
}

// mayWrap reports whether the first result of a call can hold on to its i'th operand. That of a method must be a reader, writer or closer.
func mayWrap(e *valueflow.Event, i int) bool {
	if len(e.Results) == 0 || e.Results[0] == nil {
		return false
	}
	t := e.Signature.Results().At(0).Type()
	if i == 0 && e.IsMethod() {
		return IsCloser(t) || HasMethod(t, "Read") || HasMethod(t, "Write")
	}
	return (isPointerLike(t) || source.IsAggregate(t)) && !source.IsError(t)
}

// HasMethod reports whether t has an exported method or field of that name.
func HasMethod(t types.Type, name string) bool {
	obj, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
	return obj != nil
}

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
			if track.Assume(resource, token.NEQ); origin != nil {
				track.Assume(origin.Event().Error(), token.EQL)
				return
			}
		}
		if !track.Started {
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
		isDrained := call != nil && Promises(call.Event()).Has(contract.Drains) && track.Subject.Among(call.Event()) && e.Index == 1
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

// inferOpened marks the first result if it is a resource that f has opened, and that goes nowhere else.
func (t *Table) inferOpened(x *paths.Explorer, results []Result) []Result {
	for call := range x.Func.Steps(valueflow.Invoke) {
		e := call.Event()
		if len(e.Results) == 0 || e.Results[0] == nil || t.ResultOf(e, 0)&Opened == 0 {
			continue
		}
		isReturned, isKept, isWrapped := false, false, false
		for _, a := range paths.Screen(x, t.Holder(x.Func, call, e.Results[0])) {
			operands := a.Step.Event().Operands
			isReturned = isReturned || Fate(a.Kind) == IsReturned && operands[0].Whole == e.Results[0] && (IsCloser(operands[0].Type) || IsResponse(operands[0].Type))
			isWrapped = isWrapped || Fate(a.Kind) == IsHandedOn && isWrappedForCaller(x.Func, a.Step)
			isKept = isKept || Fate(a.Kind) == IsHandedOn || Fate(a.Kind) == IsClosed && a.Step.Event().Timing == valueflow.Deferred
		}
		if isReturned && !isKept || isWrapped {
			results[0] |= Opened
		}
	}
	return results
}

// isWrappedForCaller reports whether the step v puts a resource into a closer that f, which says that it opens one, returns.
func isWrappedForCaller(f *valueflow.Func, v *valueflow.Value) bool {
	e, wrapper := v.Event(), v.Event().Target.Root
	if v.Op == valueflow.Invoke {
		wrapper = first(e.Results)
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

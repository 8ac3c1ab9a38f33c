package summary

import (
	"go/ast"
	"go/types"
	"regexp"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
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
	return pointer != nil && contract.IsType(pointer.Elem(), "net/http", "Response")
}

// isResourceType reports whether a value of type t can be a resource.
func isResourceType(t types.Type) bool { return IsCloser(t) || IsResponse(t) }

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
	if subject.Has(o.Value) {
		return true
	}
	return subject.Has(o.Whole) && (IsCloser(o.Inner) || o.Place.Field() == "Body")
}

// FateOf says what the step v does with the resource in s.Subject. The readers
// and writers that are made from the resource are added to s.Companion: to hand one on is to hand it on.
func FateOf[K comparable](t *Table, v *valueflow.Value, s *paths.State[K]) Fate {
	e := v.Event()
	if e == nil {
		if s.Subject.Has(first(v.Args)) && v.Is(valueflow.Assert, valueflow.Asserted) {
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
			if isWrapper && use == IsClosed {
				use = IsHandedOn // it may or may not close what it wraps
			}
			fate = max(fate, use)
			if wraps && mayWrap(e, i) {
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
	o := e.Operands[i]
	param := t.Lookup(e.Callee).Param(i)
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
	if e.FirstResult() == nil {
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

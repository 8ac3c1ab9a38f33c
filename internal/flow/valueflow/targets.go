package valueflow

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file finds the targets of the dynamic calls in a trace, where the function itself shows them:
//
//	stop := f.Close; stop()                // becomes a call of Close on f
//	op := add; if … { op = sub }; op(1, 2) // has the choices add and sub

// mostChoices bounds [Event.Choices], and the phis that are looked through to find them.
const mostChoices = 8

const tooManyChoices source.Limit = "too many values reach a dynamic call to join their summaries"

// resolveCalls rewrites each dynamic call whose one target is known into a call of that target, and sets the
// [Event.Choices] of those whose targets are a few known functions.
func (t *tracing) resolveCalls() {
	for step := range t.Steps(Invoke) {
		switch e := step.Event(); {
		case e.Through != nil:
			t.resolveFunctionValue(step)
		case e.Callee != nil && !e.IsStatic():
			t.resolveMethod(step)
		}
	}
}

// resolveFunctionValue resolves the call of a function value.
func (t *tracing) resolveFunctionValue(step *Value) {
	e := step.Event()
	if function := t.functions[e.Through]; function != nil {
		e.Callee = function.Callee
		e.Literal = function.Literal
		e.Operands = slices.Concat(function.Operands, e.Operands)
		step.keepAlive(function.Operands...)
		return
	}
	var choices []*Event
	for _, v := range t.originsOf(e.Through) {
		function := t.functions[v]
		// The choices share the call's operands, so none may put captured variables or a receiver before those.
		if function == nil || function.Operands != nil {
			return
		}
		choices = append(choices, function)
	}
	e.Choices = choices
}

// resolveMethod resolves a call through an interface, if the function itself has put the concrete value in it.
func (t *tracing) resolveMethod(step *Value) {
	e := step.Event()
	receiver := e.Operands[0]
	if boxing := t.boxings[receiver.Value]; boxing != nil && !receiver.Boxed {
		receiver = boxing.Operands[0] // the interface was made earlier, and held in a variable
	}
	if receiver.Boxed {
		if method := ConcreteMethod(receiver.Inner, e.Callee); method != nil {
			receiver.Boxed = false
			receiver.Type = receiver.Inner
			e.Callee = method
			e.Operands[0] = receiver
			step.keepAlive(receiver)
		}
		return
	}
	var choices []*Event
	for _, v := range t.originsOf(receiver.Value) {
		if v.Op != Box {
			return
		}
		method := ConcreteMethod(v.Target(), e.Callee)
		if method == nil {
			return
		}
		choices = append(choices, &Event{Callee: method})
	}
	e.Choices = choices
}

// ConcreteMethod returns the method with which t implements an abstract one, or nil. A promoted method does not count,
// since its receiver is a field of the value and not the value itself.
func ConcreteMethod(t types.Type, abstract *types.Func) *types.Func {
	obj, path, _ := types.LookupFieldOrMethod(t, false, abstract.Pkg(), abstract.Name())
	if method, ok := obj.(*types.Func); ok && len(path) == 1 && !types.IsInterface(t) {
		return method
	}
	return nil
}

// originsOf returns the values other than nil that can flow to v through phis. It returns none if there are too many.
func (t *tracing) originsOf(v *Value) (origins []*Value) {
	seen := []*Value{v}
	for i := 0; i < len(seen); i++ {
		switch v := seen[i]; {
		case i > 2*mostChoices || len(origins) == mostChoices:
			t.Source.Exceed(tooManyChoices)
			return nil
		case v.Op == Phi:
			for _, arg := range v.Args {
				if !slices.Contains(seen, arg) {
					seen = append(seen, arg)
				}
			}
		case !v.IsNil(): // a call of nil panics, and so has no effect to speak of
			origins = append(origins, v)
		}
	}
	return origins
}

package valueflow

import (
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Trace is the form in which paths are found. Beside the steps of a [Func] it has an [Event] for each call, store and
// return.
//
// It proves nothing, and so it is no Func: a field is taken to keep its value over a call, unless the callee is known to
// set it. Code that tests a field twice seldom expects two answers.
type Trace struct {
	*Graph
	Signature *types.Signature

	// Params are the values that the operands of a call arrive as: the receiver or the captured variables, and then the
	// parameters. A captured variable that may still change arrives as its address.
	Params     []*Value
	ParamTypes []types.Type // for such a variable, its own type and not that of its address

	producers    map[*Value]*Value // the Invoke that each result comes from
	functions    map[*Value]*Event
	testedFields map[*Block]Place
	questions    func() map[*Block][]Question
}

// Details is a set of the events that a [Trace] has only when they are asked for, since most analyses would only be slowed by them.
type Details uint8

const (
	Loads       Details = 1 << iota // see [Load]
	Channels                        // see [Receive] and [CloseChannel]
	Derivations                     // see [Derive]
)

// Callees tells the lowering of a [Trace] what it needs to know of the functions that are called.
type Callees interface {
	// MaySet reports whether callee is known to assign to a field or global of this name.
	MaySet(callee *types.Func, name string) bool

	// IsKnownToReturn reports whether the body of callee, which may be nil, leaves no room for it to stop the program.
	// Its name then counts for nothing.
	IsKnownToReturn(callee *types.Func) bool
}

// Traces builds the trace of fn, followed by those of its literals, each after its parent.
func Traces(fn *source.Func, callees Callees, details Details) (traces []*Trace) {
	lowerAll(fn, func(l *lowering) {
		l.tracing = &tracing{Trace: &Trace{Graph: l.f, producers: map[*Value]*Value{}, functions: map[*Value]*Event{}}, callees: callees, details: details}
		traces = append(traces, l.tracing.Trace)
	})
	return traces
}

// Producer returns the [Invoke] that v is a result of, and the index of that result. If there is none, call is nil.
func (t *Trace) Producer(v *Value) (call *Value, index int) {
	call = t.producers[v]
	if call != nil {
		for call.Event().Results[index] != v {
			index++
		}
	}
	return call, index
}

// ReturnsOnlyAfter reports whether there are some steps, and every path that returns has passed one of them.
func (t *Trace) ReturnsOnlyAfter(steps []*Value) bool {
	if len(steps) == 0 {
		return false
	}
	// A Return is the last step of its block, so it is enough to tell blocks apart.
	passes := monotone.NewBits(len(t.Blocks))
	for _, step := range steps {
		passes.Add(step.Block.Index)
	}
	reached := t.Flow.Search(0, monotone.Forward, func(e monotone.Edge) bool { return !passes.Has(e.From) })
	reached.Add(0)
	for ret := range t.Steps(Return) {
		if reached.Has(ret.Block.Index) && !passes.Has(ret.Block.Index) {
			return false
		}
	}
	return true
}

// TestedField returns the field that the branch at the end of block compares with nil. It is the zero Place if there is none.
func (t *Trace) TestedField(block *Block) Place { return t.testedFields[block] }

// IsAddress reports whether the i'th of the [Trace.Params] is the address of a captured variable, and not its value.
func (t *Trace) IsAddress(i int) bool { return t.Params[i].Op == Fresh }

// FunctionOf returns what the function value v is, if the trace shows that, and otherwise nil. The event has a Callee or
// a Literal, and its operands are the receiver or the variables that are captured.
func (t *Trace) FunctionOf(v *Value) *Event { return t.functions[v] }

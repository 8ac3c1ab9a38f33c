package valueflow

import (
	"go/ast"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Trace is the form in which paths are found. Beside the steps of a [Func] it has an [Event] for each call, store and
// return.
//
// It is not sound, and so it has another type than Func, which proofs require: it takes a field to keep its value over
// a call, unless the callee is known to set it. Code that tests a field twice seldom expects two answers.
type Trace struct {
	*Graph
	Signature *types.Signature

	// Params are the values that the operands of a call arrive as: the receiver or the captured variables, and then the
	// parameters. A captured variable that may still change arrives as its address.
	Params     []*Value
	ParamTypes []types.Type // for such a variable, its own type and not that of its address

	producers    map[*Value]*Value            // the Invoke that each result comes from
	functions    map[*Value]*Event            // describes each value that is a known function or closure
	testedFields map[*Block]Place             // the field that each block's branch compares with nil
	questions    func() map[*Block][]Question // finds, once, the conditions that several branches test
}

// Details is a set of kinds of event that a [Trace] has only on request, since they would only slow most analyses.
type Details uint8

const (
	Loads       Details = 1 << iota // a [Load] for each read of a field, shared variable or *p
	Channels                        // a [Receive] for each receive, and a [CloseChannel] for each close
	Derivations                     // a [Derive] for each value that is computed from others

	NoDetails Details = 0
)

// Callees tells the lowering of a [Trace] what it needs to know of the functions that are called.
type Callees interface {
	// MaySet reports whether callee is known to assign to a field or global of this name.
	MaySet(callee *types.Func, name string) bool

	// IsKnownToReturn reports whether the body of callee, which may be nil, leaves no room for it to stop the program.
	// A name such as fatal then does not make the call end a path.
	IsKnownToReturn(callee *types.Func) bool

	// LiteralIsKnownToReturn is the same for a literal in the function that is being lowered.
	LiteralIsKnownToReturn(literal *ast.FuncLit) bool
}

// Traces builds the trace of fn, followed by those of its literals, each after its parent.
func Traces(fn *source.Func, callees Callees, details Details) (traces []*Trace) {
	lowerAll(fn, func(l *lowering) {
		trace := &Trace{Graph: l.f, producers: map[*Value]*Value{}, functions: map[*Value]*Event{}}
		l.tracing = &tracing{Trace: trace, callees: callees, details: details}
		traces = append(traces, trace)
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

// ReturnsOnlyAfter reports whether steps is not empty, and every path that returns has passed one of them.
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

// TestedField returns the field that the branch at the end of block compares with nil, or else the zero Place.
func (t *Trace) TestedField(block *Block) Place { return t.testedFields[block] }

// IsAddress reports whether the i'th of the [Trace.Params] is the address of a captured variable, and not its value.
func (t *Trace) IsAddress(i int) bool { return t.Params[i].Op == Fresh }

// FunctionOf describes the function that the value v is, if the trace shows that, and otherwise returns nil. The event
// has a Callee or a Literal, and its operands are the receiver or the variables that are captured.
func (t *Trace) FunctionOf(v *Value) *Event { return t.functions[v] }

// SetsCaptured reports whether a call is of a literal that may assign to a variable that it captures.
func (t *Trace) SetsCaptured(call *Event) bool {
	return call.Literal != nil && sharing.Of(t.Source).Literal(call.Literal).MayWriteAny()
}

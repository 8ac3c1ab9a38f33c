package valueflow

import (
	"go/ast"
	"go/types"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// Traced is like [Funcs], but the forms have an [Event] for each call, return
// and handing on of a value. They serve to find paths, and prove nothing: a field
// is taken to keep its value over a call, unless writes says that the callee may set it.
func Traced(fn *source.Func, writes func(callee *types.Func, field string) bool) []*Func {
	return lowerAll(fn, mode{traced: true, writes: writes})
}

// An Event is the detail of an [Invoke], [Enclose], [Derive], [Keep] or [Return].
type Event struct {
	// Operands start with the receiver, and have the variadic ones spread out.
	// For a literal they end with the values of the variables that it captures.
	Operands []Operand

	Callee    *types.Func  // static, or the method of an interface
	Literal   *ast.FuncLit // that is called or made
	Signature *types.Signature
	Timing    Timing
	Results   []*Value // nil where one is discarded
	Target    Place    // where a Keep stores, if that has a name
	InYield   bool     // it is in the body of a range over a function
}

// A Timing says when a call is made.
type Timing uint8

const (
	Now Timing = iota
	Deferred
	Concurrent
)

// An Operand is a value as an event gets it.
type Operand struct {
	Value *Value     // without the interface that it has just been put in, if Boxed
	Whole *Value     // what it is a field of, at any depth; otherwise Value
	Type  types.Type // with that interface
	Inner types.Type // without it
	Boxed bool
	Place Place
}

// A Place names storage as the source does, by fields from a root and through any pointers.
type Place struct {
	Root   *Value
	Global string // with its package path, in place of Root
	Path   string // as in .book.mu
	Owner  string // the name of the type that has the last field, if it has one
}

// Field returns the last name in p.
func (p Place) Field() string {
	name := p.Global + p.Path
	return name[strings.LastIndex(name, ".")+1:]
}

// Holds reports whether q is p, or is reached through it.
func (p Place) Holds(q Place) bool {
	sharesRoot := p.Root == q.Root && p.Global == q.Global
	return p != Place{} && sharesRoot && strings.HasPrefix(q.Path+".", p.Path+".")
}

// Event returns the detail of an [Invoke], [Enclose], [Derive], [Keep] or [Return], and otherwise nil.
func (v *Value) Event() *Event { return detailOf[*Event](v) }

// Name returns that of the callee, if it has one.
func (e *Event) Name() string {
	if e.Callee == nil {
		return ""
	}
	return e.Callee.Name()
}

// IsMethod reports whether the first operand is a receiver.
func (e *Event) IsMethod() bool { return e.Callee != nil && e.Callee.Signature().Recv() != nil }

// IsStatic reports whether the callee is a declared function, and not the method of an interface.
func (e *Event) IsStatic() bool {
	return e.Callee != nil && !(e.IsMethod() && types.IsInterface(e.Callee.Signature().Recv().Type()))
}

// FirstResult returns that of a call, or nil if there is none or it is discarded.
func (e *Event) FirstResult() *Value {
	if len(e.Results) == 0 {
		return nil
	}
	return e.Results[0]
}

// Fails reports whether the last result of a call is an error.
func (e *Event) Fails() bool {
	n := e.Signature.Results().Len()
	return n > 0 && source.IsError(e.Signature.Results().At(n-1).Type())
}

// Error returns that result, or nil if there is none or it is discarded.
func (e *Event) Error() *Value {
	if !e.Fails() {
		return nil
	}
	return e.Results[len(e.Results)-1]
}

func (e *Event) describe(*source.Package) string {
	return [...]string{Deferred: "defer ", Concurrent: "go "}[e.Timing] + e.Name()
}

// Producer returns the [Invoke] that v is a result of, and which one; or nil.
func (f *Func) Producer(v *Value) (call *Value, index int) {
	call = f.producers[v]
	if call != nil {
		for call.Event().Results[index] != v {
			index++
		}
	}
	return call, index
}

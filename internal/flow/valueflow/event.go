package valueflow

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// An Event is the detail of one of the steps that only a [Trace] has, from [Invoke] to [Derive].
type Event struct {
	// Operands of a call start with the receiver, or for a literal with the variables that it captures.
	// The arguments follow, with the variadic ones spread out. That is the order of the callee's [Trace.Params].
	Operands []Operand
	Results  []*Value // nil where a result is discarded

	// These describe the function that an Invoke calls, or that an Enclose makes a value of. A dynamic call that the
	// trace shows to have one target is described as a call of that target. If neither Callee nor Literal is set,
	// the call is of the function value Through.
	Callee    *types.Func // a declared function, or the method of an interface
	Literal   *ast.FuncLit
	Signature *types.Signature // for a Return, that of the function which returns
	Timing    Timing

	// Choices holds the targets of a dynamic call, if the trace shows them all. Each has only a Callee or a Literal.
	Choices []*Event

	Target  Place  // the storage or channel that is accessed, if it has a name
	Through *Value // the channel that is used, or the function value that an Invoke calls
	InYield bool   // the step is in the body of a range over a function
}

// A Timing says when a call is made.
type Timing uint8

const (
	Now        Timing = iota
	Deferred          // by a defer statement
	Concurrent        // by a go statement
)

// An Operand is a value that is passed to an event, with where it came from. For f(s.conn), where f takes an
// io.Closer and conn is a *Conn: Value is the *Conn, Whole is s, Place is s.conn, Type is io.Closer, Inner is *Conn,
// and Boxed is true.
type Operand struct {
	Value *Value // if Boxed, the concrete value and not the interface
	Whole *Value // the value that Value is a field of, at any depth; otherwise Value itself
	Place Place  // where Value was read from, or what it points to

	Type  types.Type // its type as it is passed
	Inner types.Type // its type before any conversion to an interface
	Boxed bool       // a concrete value has been put in an interface for this event
}

// A Place names storage as the source does: by fields from a root, through any pointers on the way.
type Place struct {
	Root   *Value // the value that the first field is selected from; nil for a global
	Global string // in place of Root, a package-level variable, as in "os.Stdout" with the full import path
	Path   string // the fields, each after a dot, as in ".book.mu"; empty for the root itself
	Owner  string // the name of the type that has the last field, if that type has a name
}

// Field returns the name of the last field of p. If p has no fields, it is the name of the global, or else empty.
func (p Place) Field() string {
	name := p.Global + p.Path
	return name[strings.LastIndex(name, ".")+1:]
}

// Contains reports whether q is p, or is reached through it.
func (p Place) Contains(q Place) bool {
	sharesRoot := p.Root == q.Root && p.Global == q.Global
	return p != Place{} && sharesRoot && strings.HasPrefix(q.Path+".", p.Path+".")
}

// Event returns the detail of a step that only a [Trace] has. For any other value it returns nil.
func (v *Value) Event() *Event { return detailOf[*Event](v) }

// Name returns the name of the callee, if it has one.
func (e *Event) Name() string {
	if e.Callee == nil {
		return ""
	}
	return e.Callee.Name()
}

// IsMethod reports whether the first operand is a receiver.
func (e *Event) IsMethod() bool { return e.Callee != nil && e.Callee.Signature().Recv() != nil }

// IsStatic reports whether the callee is a declared function, and not the method of an interface.
func (e *Event) IsStatic() bool { return e.Callee != nil && !source.IsAbstract(e.Callee) }

// FirstResult returns the first result of a call, or nil if there is none or it is discarded.
func (e *Event) FirstResult() *Value {
	if len(e.Results) == 0 {
		return nil
	}
	return e.Results[0]
}

// UsesResult reports whether any result of a call is not discarded.
func (e *Event) UsesResult() bool {
	return slices.ContainsFunc(e.Results, func(result *Value) bool { return result != nil })
}

// CanFail reports whether the last result of the function that is called, or that returns, has type error.
func (e *Event) CanFail() bool {
	n := e.Signature.Results().Len()
	return n > 0 && source.IsError(e.Signature.Results().At(n-1).Type())
}

// Error returns the error result of a call, or nil if it has none or that is discarded.
func (e *Event) Error() *Value {
	if !e.CanFail() {
		return nil
	}
	return e.Results[len(e.Results)-1]
}

func (e *Event) describe(*source.Package) string {
	timing := [...]string{Deferred: "defer ", Concurrent: "go "}[e.Timing]
	if e.Literal != nil {
		return timing + "literal"
	}
	return timing + e.Name()
}

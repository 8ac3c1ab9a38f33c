package valueflow

import "github.com/mfplint/mfplint/internal/flow/source"

// An Op says how a value comes about.
//
// The paragraph on each operation ends in an example as [Graph.String] prints it: the value, its shape, the operation,
// its detail in angle brackets, and its operands. An operand that is left out is printed as _.
// [operations] has the same in a form that [Graph.Validate] checks.
type Op uint8

// These values are in no block's list of steps. They hold wherever they are in scope, and never panic.
const (
	// Unknown is a value of which the form says nothing but its shape: the result of a call, or what a load
	// finds in memory that unknown code may have written.
	//
	//	v0 int = unknown
	Unknown Op = iota

	// Parameter is a parameter or the receiver of the function, or a variable of a range over a function.
	// [Value.Name] is its name.
	//
	//	v0 reference = parameter <p>
	Parameter

	// Const is a constant that is the same in every build. [Value.Constant] is nil for nil, and for a zero struct.
	// A dump prints it in place, as in "binary <+> v0 1".
	Const

	// Fresh is something that cannot be nil: an address, a function, or a new map or channel. It also stands for an
	// array that is indexed or sliced, and [Value.Constant] is then its length, if that is the same in every build.
	//
	//	v1 slice = fresh <4>
	Fresh

	// Phi is its i'th operand if control arrives over the i'th edge into its block. [Value.Name] is the variable
	// that it stands for, and is empty if it stands for the contents of memory.
	//
	//	v2 int = phi <n> 0 v3
	Phi

	// Inherited is the value of a captured variable that nothing writes once the closure has been made.
	// [Value.Capture] leads to that value in the enclosing function.
	//
	//	v0 reference = inherited <from a parameter>
	Inherited

	// Box is an interface that holds some value of the concrete type [Value.Target]. So it is not nil.
	//
	//	v1 interface = box <*T>
	Box

	// Count is the length of a map or channel, or a capacity. All that is known is that it is not negative.
	//
	//	v1 int = count
	Count

	// Found is the ok of a receive, of a lookup in a map, or of a step through a map. Its operand, if it has one,
	// is that map, which is not nil if Found is true.
	//
	//	v2 bool = found v0
	Found

	// Aggregate is a struct that has been loaded whole. It matters only while the form is built.
	Aggregate
)

// These steps have a result. One that can panic teaches nothing until its [Survived] step.
const (
	// Binary is x op y, where [Value.Token] is the operator. It panics for an integer division by zero, and for a
	// shift by a negative count. && and || are branches, and never a Binary.
	//
	//	v2 bool = binary <<> v0 v1
	Binary Op = iota + Aggregate + 1

	// Unary is -x, ^x or !x, where [Value.Token] is the operator.
	//
	//	v1 int = unary <-> v0
	Unary

	// Convert turns the number x into a number of the result's shape, wrapping or rounding as Go does.
	//
	//	v1 uint8 = convert v0
	Convert

	// Len is the length of the string or slice x.
	//
	//	v1 int = len v0
	Len

	// Min is the lesser of x and y. A call of min with more arguments is a chain of these.
	//
	//	v2 int = min v0 v1
	Min

	// Max is like Min for the greater.
	Max

	// MakeSlice is a new slice with the given length and capacity. It panics if either is negative, or if the
	// length exceeds the capacity.
	//
	//	v1 slice = makeslice v0 8
	MakeSlice

	// Slice is x[low:high], where x is a string, a slice, or a Fresh that stands for an array. Either bound may be
	// left out. It panics if the bounds are out of order or out of range.
	//
	//	v1 slice = slice v0 1 _
	Slice

	// Append is append(slice, elements...). go/ssa has put single elements into a slice of their own.
	//
	//	v2 slice = append v0 v1
	Append

	// Assert is x.(T), where T is [Value.Target]. It panics unless x holds a T.
	//
	//	v1 int = assert <int> v0
	Assert

	// Asserted is the v of "v, ok := x.(T)", or the variable of a type switch. It never panics.
	//
	//	v1 int = asserted <int> v0
	Asserted

	// TypeTest is the ok that goes with an Asserted.
	//
	//	v2 bool = typetest <int> v0
	TypeTest

	// Call is the result of a call whose model, [Value.Model], promises something of that result. The operands are
	// the arguments. Any other call has no step in a [Func], and its results are Unknown.
	//
	//	v2 int = call <pure, costly, position> v0 v1
	Call
)

// These steps have no result.
const (
	// Deref is an operation that needs x not to be nil. [Value.Access] says which, and so whether it panics or blocks.
	//
	//	v1: deref <pointer> v0
	Deref Op = iota + Call + 1

	// Index is the bounds check of x[i], where x is as for Slice. It panics unless 0 <= i < len(x).
	//
	//	v2: index v0 v1
	Index

	// ToArray converts the slice x to an array of the given length, or to a pointer to one. It panics if x is shorter.
	//
	//	v1: toarray v0 4
	ToArray

	// Ranged is the start of a range loop over x, which [Value.Node] spells. For a map that is still empty, x is 0.
	//
	//	ranged v0
	Ranged

	// Survived says that its operand, an earlier step, has not panicked. It comes at the end of that step's
	// [sharing.Stage], since Go may put the step off until then.
	//
	//	survived v1
	Survived

	// Use reads the error x: by the expression [Value.Node], or else by a return of the result [Value.Name].
	// Only a Func has it.
	//
	//	use <err> v0
	Use

	// Capture gives x to a closure, in which it is an Inherited.
	//
	//	capture v0
	Capture

	// Watch says that the expression [Value.Node] has the value x here. Without an operand it only marks the position
	// of a statement. Only the forms from [Watched] have it.
	//
	//	watch v0
	Watch

	// Overwritten says that memory no longer holds its operands. Only the forms from [Watched] have it.
	//
	//	overwritten v0 v1
	Overwritten
)

// These steps are only in a [Trace]. Each has an [Event], which says what the operands and results are. Their own
// operands only keep those values alive. None panics: a Deref or Index before it does that.
const (
	// Invoke is a call, or a defer or go statement, as [Event.Timing] says. Built-in functions have none.
	//
	//	invoke <defer Close> v0
	Invoke Op = iota + Overwritten + 1

	// Enclose makes a closure or a method value that is not called on the spot. The operands are what it captures,
	// and the result is the function.
	//
	//	v2 = enclose <literal> v0 v1
	Enclose

	// Alias says that its result, which a variable will hold, is its operand: that operand has been put in an
	// interface, or read from a field. An operand that is taken from the variable later would not show that.
	//
	//	v1 = alias v0
	Alias

	// Store puts its operands where the form loses sight of them: in [Event.Target], which is a field, element, map,
	// global or shared variable, or in a slice by append. It also stands for *p where that copies a struct: the operand
	// is then p, since all that p points to may go anywhere with the copy.
	//
	//	store <v0.next> v1
	Store

	// Send sends its operand on the channel [Event.Through]. A select has one for each of its sending cases,
	// whichever is taken.
	//
	//	send <v0> v1
	Send

	// Return returns its operands. The deferred calls run after it.
	//
	//	return v0 nil
	Return

	// Load reads its result from [Event.Target]: a field, a global or shared variable, or what a pointer points to.
	// It is made only if [Loads] are asked for.
	//
	//	v1 = load <v0.next>
	Load

	// Receive takes its result, if that is used, from the channel [Event.Through]. A select has one for each of its
	// receiving cases. It is made only if [Channels] are asked for.
	//
	//	v1 = receive <v0>
	Receive

	// CloseChannel closes the channel [Event.Through], when [Event.Timing] says. It is made only if [Channels] are
	// asked for.
	//
	//	closechannel <v0>
	CloseChannel

	// Derive says that its result is computed from its operands or is a part of the first, as for m[k], xs[i],
	// string(b), a + b or the variables of a range loop. It is made only if [Derivations] are asked for.
	//
	//	v2 = derive v0 v1
	Derive
)

// An operation says what the values with one Op have.
type operation struct {
	name     string
	operands string // one word for each of Args; one in brackets may be nil or left out, and … stands for any number
	detail   detail // an example of the only kind that it can have, if any
}

var operations = [...]operation{
	Unknown:      {"unknown", "", nil},
	Parameter:    {"parameter", "", name("")},
	Const:        {"const", "", literal{}},
	Fresh:        {"fresh", "", literal{}},
	Phi:          {"phi", "…", name("")},
	Inherited:    {"inherited", "", &capture{}},
	Box:          {"box", "", target{}},
	Count:        {"count", "", nil},
	Found:        {"found", "[map]", nil},
	Aggregate:    {"aggregate", "", nil},
	Binary:       {"binary", "x y", operator(0)},
	Unary:        {"unary", "x", operator(0)},
	Convert:      {"convert", "x", nil},
	Len:          {"len", "x", nil},
	Min:          {"min", "x y", nil},
	Max:          {"max", "x y", nil},
	MakeSlice:    {"makeslice", "length [capacity]", nil},
	Slice:        {"slice", "x [low] [high]", nil},
	Append:       {"append", "slice elements", nil},
	Assert:       {"assert", "x", target{}},
	Asserted:     {"asserted", "x", target{}},
	TypeTest:     {"typetest", "x", target{}},
	Call:         {"call", "…", promises{}},
	Deref:        {"deref", "x", Access(0)},
	Index:        {"index", "x i", nil},
	ToArray:      {"toarray", "x length", nil},
	Ranged:       {"ranged", "x", nil},
	Survived:     {"survived", "step", nil},
	Use:          {"use", "x", name("")},
	Capture:      {"capture", "x", nil},
	Watch:        {"watch", "[x]", inMemory{}},
	Overwritten:  {"overwritten", "…", nil},
	Invoke:       {"invoke", "…", &Event{}},
	Enclose:      {"enclose", "…", &Event{}},
	Alias:        {"alias", "…", &Event{}},
	Store:        {"store", "…", &Event{}},
	Send:         {"send", "…", &Event{}},
	Return:       {"return", "…", &Event{}},
	Load:         {"load", "…", &Event{}},
	Receive:      {"receive", "…", &Event{}},
	CloseChannel: {"closechannel", "…", &Event{}},
	Derive:       {"derive", "…", &Event{}},
}

func (op Op) String() string { return operations[op].name }

// IsStep reports whether a value with this operation is in a block's list of steps.
func (op Op) IsStep() bool { return op >= Binary }

// HasResult reports whether a value with this operation can be an operand of the user's code.
func (op Op) HasResult() bool { return op < Deref }

// An Access is an operation that needs its operand not to be nil.
type Access uint8

const (
	Pointer       Access = iota // *p, p.f or p[i]
	MapWrite                    // m[k] = v
	FuncCall                    // f()
	MethodCall                  // i.M(), through an interface
	Close                       // close(c)
	DeferredCall                // which panics only when the function returns
	Communication               // a send or receive, which blocks for ever
)

func (a Access) describe(*source.Package) string {
	return [...]string{"pointer", "map write", "call", "method call", "close", "deferred call", "communication"}[a]
}

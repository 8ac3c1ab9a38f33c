package valueflow

import "github.com/mfplint/mfplint/internal/flow/source"

// An Op says how a value comes about. [operations] gives the operands and the detail of each.
type Op uint8

// These values are in no block's list of steps.
const (
	Unknown   Op = iota
	Parameter    // of the function, or of a loop body
	Const        // nil or a zero struct if it has no constant
	Fresh        // something that is not nil; its constant, if any, is the length of the array that it stands for
	Phi
	Inherited // a captured variable that no longer changes
	Box       // an interface that holds a value of the target type
	Count     // the length of a map or channel, or a capacity: never negative
	Found     // the ok of a receive, or of a lookup in or step through a map
	Aggregate // a struct; it matters only while the form is built
)

// These steps have a result.
const (
	Binary Op = iota + Aggregate + 1
	Unary
	Convert // between numbers
	Len     // of a string or slice
	Min
	Max
	MakeSlice
	Slice // of a string, a slice, or a Fresh that stands for an array
	Append
	Assert   // x.(target), which may panic
	Asserted // the first result of x.(target) with ok
	TypeTest // the second
	Call     // of a function with a contract
)

// These steps have none.
const (
	Deref Op = iota + Call + 1 // panics or blocks if x is nil
	Index
	ToArray // a slice is converted to an array of the given length, or a pointer to one
	Ranged  // a range loop starts on x, which Node spells; for a map that is still empty, x is 0

	// Survived says that a step has not panicked. It comes at the end of the
	// step's [sharing.Stage], since Go may put the step off until then.
	Survived

	Use         // an error is read, by Node or else by a return statement
	Capture     // a closure gets x
	Watch       // Node has the value x; without one, a statement is at Pos
	Overwritten // memory no longer holds these values; like Watch, only in a watched form

	// These are only in a traced form. Their [Event] says what the operands are.
	Invoke  // a call is made, deferred or started
	Enclose // a closure or method value is made for later
	Derive  // a value is put in an interface or read from a field, for a variable to hold
	Keep    // values are stored out of sight, sent or appended
	Return  // and then the deferred calls run
)

// An operation is what the values with one Op have.
type operation struct {
	name     string
	operands string // one word for each of Args; one in brackets may be nil or left out, and … stands for any number
	detail   detail // an example of the only kind that it can have, if any
}

var operations = [...]operation{
	Unknown:     {"unknown", "", nil},
	Parameter:   {"parameter", "", name("")},
	Const:       {"const", "", literal{}},
	Fresh:       {"fresh", "", literal{}},
	Phi:         {"phi", "…", name("")},
	Inherited:   {"inherited", "", &bequest{}},
	Box:         {"box", "", target{}},
	Count:       {"count", "", nil},
	Found:       {"found", "[map]", nil},
	Aggregate:   {"aggregate", "", nil},
	Binary:      {"binary", "x y", operator(0)},
	Unary:       {"unary", "x", operator(0)},
	Convert:     {"convert", "x", nil},
	Len:         {"len", "x", nil},
	Min:         {"min", "x y", nil},
	Max:         {"max", "x y", nil},
	MakeSlice:   {"makeslice", "length [capacity]", nil},
	Slice:       {"slice", "x [low] [high]", nil},
	Append:      {"append", "slice elements", nil},
	Assert:      {"assert", "x", target{}},
	Asserted:    {"asserted", "x", target{}},
	TypeTest:    {"typetest", "x", target{}},
	Call:        {"call", "…", promises(0)},
	Deref:       {"deref", "x", Access(0)},
	Index:       {"index", "x i", nil},
	ToArray:     {"toarray", "x length", nil},
	Ranged:      {"ranged", "x", nil},
	Survived:    {"survived", "step", nil},
	Use:         {"use", "x", name("")},
	Capture:     {"capture", "x", nil},
	Watch:       {"watch", "[x]", inMemory{}},
	Overwritten: {"overwritten", "…", nil},
	Invoke:      {"invoke", "…", &Event{}},
	Enclose:     {"enclose", "…", &Event{}},
	Derive:      {"derive", "…", &Event{}},
	Keep:        {"keep", "…", &Event{}},
	Return:      {"return", "…", &Event{}},
}

func (op Op) String() string { return operations[op].name }

// IsStep reports whether a value with this operation is in a block's list of steps.
func (op Op) IsStep() bool { return op >= Binary }

// HasResult reports whether a value with this operation can be an operand of the user's code.
func (op Op) HasResult() bool { return op < Deref }

// An Access is an operation that needs its operand not to be nil.
type Access uint8

const (
	Pointer Access = iota
	MapWrite
	FuncCall
	MethodCall
	Close
	DeferredCall  // which panics only when the function returns
	Communication // a send or receive, which blocks for ever
)

func (a Access) describe(*source.Package) string {
	return [...]string{"pointer", "map write", "call", "method call", "close", "deferred call", "communication"}[a]
}

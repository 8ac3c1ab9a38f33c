// Package valueflow turns go/ssa's functions into a small SSA form of its own,
// on which a pass is only a lattice of values and a transfer function.
//
// In this form there is no memory: a load is the value that was last stored or
// loaded, for as long as nothing may have changed it. The body of a range over
// a function is an ordinary loop. Each branch knows its source condition and
// what its edges teach. A constant that differs between builds is unknown.
package valueflow

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"sync"

	"github.com/mfplint/mfplint/internal/contract"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/source"
)

// Funcs returns the form of fn, followed by those of its literals, each after its parent. They are
// built once and must not be changed.
func Funcs(fn *source.Func) []*Func { return plain.Get(fn) }

// Watched is like [Funcs], but the forms have a [Watch] for every expression
// and keep facts about values that are no longer needed.
func Watched(fn *source.Func) []*Func { return watched.Get(fn) }

var (
	plain   = source.NewMemo(func(fn *source.Func) []*Func { return lowerAll(fn, false) })
	watched = source.NewMemo(func(fn *source.Func) []*Func { return lowerAll(fn, true) })
)

// A Func is one function. Block 0 is its entry.
type Func struct {
	Source *source.Func
	Node   ast.Node // *ast.FuncDecl or *ast.FuncLit
	Blocks []*Block
	Flow   *monotone.Graph
	Values []*Value // by ID

	watched    bool
	dominators func() []int
}

func newFunc(fn *source.Func, node ast.Node, watch bool) *Func {
	f := &Func{Source: fn, Node: node, watched: watch}
	f.dominators = sync.OnceValue(func() []int { return f.Flow.Dominators() })
	return f
}

// A Block is a run of values.
type Block struct {
	Index  int
	Phis   []*Value // their operands are in the order of Flow.In
	Values []*Value
	Branch *Branch

	succs []int
	live  monotone.Bits // the values whose facts are needed on entry
}

// A Branch ends a block. Edge 0 is taken if Cond is true, and edge 1 if not.
type Branch struct {
	Cond    *Value
	Expr    ast.Expr // the condition or case, as in varflow.Test; nil if it is not in the source
	Teaches [2][]Fact
}

// A Fact is something that holds on an edge.
type Fact struct {
	X  *Value
	Op token.Token // a comparison of X with Y, or EQL or NEQ for whether X has dynamic type Type
	Y  *Value
	// Type is set in place of Y.
	Type types.Type

	Test *Value // the comparison that it comes from, if any
}

// An Op says how a value comes about. Operands are in Args.
type Op uint8

const (
	Unknown Op = iota
	Const      // Constant, or nil if that is nil
	Fresh      // something that is not nil; Constant is its length, if it has a known one
	Phi
	Inherited // a captured variable that no longer changes; see [Value.Capture]
	Aggregate // a struct; it exists only while the form is built

	Binary    // x Token y
	Unary     // Token x
	Convert   // between numbers
	Len       // of a string or slice
	Count     // the length of a map or channel, or a capacity: never negative
	Min       // x, y
	Max       // x, y
	MakeSlice // length, capacity
	Slice     // x, low, high; either bound may be nil. For an array, x is a Fresh with its length
	Append    // slice, slice
	Box       // an interface that holds a value of type Target
	Assert    // x.(Target), which may panic
	Asserted  // the first result of x.(Target) with ok
	TypeTest  // the second
	Found     // the ok of a receive, or of a lookup in or step through the map x
	Call      // of a function with a Contract

	// These have no result.
	Deref    // panics if x is nil; Access says what is done with it
	Index    // x, i; as for Slice
	Survived // the step x has not panicked; it comes at the end of x's [sharing.Stage], since Go may put x off until then
	Use      // the error x is read; Node is nil for a return statement, whose result it is
	Capture  // a closure gets x
	Watch    // Node has the value x; without one, a statement is at Pos
)

// An Access is an operation that needs its operand not to be nil.
type Access uint8

const (
	Pointer Access = iota
	MapWrite
	FuncCall
	MethodCall
	Close
	DeferredCall // which panics only when the function returns
)

// A Class is what the passes need to know of a type.
type Class uint8

const (
	Other Class = iota // including type parameters, and integer types that differ between builds
	Bool
	Integer
	Float
	String
	SliceClass
	Reference // pointer, map, channel or function
	Interface
)

// A Value is defined once, in Block.
type Value struct {
	ID     int
	Op     Op
	Access Access
	Shape
	Token    token.Token
	Contract contract.Contract
	Args     []*Value
	Constant constant.Value
	Target   types.Type
	Block    *Block
	Pos      token.Pos
	Node     ast.Expr // its first spelling; for a constant, the variable that it was given to
	Name     string   // of the variable that a phi or result stands for

	inMemory bool   // a Watch of something that is loaded or stored
	partner  *Value // the value that is zero when this one is false
	replaced *Value // a phi that turned out to have one value
	variable *variable
	bequest  *bequest
	leaves   []leaf // of an Aggregate
}

// A Shape describes the type of a value.
type Shape struct {
	Class    Class
	Bits     uint8 // of a number; 0 for int, uint and uintptr
	Unsigned bool
}

// Nilable reports whether values of this shape can be compared with nil.
func (s Shape) Nilable() bool { return s.Class >= SliceClass }

var basicShapes = [...]Shape{
	types.Bool: {Class: Bool}, types.String: {Class: String}, types.UnsafePointer: {Class: Reference},
	types.Int: {Integer, 0, false}, types.Int8: {Integer, 8, false}, types.Int16: {Integer, 16, false},
	types.Int32: {Integer, 32, false}, types.Int64: {Integer, 64, false},
	types.Uint: {Integer, 0, true}, types.Uint8: {Integer, 8, true}, types.Uint16: {Integer, 16, true},
	types.Uint32: {Integer, 32, true}, types.Uint64: {Integer, 64, true}, types.Uintptr: {Integer, 0, true},
	types.Float32: {Float, 32, false}, types.Float64: {Float, 64, false},
	types.UntypedBool: {Class: Bool}, types.UntypedString: {Class: String}, types.UntypedInt: {Integer, 0, false},
	types.UntypedRune: {Integer, 32, false}, types.UntypedFloat: {Float, 64, false}, types.UntypedNil: {Class: Reference},
}

// ShapeOf classifies t.
func ShapeOf(t types.Type) Shape {
	switch under := t.Underlying().(type) {
	case *types.Basic:
		return basicShapes[under.Kind()]
	case *types.Slice:
		return Shape{Class: SliceClass}
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return Shape{Class: Reference}
	case *types.Interface:
		if !source.IsTypeParam(t) {
			return Shape{Class: Interface}
		}
	}
	return Shape{}
}

// Capture returns the step in the enclosing function that an Inherited value comes from.
func (v *Value) Capture() *Value { return v.bequest.step }

// IsComparison reports whether v is one of ==, !=, <, <=, > and >=.
func (v *Value) IsComparison() bool { return v.Op == Binary && negations[v.Token] != token.ILLEGAL }

// IsDivision reports whether v is x / y or x % y.
func (v *Value) IsDivision() bool {
	return v.Op == Binary && (v.Token == token.QUO || v.Token == token.REM)
}

var negations = [token.GEQ + 1]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

// Offset returns x and k if v is x + k or x - (-k) for a constant k.
func (v *Value) Offset() (x *Value, k int64, ok bool) {
	if v.Op != Binary || v.Class != Integer || v.Token != token.ADD && v.Token != token.SUB {
		return nil, 0, false
	}
	x, c := v.Args[0], v.Args[1]
	if x.Op == Const && v.Token == token.ADD {
		x, c = c, x
	}
	if c.Op != Const {
		return nil, 0, false
	}
	k, ok = constant.Int64Val(c.Constant)
	if v.Token == token.SUB {
		k = -k
	}
	return x, k, ok && k == int64(int32(k))
}

// Negate returns the comparison that holds when op does not, NaN apart.
func Negate(op token.Token) token.Token { return negations[op] }

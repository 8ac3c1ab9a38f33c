package valueflow

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Value is defined once, in Block. Every exported field means the same for every operation. What only some operations
// have is their detail, which methods such as [Value.Token] return.
type Value struct {
	ID int
	Op Op
	Shape
	Args  []*Value
	Block *Block
	Pos   token.Pos
	Node  ast.Expr // its first spelling; for a constant, the variable that it was given to

	detail detail
}

// A detail is the one thing that an operation has beside its operands.
type detail interface{ describe(*source.Package) string }

// These are the simple details. The method of Value that returns each says which operations have it.
type (
	operator token.Token
	literal  struct{ constant.Value }
	promises struct{ model.Entry }
	name     string
	inMemory struct{} // what is watched is loaded or stored
)

// A target is the type that a value is boxed as or tested for.
type target struct {
	types.Type
	clash *types.Func // see [Value.Clash]
}

// A capture is the value that a variable has for good when a closure captures it.
type capture struct {
	from *Graph
	step *Value // a Capture
}

func (o operator) describe(*source.Package) string   { return token.Token(o).String() }
func (l literal) describe(*source.Package) string    { return l.Value.String() }
func (t target) describe(pkg *source.Package) string { return pkg.TypeText(t.Type) }
func (p promises) describe(*source.Package) string   { return p.String() }
func (n name) describe(*source.Package) string       { return string(n) }
func (inMemory) describe(*source.Package) string     { return "in memory" }
func (b *capture) describe(*source.Package) string   { return "from a " + b.step.Args[0].Op.String() }

// detailOf returns the detail of v, or the zero T if v has a detail of another type, or none.
func detailOf[T detail](v *Value) T {
	d, _ := v.detail.(T)
	return d
}

// Token returns the operator of a [Binary] or [Unary].
func (v *Value) Token() token.Token { return token.Token(detailOf[operator](v)) }

// Constant returns the constant of a [Const] or [Fresh], or nil.
func (v *Value) Constant() constant.Value { return detailOf[literal](v).Value }

// Target returns the type of a [Box], [Assert], [Asserted] or [TypeTest].
func (v *Value) Target() types.Type { return detailOf[target](v).Type }

// Clash returns a method of the operand of an [Assert] or [TypeTest] that the
// target has with another signature, so that no value can pass. Otherwise it returns nil.
func (v *Value) Clash() *types.Func { return detailOf[target](v).clash }

// Model returns what the callee of a [Call] promises.
func (v *Value) Model() model.Entry { return detailOf[promises](v).Entry }

// Access returns what a [Deref] does with its operand.
func (v *Value) Access() Access { return detailOf[Access](v) }

// Name returns the variable that a [Parameter] or [Phi] stands for, or the result that a [Use] returns.
func (v *Value) Name() string { return string(detailOf[name](v)) }

// Capture returns the step that an [Inherited] comes from, and the enclosing function that it is in.
func (v *Value) Capture() (*Value, *Graph) {
	return detailOf[*capture](v).step, detailOf[*capture](v).from
}

// NewOperation returns a step that has an operator and belongs to no function, for testing a domain.
func NewOperation(op Op, operation token.Token, shape Shape, args ...*Value) *Value {
	return &Value{Op: op, Shape: shape, Args: args, detail: operator(operation)}
}

func (v *Value) setConstant(c constant.Value) {
	v.detail = nil
	if c != nil {
		v.detail = literal{c}
	}
}

// Is reports whether the operation of v is one of ops.
func (v *Value) Is(ops ...Op) bool { return slices.Contains(ops, v.Op) }

// IsCondition reports whether the block of v branches on it.
func (v *Value) IsCondition() bool { return v.Block.Branch != nil && v.Block.Branch.Cond == v }

// IsComparison reports whether v is one of ==, !=, <, <=, > and >=.
func (v *Value) IsComparison() bool { return v.Op == Binary && negations[v.Token()] != token.ILLEGAL }

// ComparesConstants reports whether v is a comparison whose operands are both constants.
func (v *Value) ComparesConstants() bool {
	return v.IsComparison() && v.Args[0].Op == Const && v.Args[1].Op == Const
}

// IsWholeSlice reports whether v is x[:].
func (v *Value) IsWholeSlice() bool { return v.Op == Slice && v.Args[1] == nil && v.Args[2] == nil }

// IsShift reports whether v is x << y or x >> y.
func (v *Value) IsShift() bool { return source.IsShift(v.Token()) }

// IsArray reports whether v stands for an array of known length.
func (v *Value) IsArray() bool { return v.Op == Fresh && v.Constant() != nil }

// IsDivision reports whether v is x / y or x % y.
func (v *Value) IsDivision() bool {
	return v.Op == Binary && (v.Token() == token.QUO || v.Token() == token.REM)
}

var negations = [token.GEQ + 1]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL,
	token.LSS: token.GEQ, token.GEQ: token.LSS,
	token.GTR: token.LEQ, token.LEQ: token.GTR,
}

// Offset returns x and k if v is the integer x + k, k + x or x - (-k), for a constant k that fits in 32 bits, and so in
// an int of either width.
func (v *Value) Offset() (x *Value, k int64, ok bool) {
	isSum := v.Token() == token.ADD || v.Token() == token.SUB
	if v.Op != Binary || v.Class != Integer || !isSum {
		return nil, 0, false
	}
	x, c := v.Args[0], v.Args[1]
	if x.Op == Const && v.Token() == token.ADD {
		x, c = c, x
	}
	if c.Op != Const {
		return nil, 0, false
	}
	k, ok = constant.Int64Val(c.Constant())
	if v.Token() == token.SUB {
		k = -k
	}
	return x, k, ok && k == int64(int32(k))
}

// Negate returns the comparison that holds when op does not, NaN apart.
func Negate(op token.Token) token.Token { return negations[op] }

// NilTested returns x if v is x == nil or x != nil, and otherwise nil.
func (v *Value) NilTested() *Value {
	if !v.IsComparison() || !v.Args[0].Nilable() {
		return nil
	}
	if i := slices.IndexFunc(v.Args, (*Value).IsNil); i >= 0 && !v.ComparesConstants() {
		return v.Args[1-i]
	}
	return nil
}

// IsNil reports whether v is the constant nil.
func (v *Value) IsNil() bool { return v.Op == Const && v.Nilable() }

// IsZeroConstant reports whether v is the constant zero of its type.
func (v *Value) IsZeroConstant() bool {
	return v.Op == Const && (v.Constant() == nil || constant.Compare(v.Constant(), token.EQL, zeros[v.Class]))
}

package valueflow

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file finds, by value numbering, the comparisons that repeat an earlier one. The second test here has the
// opposite outcome to the first, whatever a and b are:
//
//	if a < b { return }
//	if a >= b { … }

// A Repeat is an earlier comparison of the same operands, which every path has
// made. It has the same value as the later one, or if Negated the opposite.
type Repeat struct {
	*Value
	Negated bool
}

// Repeat returns the earlier comparison that the comparison v repeats. The Value of the result is nil if there is none.
func (f *Graph) Repeat(v *Value) Repeat { return f.repeats[v] }

// An expression is the key of value numbering: it is equal for values that are computed alike from the same values.
type expression struct {
	op       Op
	operator token.Token
	shape    Shape
	x, y     *Value // the representatives of the operands
	constant string // the exact text of a Const
}

// A numbering is a table for value numbering: it gives the values that are computed alike one representative.
type numbering struct {
	first           map[expression]*Value // the first value seen for each expression, which represents the others
	representatives map[*Value]*Value     // the memo of [numbering.of]
}

// of returns the representative of v.
func (n numbering) of(v *Value) *Value {
	if known := n.representatives[v]; known != nil {
		return known
	}
	key := expression{op: v.Op, operator: v.Token(), shape: v.Shape}
	// Leave out floats, whose products may or may not be fused, and integers whose width depends on a type argument.
	isExact := v.Class != Other && v.Class != Float && v.Least == 0
	switch {
	case v.Op == Const && v.Constant() != nil:
		key.constant = v.Constant().ExactString()
	case v.Op == Const: // nil or a zero struct, for which the shape is the key
	case isExact && v.Is(Len, Convert, Unary):
		key.x = n.of(v.Args[0])
	case isExact && v.Op == Binary:
		key.x, key.y = n.of(v.Args[0]), n.of(v.Args[1])
	default:
		return v
	}
	if n.first[key] == nil {
		n.first[key] = v
	}
	n.representatives[v] = n.first[key]
	return n.first[key]
}

// findRepeats fills f.repeats with each comparison that an equivalent or opposite one dominates.
func (f *Graph) findRepeats() {
	var comparisons []*Value
	for _, index := range f.Flow.Order() {
		for _, v := range f.Blocks[index].Values {
			if v.IsComparison() && v.Args[0].Class != Other && v.Args[1].Class != Other {
				comparisons = append(comparisons, v)
			}
		}
	}
	if len(comparisons) < 2 {
		return
	}
	numbers := numbering{map[expression]*Value{}, map[*Value]*Value{}}
	latest := map[expression]Repeat{} // for each canonical form, the last comparison that repeats no other
	for _, v := range comparisons {
		key, negated := numbers.normalise(v)
		if earlier := latest[key]; earlier.Value != nil && f.Dominates(earlier.Block, v.Block) {
			if f.repeats == nil {
				f.repeats = map[*Value]Repeat{}
			}
			f.repeats[v] = Repeat{earlier.Value, earlier.Negated != negated}
		} else {
			latest[key] = Repeat{v, negated}
		}
	}
}

// normalise returns a canonical form of the comparison v, as far as NaN allows, and whether v is the negation of that
// form.
func (n numbering) normalise(v *Value) (key expression, negated bool) {
	key = expression{op: Binary, operator: v.Token(), x: n.of(v.Args[0]), y: n.of(v.Args[1])}
	if key.x.ID > key.y.ID {
		key.x, key.y = key.y, key.x
		key.operator, _ = source.Mirror(key.operator)
	}
	// Prefer ==, < and > to their negations. For floats, x <= y is not the negation of x > y.
	includesEqual := key.operator == token.LEQ || key.operator == token.GEQ
	negated = key.operator == token.NEQ || includesEqual && key.x.Class != Float
	if negated {
		key.operator = Negate(key.operator)
	}
	return key, negated
}

// ComparesWithItself reports whether v compares a value with itself, and that value cannot be or hold a NaN.
func (v *Value) ComparesWithItself() bool {
	if !v.IsComparison() || v.Args[0] != v.Args[1] {
		return false
	}
	class := v.Args[0].Class
	return class != Other && class != Float && class != Interface
}

package valueflow

import (
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// finish completes a lowered function: it finds the repeated comparisons, the facts that hold on each edge of a branch,
// and the values that are live in each block. The trivial phis must have been removed.
// partners maps the ok of "v, ok := …" and the like to the v that is zero if ok is false.
func (f *Graph) finish(partners map[*Value]*Value) {
	f.findRepeats()
	for _, block := range f.Blocks {
		if b := block.Branch; b != nil {
			room := make([]Fact, 4) // one allocation for both edges, since most have two facts each
			b.Teaches[0] = f.teach(room[:0:2], b.Cond, true, partners)
			b.Teaches[1] = f.teach(room[2:2], b.Cond, false, partners)
		}
	}
	if len(f.Blocks) > 1 && !f.watched { // a watched form keeps facts about dead values too: see [Graph.Carries]
		f.findLive()
	}
}

// removeTrivialPhis removes each phi whose operands are all one value or the phi itself, and replaces its uses with
// that value. It repeats this, since removing one phi can make another trivial.
// It returns a function that gives the replacement of a value, or else the value itself.
func (f *Graph) removeTrivialPhis() (resolved func(*Value) *Value) {
	replaced := map[*Value]*Value{}
	resolved = func(v *Value) *Value {
		for v != nil && v.Op == Phi && replaced[v] != nil {
			v = replaced[v]
		}
		return v
	}
	for changed := true; changed; {
		changed = false
		for _, index := range f.Flow.Order() {
			block := f.Blocks[index]
			block.Phis = slices.DeleteFunc(block.Phis, func(phi *Value) bool {
				var only *Value
				for _, arg := range phi.Args {
					arg = resolved(arg)
					if arg != phi && only != nil && arg != only {
						return false
					} else if arg != phi {
						only = arg
					}
				}
				replaced[phi] = only
				changed = true
				return true
			})
		}
	}
	if len(replaced) == 0 {
		return resolved
	}
	f.resolveEvents(resolved)
	for _, v := range f.Values {
		for i, arg := range v.Args {
			v.Args[i] = resolved(arg)
		}
	}
	for _, block := range f.Blocks {
		if block.Branch != nil {
			block.Branch.Cond = resolved(block.Branch.Cond)
		}
	}
	return resolved
}

// looseConstant returns a constant that is in no block.
func (f *Graph) looseConstant(shape Shape, value constant.Value) *Value {
	v := &Value{ID: len(f.Values), Op: Const, Shape: shape}
	v.setConstant(value)
	f.Values = append(f.Values, v)
	return v
}

// These constants belong to no function, so they have no ID. They serve only as the Y of a [Fact].
var (
	trueValue  = &Value{ID: -1, Op: Const, Shape: Shape{Class: Bool}, detail: literal{constant.MakeBool(true)}}
	falseValue = &Value{ID: -1, Op: Const, Shape: Shape{Class: Bool}, detail: literal{constant.MakeBool(false)}}
)

// zeros holds the zero value of each [Class]. It is nil for the classes whose zero is nil.
var zeros = [...]constant.Value{
	Bool:      constant.MakeBool(false),
	Integer:   constant.MakeInt64(0),
	Float:     constant.MakeInt64(0),
	String:    constant.MakeString(""),
	Interface: nil,
}

// Is returns the fact that the boolean v has the given value.
func Is(v *Value, truth bool) Fact {
	if truth {
		return Fact{X: v, Op: token.EQL, Y: trueValue}
	}
	return Fact{X: v, Op: token.EQL, Y: falseValue}
}

// IsZero returns the fact "v op zero", where op is EQL or NEQ. The class of v must not be Other.
func IsZero(v *Value, op token.Token) Fact {
	zero := &Value{ID: -1, Op: Const, Shape: v.Shape}
	zero.setConstant(zeros[v.Class])
	return Fact{X: v, Op: op, Y: zero}
}

// teach appends to facts those that follow from cond having the given truth value. partners is as for [Graph.finish].
func (f *Graph) teach(facts []Fact, cond *Value, truth bool, partners map[*Value]*Value) []Fact {
	facts = append(facts, Is(cond, truth))
	if zero := partners[cond]; zero != nil && zero.Class != Other && !truth {
		facts = append(facts, Fact{X: zero, Op: token.EQL, Y: f.looseConstant(zero.Shape, zeros[zero.Class])})
	}
	switch {
	case cond.Op == Unary: // on a boolean, that can only be !
		return f.teach(facts, cond.Args[0], !truth, partners)
	case cond.Op == Found && truth:
		// A map that has an entry is not nil.
		if len(cond.Args) > 0 && cond.Args[0].Nilable() {
			facts = append(facts, Fact{X: cond.Args[0], Op: token.NEQ, Y: f.looseConstant(cond.Args[0].Shape, nil)})
		}
	case cond.Op == TypeTest && truth:
		facts = append(facts, Fact{X: cond.Args[0], Op: token.EQL, Type: cond.Target()})
		// A successful assertion to an interface type gives a value that is not nil.
		if result := partners[cond]; result != nil && result.Class == Interface {
			facts = append(facts, Fact{X: result, Op: token.NEQ, Y: f.looseConstant(result.Shape, nil)})
		}
	case cond.Op == TypeTest:
		facts = append(facts, Fact{X: cond.Args[0], Op: token.NEQ, Type: cond.Target()})
	case cond.IsComparison():
		x := cond.Args[0]
		op := cond.Token()
		y := cond.Args[1]
		if !truth {
			op = negations[op]
		}
		if earlier := f.repeats[cond]; earlier.Value != nil {
			facts = append(facts, Is(earlier.Value, truth != earlier.Negated))
		}
		// With a NaN, the opposite of < is not >=.
		mayBeUnordered := x.Class == Float && !truth && !source.IsEquality(op)
		if x.Class != Other && y.Class != Other && !mayBeUnordered {
			facts = append(facts, Fact{X: x, Op: op, Y: y, Test: cond})
		}
		// A comparison such as x == false tells the value of x, and so all that follows from that.
		if x.Class == Bool && y.Op == Const {
			return f.teach(facts, x, constant.BoolVal(y.Constant()) == (op == token.EQL), partners)
		}
	}
	return facts
}

// findLive is a liveness analysis. It sets [Block.live] by walking back from each use of a value to its definition,
// and removes the dead phis. Facts about dead values are dropped on each edge, which keeps states small, and lets no
// fact outlive the iteration of a loop that defined its value.
func (f *Graph) findLive() {
	words := len(monotone.NewBits(len(f.Values)))
	sets := make(monotone.Bits, words*len(f.Blocks))
	for i, block := range f.Blocks {
		block.live = sets[i*words : (i+1)*words]
	}
	var phis []*Value // the live phis whose operands have yet to be marked
	var stack []*Block
	var use func(v *Value, at *Block)
	use = func(v *Value, at *Block) {
		if v == nil || !v.mayHaveFacts() {
			return
		}
		if v.Op == Phi && !v.Block.live.Has(v.ID) {
			v.Block.live.Add(v.ID)
			phis = append(phis, v)
		}
		for stack = append(stack, at); len(stack) > 0; {
			block := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if block == v.Block || block.live.Has(v.ID) {
				continue
			}
			block.live.Add(v.ID)
			for _, e := range f.Flow.In(block.Index) {
				stack = append(stack, f.Blocks[e.From])
			}
		}
		// The facts about len(x) and x + k are derived from those about x, so x must stay live with them.
		if x, _, ok := v.Offset(); ok && x.Op != Binary {
			use(x, at)
		} else if v.Op == Len {
			use(v.Args[0], at)
		}
	}
	for _, index := range f.Flow.Order() {
		block := f.Blocks[index]
		for _, v := range block.Values {
			for _, arg := range v.Args {
				use(arg, block)
			}
			if len(f.repeats) > 0 {
				use(f.repeats[v].Value, block)
			}
		}
		if block.Branch != nil {
			for _, fact := range block.Branch.Teaches[0] {
				use(fact.X, block)
				use(fact.Y, block)
			}
		}
	}
	// An operand of a phi is used at the end of its predecessor, and only if the phi itself is live.
	for len(phis) > 0 {
		phi := phis[len(phis)-1]
		phis = phis[:len(phis)-1]
		for i, e := range f.Flow.In(phi.Block.Index) {
			if f.Flow.Reachable(e.From) {
				use(phi.Args[i], f.Blocks[e.From])
			}
		}
	}
	for _, block := range f.Blocks {
		block.Phis = slices.DeleteFunc(block.Phis, func(phi *Value) bool { return !block.live.Has(phi.ID) })
	}
}

// mayHaveFacts reports whether a state can know more of v than its definition says.
// A constant and a Fresh pointer are known in full, while a Fresh that stands for an array may have a length to learn.
func (v *Value) mayHaveFacts() bool {
	isSettled := v.Op == Const || v.Op == Fresh && v.Class != SliceClass
	return !isSettled && v.Class != Other
}

// Carries reports whether a fact about v is kept on entry to block, before its phis are set.
func (f *Graph) Carries(v *Value, block *Block) bool {
	if v.Block == block {
		return false
	}
	if f.watched {
		return v.Block != nil && f.Dominates(v.Block, block)
	}
	return block.live.Has(v.ID)
}

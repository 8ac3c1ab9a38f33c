package valueflow

import (
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// finish tidies a function that has been lowered, and works out what its edges teach and carry. Its trivial phis must be gone.
func (f *Graph) finish(partners map[*Value]*Value) {
	f.findRepeats()
	for _, block := range f.Blocks {
		if b := block.Branch; b != nil {
			room := make([]Fact, 4) // most teach two each way
			b.Teaches = [2][]Fact{f.teach(room[:0:2], b.Cond, true, partners), f.teach(room[2:2], b.Cond, false, partners)}
		}
	}
	if len(f.Blocks) > 1 && !f.watched {
		f.findLive()
	}
}

// removeTrivialPhis replaces each group of phis that only pass one value round.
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

var (
	trueValue  = &Value{ID: -1, Op: Const, Shape: Shape{Class: Bool}, detail: literal{constant.MakeBool(true)}}
	falseValue = &Value{ID: -1, Op: Const, Shape: Shape{Class: Bool}, detail: literal{constant.MakeBool(false)}}
)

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

// IsZero returns the fact that v is the zero value, or with NEQ that it is not. v must have a class.
func IsZero(v *Value, op token.Token) Fact {
	zero := &Value{ID: -1, Op: Const, Shape: v.Shape}
	zero.setConstant(zeros[v.Class])
	return Fact{X: v, Op: op, Y: zero}
}

// teach appends what follows from cond having the given truth value.
func (f *Graph) teach(facts []Fact, cond *Value, truth bool, partners map[*Value]*Value) []Fact {
	facts = append(facts, Is(cond, truth))
	if zero := partners[cond]; zero != nil && zero.Class != Other && !truth {
		facts = append(facts, Fact{X: zero, Op: token.EQL, Y: f.looseConstant(zero.Shape, zeros[zero.Class])})
	}
	switch {
	case cond.Op == Unary:
		return f.teach(facts, cond.Args[0], !truth, partners)
	case cond.Op == Found && truth:
		if len(cond.Args) > 0 && cond.Args[0].Nilable() {
			facts = append(facts, Fact{X: cond.Args[0], Op: token.NEQ, Y: f.looseConstant(cond.Args[0].Shape, nil)})
		}
	case cond.Op == TypeTest && truth:
		facts = append(facts, Fact{X: cond.Args[0], Op: token.EQL, Type: cond.Target()})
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
		if x.Class == Bool && y.Op == Const {
			return f.teach(facts, x, constant.BoolVal(y.Constant()) == (op == token.EQL), partners)
		}
	}
	return facts
}

// findLive marks, walking up from each use, the blocks on entry to which a
// value is still needed. Facts about the others are dropped, which keeps states
// small, and lets no fact outlive the round of a loop that defined its value.
func (f *Graph) findLive() {
	words := len(monotone.NewBits(len(f.Values)))
	sets := make(monotone.Bits, words*len(f.Blocks))
	for i, block := range f.Blocks {
		block.live = sets[i*words : (i+1)*words]
	}
	var phis []*Value // those that are needed, and whose operands have not been marked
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
		// A length, and a value at a fixed distance from another, are known through that one.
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

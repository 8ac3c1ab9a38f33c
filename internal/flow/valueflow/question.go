package valueflow

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Question is a condition that several branches of a trace test, such as x.ready in two if statements.
// The search for a witness uses it to reject a path that takes one of them one way and another the opposite way.
type Question struct {
	Number  int  // the same for all the branches that ask it
	Negated bool // this branch asks the opposite

	// Equals spells the constant c if a question that is not Exact has the form x == c. Number then depends only on x,
	// so that the cases of two switches on x exclude one another.
	Equals string

	// Exact is set if the answer follows from the operands. Otherwise it comes from calls or memory: nothing proves
	// that it is the same each time, but whoever reads the code expects that.
	Exact bool

	// Operands are the values that it is about. Once any has been defined again, as in a loop, it is a new question.
	Operands []*Value
}

// Questions returns the questions that the branch at the end of block shares with some other branch.
// They are found when this is first called, which only the search for a witness does.
func (t *Trace) Questions(block *Block) []Question { return t.questions()[block] }

// A questioner finds the questions of a trace, from what its lowering has left.
type questioner struct {
	*layout
	graph    *Graph
	values   map[ssa.Value]*Value // what each go/ssa value has been lowered to
	resolved func(*Value) *Value  // gives the value that has replaced a trivial phi, or else its argument

	// [questioner.spell] accumulates these for one condition.
	operands []*Value // the values at its leaves
	rereads  bool     // it has a call or a load in it
}

// A questionKey is equal for equal questions: one of its fields is set.
type questionKey struct {
	exact    expression // for an Exact question, its value number
	spelling string     // for any other, the text from [questioner.spellCondition]
}

// find returns the questions of each block. A branch can ask two: an exact one, by the values that it compares, and one
// by the way that its condition is written.
func (q *questioner) find() map[*Block][]Question {
	byBlock := map[*Block][]Question{}
	numbers := map[questionKey]int{}
	askers := map[int]int{} // how many branches ask each question, by its number
	ask := func(block *Block, key questionKey, question Question) {
		if _, isKnown := numbers[key]; !isKnown {
			numbers[key] = len(numbers)
		}
		question.Number = numbers[key]
		askers[question.Number]++
		byBlock[block] = append(byBlock[block], question)
	}
	exact := numbering{map[expression]*Value{}, map[*Value]*Value{}}
	for _, index := range q.graph.Flow.Order() {
		block := q.graph.Blocks[index]
		if block.Branch == nil {
			continue
		}
		if cond := block.Branch.Cond; cond.IsComparison() {
			key, negated := exact.normalise(cond)
			ask(block, questionKey{exact: key}, Question{Negated: negated, Exact: true, Operands: cond.Args})
		}
		instrs := q.segments[index].instrs
		q.operands = nil
		q.rereads = false
		spelling, question := q.spellCondition(instrs[len(instrs)-1].(*ssa.If).Cond)
		question.Operands = q.operands
		// Without a call or load, the condition is a matter of values alone, which the exact question and the facts
		// cover.
		if q.rereads && block.Branch.Expr != nil {
			ask(block, questionKey{spelling: spelling}, question)
		}
	}
	isAskedOnce := func(question Question) bool { return askers[question.Number] < 2 }
	for block, questions := range byBlock {
		byBlock[block] = slices.DeleteFunc(questions, isAskedOnce)
	}
	return byBlock
}

// spellCondition returns a text that is the same for cond and for its negation. The question tells those apart:
// only its Negated and Equals are set.
func (q *questioner) spellCondition(cond ssa.Value) (spelling string, question Question) {
	switch x := cond.(type) {
	case *ssa.UnOp:
		if x.Op == token.NOT {
			spelling, question = q.spellCondition(x.X)
			question.Negated = !question.Negated
			return spelling, question
		}
	case *ssa.BinOp:
		op := x.Op
		question.Negated = op == token.NEQ || op == token.LEQ || op == token.GEQ
		if question.Negated {
			op = Negate(op)
		}
		spelling = q.spell(x.X, 1, false) + op.String()
		if constant, ok := x.Y.(*ssa.Const); ok && op == token.EQL {
			question.Equals = q.spell(constant, 1, false)
			return spelling, question
		}
		return spelling + q.spell(x.Y, 1, false), question
	}
	return q.spell(cond, 0, false), question
}

// deepestQuestion bounds how far [questioner.spell] looks into a value.
const deepestQuestion = 12

// spell returns a text that is equal for values which are computed in the same way from the same operands, and adds to
// q.operands and q.rereads. depth is how far x lies below the condition. inReread says that x is, at some depth, an
// operand of a call or load. A variable in memory is then spelled by its address and not by its value, since a call in
// between may have made the trace forget that value.
func (q *questioner) spell(x ssa.Value, depth int, inReread bool) string {
	// parts spells an operation of some kind. rereads says that it is a call, or reads a field, an element or memory.
	parts := func(kind string, rereads bool, operands ...ssa.Value) string {
		q.rereads = q.rereads || rereads
		words := []string{kind}
		for _, operand := range operands {
			words = append(words, q.spell(operand, depth+1, inReread || rereads))
		}
		return "(" + strings.Join(words, " ") + ")"
	}
	x = q.resolve(x)
	if depth < deepestQuestion {
		switch x := x.(type) {
		case *ssa.Const:
			if x.Value == nil {
				return "nil"
			}
			return x.Value.ExactString()
		case *ssa.Global, *ssa.Function, *ssa.Builtin:
			return x.String()
		case *ssa.BinOp:
			return parts(x.Op.String(), false, x.X, x.Y)
		case *ssa.Convert:
			return parts(x.Type().String(), false, x.X)
		case *ssa.ChangeType:
			return parts("", false, x.X)
		case *ssa.MakeInterface:
			return parts("", false, x.X)
		case *ssa.Field:
			return parts(fmt.Sprint(".", x.Field), true, x.X)
		case *ssa.FieldAddr:
			return parts(fmt.Sprint(".", x.Field), true, x.X)
		case *ssa.Index:
			return parts("[]", true, x.X, x.Index)
		case *ssa.IndexAddr:
			return parts("[]", true, x.X, x.Index)
		case *ssa.Lookup:
			return parts("[]", true, x.X, x.Index)
		case *ssa.UnOp:
			if x.Op != token.ARROW && (inReread || !isVariableAddress(q.resolve(x.X))) {
				return parts(x.Op.String(), x.Op == token.MUL, x.X)
			}
		case *ssa.Call:
			if asksAgain(x) {
				return parts(methodName(x), true, append([]ssa.Value{x.Call.Value}, spread(x.Call.Args)...)...)
			}
		}
	}
	if v := q.resolved(q.values[x]); v != nil {
		q.operands = append(q.operands, v)
		return fmt.Sprint("v", v.ID)
	}
	return fmt.Sprintf("%p", x) // nothing else has used it, so it equals no other
}

func isVariableAddress(x ssa.Value) bool {
	switch x.(type) {
	case *ssa.Alloc, *ssa.FreeVar:
		return true
	}
	return false
}

// methodName returns the method that a call through an interface names, and is otherwise empty.
func methodName(call *ssa.Call) string {
	if call.Call.IsInvoke() {
		return call.Call.Method.Name()
	}
	return ""
}

// asksAgain reports whether a call seems to be a query, which gives the same answer when it is repeated: its result is
// a boolean, or goes straight into the condition. Any other result that is assigned to a variable, such as an error or
// the next token, is likely to differ from call to call.
func asksAgain(call *ssa.Call) bool {
	isNamed := slices.ContainsFunc(*call.Referrers(), func(user ssa.Instruction) bool {
		ref, ok := user.(*ssa.DebugRef)
		if !ok {
			return false
		}
		_, isName := ref.Expr.(*ast.Ident)
		return isName
	})
	return !isNamed || source.IsBasic(call.Type(), types.IsBoolean)
}

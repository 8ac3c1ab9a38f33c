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

// A Question is something that several branches of a trace ask.
type Question struct {
	Number  int  // the same for all the branches that ask it
	Negated bool // this branch asks the opposite

	// Equals is set if the question is whether something equals a constant, and tells which. Number is then that of the
	// thing, so that the cases of two switches on it exclude one another.
	Equals string

	// Exact is set if the answer follows from the operands. Otherwise it comes from calls or memory: nothing proves that
	// it is the same each time, but whoever reads the code expects that.
	Exact bool

	// Operands are the values that it is about. Once any has been defined again, as in a loop, it is a new question.
	Operands []*Value
}

// Questions returns what the branch that ends block asks and some other branch does too.
// They are found when this is first called, which only the search for a witness does.
func (t *Trace) Questions(block *Block) []Question { return t.questions()[block] }

// A questioner finds the questions of a trace, from what its lowering has left.
type questioner struct {
	*layout
	graph    *Graph
	values   map[ssa.Value]*Value
	resolved func(*Value) *Value // see [Graph.removeTrivialPhis]

	operands []*Value // of the condition that is being spelled
	rereads  bool     // that condition has a call or a load in it
}

// A questionKey is equal for equal questions: one of its fields is set.
type questionKey struct {
	exact    expression
	spelling string
}

func (q *questioner) find() map[*Block][]Question {
	byBlock := map[*Block][]Question{}
	numbers := map[questionKey]int{}
	askers := map[int]int{}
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
		q.operands, q.rereads = nil, false
		spelling, question := q.spellCondition(instrs[len(instrs)-1].(*ssa.If).Cond)
		question.Operands = q.operands
		if q.rereads && block.Branch.Expr != nil {
			ask(block, questionKey{spelling: spelling}, question)
		}
	}
	for block, questions := range byBlock {
		byBlock[block] = slices.DeleteFunc(questions, func(question Question) bool { return askers[question.Number] < 2 })
	}
	return byBlock
}

// spellCondition spells a condition and its opposite alike. The question has only its Negated and Equals set.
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

// spell returns a text that is equal for values which are got in the same way from the same operands.
// inReread is set below a call or load. A variable in memory is then taken for its address, since a call may have made
// the trace forget its value.
func (q *questioner) spell(x ssa.Value, depth int, inReread bool) string {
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

// asksAgain reports whether a call seems to be a query, which has the same answer when it is made again: its result is a
// boolean, or goes straight into the condition. Any other result that gets a name, such as an error or the next token,
// is more likely to be news.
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

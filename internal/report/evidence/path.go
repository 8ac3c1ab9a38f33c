package evidence

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
)

// This file words a witness: the path to a fault, and its turns, the branches that it takes.

// maxTurns is how many branches a message names. The related positions have them all.
const maxTurns = 3

// Path sets the witness of d, and links origin, under the given note, and then each deciding branch. It returns the
// words for the line of origin.
func Path(d report.Draft, w *paths.Witness, origin ast.Node, note string) (line string) {
	d.Witness = w
	line = d.Cite(note, origin)
	for _, turn := range w.Turns {
		if turn.Expr != origin {
			d.Cite(turnText(w.Trace, turn), turn.Expr)
		}
	}
	return line
}

// listTurns returns a list of the last few turns, each with its line.
func listTurns(w *paths.Witness, turns []paths.Turn) string {
	var clauses []string
	for _, turn := range turns[max(len(turns)-maxTurns, 0):] {
		line := w.Trace.Source.Pkg.Line(turn.Expr.Pos())
		clauses = append(clauses, fmt.Sprintf("%s (line %d)", turnText(w.Trace, turn), line))
	}
	return report.List(clauses, "and")
}

// When returns a phrase for the turns of w, such as " when ok is false (line 4)", or "" if there are none to name. It
// omits each err != nil that is false, unless that test is about the subject of the check. Getting past the error
// checks is the ordinary course, and tells a reader nothing.
func When(w *paths.Witness) string {
	turns := slices.DeleteFunc(slices.Clone(w.Turns), func(turn paths.Turn) bool {
		comparison, ok := turn.Expr.(*ast.BinaryExpr)
		findsEqual := ok && comparison.Op == token.NEQ && !turn.Holds
		findsNoError := findsEqual && source.IsError(w.Trace.Source.Pkg.Info.TypeOf(comparison.X))
		return findsNoError && turn.Cond.NilTested() != nil && !turn.OnSubject
	})
	if len(turns) == 0 {
		return ""
	}
	return " when " + listTurns(w, turns)
}

// turnText returns a clause such as "ok is false" or "case 1 matches".
func turnText(f *valueflow.Trace, turn paths.Turn) string {
	text := Brief(turn.Expr)
	isCase := tagOf(f.Graph, turn.Expr) != nil
	switch {
	case isCase && turn.Holds:
		return "case " + text + " matches"
	case isCase:
		return "case " + text + " does not match"
	}
	return fmt.Sprintf("%s is %t", text, turn.Holds)
}

// Brief returns the text of e, cut short if it is long.
func Brief(e ast.Expr) string {
	const longest = 48
	text := []rune(source.Text(e))
	if len(text) > longest {
		return string(text[:longest-1]) + "…"
	}
	return string(text)
}

// Step returns the source of the step v of a trace. For an implicit return, that is the closing brace of the function.
func Step(f *valueflow.Trace, v *valueflow.Value) ast.Node {
	if !v.Pos.IsValid() {
		return report.At(f.Node.End() - 1)
	}
	n := f.Operation(v)
	if n != nil {
		return n
	}
	return report.At(v.Pos)
}

// Callee names what the step v calls, as the source spells it but without a long receiver.
func Callee(f *valueflow.Trace, v *valueflow.Value) string {
	const longest = 24
	call, ok := Step(f, v).(*ast.CallExpr)
	if ok && source.CalleeName(call) == nil && v.Event().Literal != nil {
		return "the function literal"
	}
	if !ok {
		return cmp.Or(v.Event().Name(), "the call")
	}
	text := source.Text(call.Fun)
	if len(text) <= longest {
		return text
	}
	name := source.CalleeName(call)
	if name != nil {
		return name.Name
	}
	return "the call"
}

// Result names the i'th result of the step v: by the variable that gets it, or else as the result of the callee.
func Result(f *valueflow.Trace, v *valueflow.Value, i int) string {
	call := Step(f, v)
	if _, isCall := call.(*ast.CallExpr); isCall {
		targets := varflow.Targets(f.Source.Ancestors(call)[0])
		if len(targets) == len(v.Event().Results) {
			return source.Text(targets[i])
		}
	}
	return "the result of " + Callee(f, v)
}

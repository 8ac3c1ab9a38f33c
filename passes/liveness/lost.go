package liveness

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
)

// reportLost reports lostwrite for the dead writes in lost, each of which sets a part of a variable:
//
//	for _, a := range accounts {
//		a.Name = name // a is a copy
//		a.Open = true
//	}
//
// Consecutive writes to one variable share the finding of the first. The later ones are marked as idioms, so that only
// -strict reports them separately.
func reportLost(r *report.Reporter, g *varflow.Graph, lost []varflow.Point, idioms idioms) {
	slices.SortFunc(lost, func(a, b varflow.Point) int {
		return cmp.Compare(g.Op(a.Block, a.Step).Node.Pos(), g.Op(b.Block, b.Step).Node.Pos())
	})
	// A run is a sequence of consecutive lost writes to one variable.
	type run struct {
		first report.Draft
		last  *varflow.Op
		more  []ast.Node // the targets of the writes after the first
	}
	var runs []*run
	for _, at := range lost {
		op := g.Op(at.Block, at.Step)
		next := replacements(g, at)
		idiom := idioms.has(op)
		// A write that is overwritten has a message of its own, and so is no part of a run.
		canJoin := len(next) == 0 && !idiom
		n := len(runs)
		if canJoin && n > 0 && continues(g.Func, runs[n-1].last, op) {
			runs[n-1].last = op
			runs[n-1].more = append(runs[n-1].more, op.Node)
			idiom = true
			canJoin = false
		}
		if r.Skips(idiom) {
			continue
		}
		d := r.Add("lostwrite", op.Node)
		d.Idiom = idiom
		part := source.Text(op.Assign.Target)
		if len(next) > 0 {
			d.Say("%s", overwritten(d, g, part, next))
		} else {
			d.Say("%s is never read after this write, which %s", part, changesOnly(d, op))
		}
		if canJoin {
			runs = append(runs, &run{first: d, last: op})
		}
	}
	for _, run := range runs {
		d := run.first
		more := slices.DeleteFunc(run.more, d.IsOnOwnLine)
		if len(more) > 0 {
			d.Say("%s; the same goes for %s", d.Message, d.Cite("this write is lost too", more...))
		}
	}
}

// replacements returns the writes that can be the next to replace the value written at the given point. It omits those
// that only show a loop going round: that write itself, and a declaration from a multi-valued expression, such as a
// range clause.
func replacements(g *varflow.Graph, at varflow.Point) []varflow.Point {
	return slices.DeleteFunc(overwrites(g, at), func(other varflow.Point) bool {
		a := g.Op(other.Block, other.Step).Assign
		return other == at || a.From != nil && a.Declares
	})
}

// continues reports whether op writes the same variable as previous, in the same statement or the next.
func continues(fn *source.Func, previous, op *varflow.Op) bool {
	before := statementsBefore(fn, op.Assign.Stmt)
	isNext := len(before) > 0 && before[len(before)-1] == previous.Assign.Stmt
	return previous.Place.Var == op.Place.Var && (isNext || previous.Assign.Stmt == op.Assign.Stmt)
}

// changesOnly returns a phrase for the effect of op, a write to a part of a variable. For an append the phrase speaks
// only of the length, since the append may also write to an array that others share.
func changesOnly(d report.Draft, op *varflow.Op) string {
	if op.Assign.Appends {
		return "keeps the new length only in " + describeCopy(d, op.Place.Var.Obj)
	}
	return "changes only " + describeCopy(d, op.Place.Var.Obj)
}

// describeCopy returns a phrase that names obj as a local copy, and cites its declaration.
func describeCopy(d report.Draft, obj *types.Var) string {
	line := d.Cite(obj.Name()+" is declared here", report.NameOf(obj))
	switch obj.Kind() {
	case types.RecvVar:
		return "the method's copy of its receiver (" + line + ")"
	case types.ParamVar:
		return "the function's copy of the argument (" + line + ")"
	}
	return "the local variable " + obj.Name() + " (" + line + ")"
}

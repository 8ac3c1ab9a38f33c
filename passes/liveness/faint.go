package liveness

import (
	"go/ast"
	"maps"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/report"
)

// reportFaint reports faint variables: each group of variables whose values flow only into one another.
//
//	for _, host := range hosts {
//		down = append(down, host) // nothing else reads down
//	}
//
// dead holds the writes that ordinary liveness finds unread.
func reportFaint(r *report.Reporter, g *varflow.Graph, dead []varflow.Point) {
	if !mayFeedItself(g) {
		return
	}
	isDead := map[varflow.Point]bool{}
	hasDeadStore := map[*varflow.Var]bool{}
	for _, at := range dead {
		op := g.Op(at.Block, at.Step)
		if op.Kind == varflow.Write {
			isDead[at] = true
			if op.Assign.Cause == varflow.Assigned && !isPlaceholder(g.Func.Pkg, op) {
				hasDeadStore[op.Place.Var] = true
			}
		}
	}
	// Collect the writes that strong liveness finds useless. A variable that has a dead store is left to reportDead.
	owns := ownsContents(g)
	feeds := map[*varflow.Var][]*varflow.Var{} // from each variable to those that are computed from it
	var updates []*varflow.Op
	for _, at := range unread(g, stronglyLive(g, owns)) {
		op := g.Op(at.Block, at.Step)
		if showsElsewhere(op, owns) {
			continue
		}
		for _, from := range op.Assign.Sources {
			feeds[from.Var] = append(feeds[from.Var], op.Place.Var)
		}
		if !isDead[at] && !hasDeadStore[op.Place.Var] && len(op.Assign.Sources) > 0 {
			updates = append(updates, op)
		}
	}
	slices.SortFunc(updates, func(a, b *varflow.Op) int { return int(a.Node.Pos() - b.Node.Pos()) })

	// Code that is switched off, as by t.Skip, still needs the variables that it reads.
	switchedOff := readByUnreachableCode(g)
	reported := map[*varflow.Var]bool{}
	for _, op := range updates {
		v := op.Place.Var
		fillsNil := op.Kind == varflow.Fill && !isMade(g, v)
		if fillsNil || reported[v] || switchedOff[v] {
			continue
		}
		// Report only a closed cycle. A variable that also feeds another group is useless only because that group is.
		group := fedBy(feeds, v)
		neverFeedsV := func(w *varflow.Var) bool { return !fedBy(feeds, w)[v] }
		closed := !slices.ContainsFunc(slices.Collect(maps.Keys(group)), neverFeedsV)
		comesBack := func(p *varflow.Place) bool { return group[p.Var] && (p.Var != v || p.Overlaps(op.Place)) }
		if !closed || !slices.ContainsFunc(op.Assign.Sources, comesBack) {
			continue
		}
		maps.Copy(reported, group)
		idiom := isMeasured(g.Func, op)
		if !r.Skips(idiom) {
			faint(r, g, op, group).Idiom = idiom
		}
	}
}

// mayFeedItself reports whether solving for strong liveness could find anything new in g. Without a loop or a
// container, a useless chain of updates ends in a dead store, which ordinary liveness finds.
func mayFeedItself(g *varflow.Graph) bool {
	loops := false
	for _, block := range g.Flow.Order() {
		loops = loops || slices.ContainsFunc(g.Flow.Out(block), g.Flow.Retreats)
	}
	for _, op := range g.Ops() {
		updates := op.Kind == varflow.Write && len(op.Assign.Sources) > 0 && !op.Assign.Declares
		if op.Kind == varflow.Fill || loops && updates {
			return true
		}
	}
	return false
}

// isMeasured reports whether op is in a benchmark, or is a test's write to a variable named like "sink". Such work is
// done only to be measured.
func isMeasured(fn *source.Func, op *varflow.Op) bool {
	return fn.IsBenchmark() || fn.File.Test && strings.Contains(strings.ToLower(op.Place.String()), "sink")
}

// isMade reports whether v is ever assigned an expression other than nil. If not, filling v panics, which is for
// nilflow to report.
func isMade(g *varflow.Graph, v *varflow.Var) bool {
	for _, op := range g.Ops() {
		value := op.Value(v.Obj)
		if value != nil && !g.Func.Pkg.IsNil(value) {
			return true
		}
	}
	return false
}

// fedBy returns the variables that the value of v flows into, directly or through others.
func fedBy(feeds map[*varflow.Var][]*varflow.Var, v *varflow.Var) map[*varflow.Var]bool {
	reached := map[*varflow.Var]bool{}
	for queue := slices.Clone(feeds[v]); len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]] = true
			queue = append(queue, feeds[queue[0]]...)
		}
	}
	return reached
}

// faint makes the finding for op, a useless update of a variable in group. It is a lostwrite if op sets only a part of
// the variable, and otherwise a faintvar.
func faint(r *report.Reporter, g *varflow.Graph, op *varflow.Op, group map[*varflow.Var]bool) report.Draft {
	obj := op.Place.Var.Obj
	if !op.Place.IsVar() || op.Assign.Weak {
		d := r.Add("lostwrite", op.Node)
		d.Say("%s is read only to update itself, which %s", source.Text(op.Assign.Target), changesOnly(d, op))
		return d
	}
	// This is p.f = x, where p points to a struct that the function has made.
	if _, isField := op.Node.(*ast.SelectorExpr); isField {
		d := r.Add("lostwrite", op.Node)
		declared := d.Cite(obj.Name()+" is declared here", report.NameOf(obj))
		d.Say("%s is never read: nothing uses the value that %s gets at %s",
			source.Text(op.Assign.Target), obj.Name(), declared)
		return d
	}
	var others []string
	for w := range group {
		if w != op.Place.Var {
			others = append(others, w.Obj.Name())
		}
	}
	slices.Sort(others)
	d := r.Add("faintvar", op.Node)
	d.About = obj
	declared := d.Cite(obj.Name()+" is declared here", report.NameOf(obj))
	when := ""
	if hasOtherUse(g, group) {
		when = "from here on, "
	}
	switch {
	case (op.Kind == varflow.Fill || op.Assign.Appends) && when != "":
		d.Say("%s (%s) is filled here, but nothing reads what it holds afterwards", obj.Name(), declared)
	case op.Kind == varflow.Fill || op.Assign.Appends:
		d.Say("%s (%s) is filled here, but nothing ever reads what it holds", obj.Name(), declared)
	case others != nil:
		d.Say("%s%s (%s) and %s are used only to update each other: nothing else reads these values",
			when, obj.Name(), declared, report.List(others, "and"))
	default:
		d.Say("%s%s (%s) is used only to update itself: nothing else reads this value", when, obj.Name(), declared)
	}
	return d
}

// hasOtherUse reports whether a variable in group has a read that does more than feed an assignment. Such a read sees
// other values than the useless ones, so the message must not say "never".
func hasOtherUse(g *varflow.Graph, group map[*varflow.Var]bool) bool {
	for _, op := range g.Ops() {
		if op.Kind == varflow.Read && group[op.Place.Var] && !op.Feeds {
			return true
		}
	}
	return false
}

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

// reportFaint reports each group of variables that feed only one another.
func reportFaint(r *report.Reporter, g *varflow.Graph, dead []varflow.Point) {
	if !mayFeedItself(g) {
		return
	}
	isDead := map[varflow.Point]bool{}
	hasDeadStore := map[*varflow.Var]bool{}
	for _, at := range dead {
		if op := g.Op(at.Block, at.Step); op.Kind == varflow.Write {
			isDead[at] = true
			hasDeadStore[op.Place.Var] = hasDeadStore[op.Place.Var] || op.Assign.Cause == varflow.Assigned && !isPlaceholder(g.Func.Pkg, op)
		}
	}
	owns := ownership(g)
	feeds := map[*varflow.Var][]*varflow.Var{}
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

	switchedOff := readOnlyWhenUnreachable(g)
	reported := map[*varflow.Var]bool{}
	for _, op := range updates {
		v := op.Place.Var
		fillsNil := op.Kind == varflow.Fill && !isMade(g, v)
		if fillsNil || reported[v] || switchedOff[v] {
			continue
		}
		// A variable that also feeds another group is useless only because of that one.
		group := fedBy(feeds, v)
		closed := !slices.ContainsFunc(slices.Collect(maps.Keys(group)), func(w *varflow.Var) bool { return !fedBy(feeds, w)[v] })
		comesBack := func(p *varflow.Place) bool { return group[p.Var] && (p.Var != v || p.Overlaps(op.Place)) }
		if !closed || !slices.ContainsFunc(op.Assign.Sources, comesBack) {
			continue
		}
		maps.Copy(reported, group)
		if idiom := isMeasured(g.Func, op); !r.Skips(idiom) {
			faint(r, g, op, group).Idiom = idiom
		}
	}
}

// mayFeedItself spares the second solve where it cannot find anything: without
// a loop or a container, a useless chain of updates ends in a dead store.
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

// isMeasured recognises work that a test does only to measure it.
func isMeasured(fn *source.Func, op *varflow.Op) bool {
	return fn.IsBenchmark() || fn.File.Test && strings.Contains(strings.ToLower(op.Place.String()), "sink")
}

// isMade reports whether v ever gets a value. If not, filling it panics, which is not for this pass to say.
func isMade(g *varflow.Graph, v *varflow.Var) bool {
	for _, op := range g.Ops() {
		if value := op.Value(v.Obj); value != nil && !g.Func.Pkg.IsNil(value) {
			return true
		}
	}
	return false
}

// fedBy returns the variables that the value of v flows into.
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

func faint(r *report.Reporter, g *varflow.Graph, op *varflow.Op, group map[*varflow.Var]bool) report.Draft {
	obj := op.Place.Var.Obj
	if !op.Place.IsVar() || op.Assign.Weak {
		d := r.Add("lostwrite", op.Node)
		d.Say("%s is read only to update itself, which %s", source.Text(op.Assign.Target), changesOnly(d, op))
		return d
	}
	if _, isField := op.Node.(*ast.SelectorExpr); isField {
		d := r.Add("lostwrite", op.Node)
		d.Say("%s is never read: nothing uses the value that %s gets at %s",
			source.Text(op.Assign.Target), obj.Name(), d.Cite(obj.Name()+" is declared here", report.NameOf(obj)))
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

// hasOtherUse reports whether one of the group is also read for its own sake, while it holds other values.
func hasOtherUse(g *varflow.Graph, group map[*varflow.Var]bool) bool {
	for _, op := range g.Ops() {
		if op.Kind == varflow.Read && group[op.Place.Var] && !op.Feeds {
			return true
		}
	}
	return false
}

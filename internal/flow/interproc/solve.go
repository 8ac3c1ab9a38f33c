package interproc

import (
	"errors"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file computes the summaries of one component, and reuses each cached [Result] whose reads still hold. A
// component is blocked if a result has to be computed and a body is not at hand. The driver then loads what
// [CallGraph.Lacking] names, and solves again.

// A Component is a strongly connected component of the call graph: some functions that call one another, or one
// function that is not recursive.
//
// Solving goes the same way whichever bodies are at hand, and needs a body only where no [Result] in the function's
// record holds. So earlier runs save work, and change no answer.
type Component struct {
	Members []*Function

	level     int
	isBlocked bool // it has no summaries, for lack of a body here or in a callee
}

// mostHeld bounds the bytes of a component's source whose forms are kept while it is solved. The forms of the other
// members are built again each time that they are needed, which bounds memory.
const mostHeld = 1 << 20

// Solve computes the summaries of the members and their parts of the indexes, and reports whether it could.
// All the components of lower levels must have been solved. The forms that it builds stay until [Component.Release].
func (c *Component) Solve() (solved bool) {
	c.isBlocked = slices.ContainsFunc(c.Members, (*Function).awaitsCallee)
	if c.isBlocked {
		return false
	}
	c.solveEffects()
	held := token.Pos(0)
	for _, f := range c.Members {
		f.context = f.digestContext()
		if f.Source != nil && held < mostHeld {
			f.body = newBody(f)
			held += f.Source.Body.End() - f.Source.Body.Pos()
		}
	}
	plan := c.Members[0].graph.plan
	if c.Members[0].isNeeded { // in a cycle, all are
		for _, f := range c.Members {
			f.node.values = make([]value, len(plan.all))
		}
		for _, s := range plan.summaries {
			c.solveSummary(s)
		}
	}
	for _, x := range plan.indexes {
		c.collect(x)
	}
	return !c.isBlocked
}

// Release lets go of the forms of the members.
func (c *Component) Release() {
	for _, f := range c.Members {
		f.body = nil
	}
}

// awaitsCallee reports whether a callee of f should have summaries, and has none yet.
func (f *Function) awaitsCallee() bool {
	for target := range f.targets {
		if target.isPending || target.function != nil && target.function.component.isBlocked {
			return true
		}
	}
	return false
}

// solveSummary finds the least fixed point of s on the members. Each starts at bottom and only rises, so this ends
// if the lattice has no infinite chain.
func (c *Component) solveSummary(s anySummary) {
	plan := c.Members[0].graph.plan
	id := plan.idOf(s)
	update := c.beginUpdate(id)
	defer update.end()
	infer := func(f *Function) value {
		return plan.intern(s, update.valueOf(f, s.infer, s.unknown))
	}
	if only := c.Members[0]; only.callers == nil { // it is not recursive
		only.node.values[id] = infer(only)
		return
	}

	bottom := plan.intern(s, s.bottom())
	isQueued := map[*Function]bool{}
	for _, f := range c.Members {
		f.node.values[id] = bottom
		isQueued[f] = true
	}
	// This is a worklist: when the summary of a member rises, its callers are inferred again.
	for queue := slices.Clone(c.Members); len(queue) > 0 && !c.isBlocked; queue = queue[1:] {
		f := queue[0]
		isQueued[f] = false
		before := f.node.values[id]
		after, rose := rise(plan, s, before, infer(f))
		if !rose {
			continue
		}
		f.node.values[id] = after
		for _, caller := range f.callers {
			if !isQueued[caller] {
				isQueued[caller] = true
				queue = append(queue, caller)
			}
		}
	}
}

// rise joins a new answer to the last one, and reports whether that has changed it.
func rise(plan *Plan, s anySummary, last, answer value) (value, bool) {
	if answer == last {
		return last, false
	}
	joined := plan.intern(s, s.join(last, answer))
	return joined, joined != last
}

// collect brings the members' parts of an index up to date.
func (c *Component) collect(x anyIndex) {
	update := c.beginUpdate(c.Members[0].graph.plan.idOf(x))
	defer update.end()
	for _, f := range c.Members {
		if f.isIndexed() {
			update.valueOf(f, x.collect, func() string { return "" })
		}
	}
}

// An update replaces the results that the members of a component have for one input with those that are used now.
type update struct {
	component *Component
	input     InputID
	used      map[*Function][]Result // the results that this solving has reused or computed so far
}

func (c *Component) beginUpdate(input InputID) *update {
	return &update{c, input, make(map[*Function][]Result, len(c.Members))}
}

// valueOf returns the encoded value of f, given the present summaries of its callees. It calls compute only if no
// earlier result holds. fallback gives the value if the component is blocked, or if compute panics.
func (u *update) valueOf(f *Function, compute func(*Pass) string, fallback func() string) string {
	holds := func(r Result) bool { return r.Input == u.input && f.Holds(r.Reads) }
	if i := slices.IndexFunc(u.used[f], holds); i >= 0 {
		return u.used[f][i].Value
	}
	var result Result
	switch i := slices.IndexFunc(f.Results, holds); {
	case u.component.isBlocked:
		return fallback()
	case i >= 0:
		result = f.Results[i]
	case f.Source != nil:
		result = f.compute(u.input, compute, fallback)
	default:
		return u.doWithoutBody(f, fallback)
	}
	u.used[f] = append(u.used[f], result)
	return result.Value
}

// doWithoutBody notes that the body of f is lacking. If the graph speculates, it goes on with the last value that f
// had. If not, or if there is none, it blocks the component.
func (u *update) doWithoutBody(f *Function, fallback func() string) string {
	f.lacksBody = true
	for _, r := range slices.Backward(f.Results) {
		if r.Input == u.input && f.graph.Speculates {
			return r.Value
		}
	}
	u.component.isBlocked = true
	return fallback()
}

// end replaces each member's results for the input with those that were used, and notes those of them that have an
// internal error or have exceeded a limit. If the member's body was lacking or the component is blocked, it keeps the
// earlier results instead, since the next attempt may need them.
func (u *update) end() {
	for _, f := range u.component.Members {
		if !f.lacksBody && !u.component.isBlocked {
			others := slices.DeleteFunc(f.Results, func(r Result) bool { return r.Input == u.input })
			f.Results = append(others, u.used[f]...)
			for _, r := range u.used[f] {
				if r.InternalError != "" || r.Exceeded != nil {
					f.troubled = append(f.troubled, r)
				}
			}
		}
	}
}

// compute runs an analysis on the body of f. After a panic the result has an internal error and the fallback value.
func (f *Function) compute(input InputID, analysis func(*Pass) string, fallback func() string) Result {
	p := f.Pass()
	result := Result{Input: input}
	if err := p.Func.Guard(func() { result.Value = analysis(p) }); err != nil {
		result.Value = fallback()
		result.InternalError = err.Error()
	}
	result.Reads = p.Reads()
	result.Exceeded = p.Func.TakeExceeded()
	return result
}

// Lacking returns the functions whose bodies the caller must supply before the graph can be solved completely.
// Each group is from one component and must be supplied together; callees come first. If there are any, what has been
// found may rest on speculation.
func (g *CallGraph) Lacking() (groups [][]*Function) {
	for _, level := range g.Levels {
		for _, c := range level {
			var group []*Function
			for _, f := range c.Members {
				hasWork := f.isNeeded || f.isIndexed()
				if f.lacksBody || c.isBlocked && hasWork {
					group = append(group, f)
				}
			}
			if group != nil {
				groups = append(groups, group)
			}
		}
	}
	return groups
}

// InternalErrors returns the panics that solving f has met.
func (f *Function) InternalErrors() (internalErrors []error) {
	for _, r := range f.troubled {
		if r.InternalError != "" {
			internalErrors = append(internalErrors, errors.New(r.InternalError))
		}
	}
	return internalErrors
}

// Exceeded returns the limits at which an analysis gave up while f was solved. One may be there several times.
func (f *Function) Exceeded() (limits []source.Limit) {
	for _, r := range f.troubled {
		limits = append(limits, r.Exceeded...)
	}
	return limits
}

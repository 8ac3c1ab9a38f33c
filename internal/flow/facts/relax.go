package facts

import (
	"maps"

	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A relaxation makes the solver know less. Muting finds what a proof rests on: if the proof fails once a test is muted,
// it needs that test. Opening withdraws a proof that is not to be trusted, together with all that follows from it.
type relaxation struct {
	// A muted branch or step teaches nothing. An edge in dead stays dead all the same.
	mutedBranches map[*valueflow.Block]bool
	mutedSteps    map[*valueflow.Value]bool
	dead          map[monotone.Edge]bool

	// An open branch can go either way. An open step does not fail, and has no known result.
	openBranches map[*valueflow.Block]bool
	openSteps    map[*valueflow.Value]bool
}

// relaxedEval is like Eval, but skips an open step, and learns nothing from surviving an open or muted one.
func (p *Product) relaxedEval(v *valueflow.Value, e Env) bool {
	if len(p.mutedSteps)+len(p.openSteps) > 0 {
		followsRelaxed := v.Op == valueflow.Survived && (p.openSteps[v.Args[0]] || p.mutedSteps[v.Args[0]])
		if p.openSteps[v] || followsRelaxed {
			return true
		}
	}
	return p.Eval(v, e)
}

// relaxedAssume applies what edge teaches, as far as the relaxation allows, and reports whether edge is feasible.
func (p *Product) relaxedAssume(edge monotone.Edge, e Env) bool {
	block := p.Graph.Blocks[edge.From]
	if block.Branch == nil {
		return true
	}
	taught := block.Branch.Teaches[edge.Index]
	switch {
	case p.dead[edge]:
		return false
	case p.mutedBranches[block], p.openBranches[block] && !p.Assume(taught, p.snapshot(e)):
		return true // the edge is taken, and teaches nothing
	}
	return p.Assume(taught, e)
}

// relaxed returns a copy of p that can be relaxed further.
func (p *Product) relaxed() *Product {
	copied := *p
	copied.relaxation = relaxation{
		mutedBranches: map[*valueflow.Block]bool{}, mutedSteps: map[*valueflow.Value]bool{},
		openBranches: map[*valueflow.Block]bool{}, openSteps: map[*valueflow.Value]bool{},
	}
	maps.Copy(copied.openBranches, p.openBranches)
	maps.Copy(copied.openSteps, p.openSteps)
	return &copied
}

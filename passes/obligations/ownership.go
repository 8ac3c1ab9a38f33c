package obligations

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// owning is what each function does with the resources that it is given.
var owning = &interproc.Summary[ownership]{
	Name:     "owning",
	Uses:     []interproc.Input{interproc.Callbacks},
	Lattice:  ownerships{},
	Unknown:  keepsAll,
	Infer:    inferOwnership,
	Describe: describeOwnership,
}

// An ownership holds the operands of which something is true on some path. One that is in neither set is only borrowed.
type ownership struct {
	Releases model.Positions `json:",omitzero"`
	Keeps    model.Positions `json:",omitzero"` // it may be handed on, or is not followed at all
}

// keepsAll is what is assumed of a function that cannot be seen.
var keepsAll = ownership{Keeps: model.AllPositions}

// ownerships is a product of powersets, so it is finite. At bottom a function borrows everything.
type ownerships struct{}

func (ownerships) Bottom() ownership               { return ownership{} }
func (ownerships) Copy(_, src ownership) ownership { return src }

func (ownerships) Join(dst, src ownership) (ownership, bool) {
	joined := ownership{Releases: dst.Releases | src.Releases, Keeps: dst.Keeps | src.Keeps}
	return joined, joined != dst
}

func inferOwnership(p *interproc.Pass, self *interproc.Summary[ownership]) ownership {
	kind := anyResource(p.Func.Pkg.Models)
	takesResource := slices.ContainsFunc(source.Operands(p.Signature()), func(v *types.Var) bool { return kind.includes(v.Type()) })
	if !takesResource && !p.IsLiteral() {
		return keepsAll
	}
	f := p.Trace(0)
	x := paths.Explore(f, p)
	s := keepsAll
	for i, t := range f.ParamTypes {
		// A literal is summarised only when it is asked about, so it can afford to follow all that may be a wrapper.
		if !kind.includes(t) && !(p.IsLiteral() && isPointerLike(t)) {
			continue
		}
		h := holder{calls: p, ownership: self, f: f, kind: kind, resource: f.Params[i], part: kind.partOf(t)}
		run := paths.Simulate(x, h.machine(), paths.Whole)
		if run.Has(released) {
			s.Releases = s.Releases.With(i)
		}
		// What a variable that may change holds can go anywhere, unseen.
		if run.Complete && !run.Has(handedOn) && !run.Has(returned) && !f.IsAddress(i) {
			s.Keeps = s.Keeps.Without(i)
		}
	}
	return s
}

func describeOwnership(s ownership, operands []string) (clauses []string) {
	for i, name := range operands {
		if s.Releases.Has(i) {
			clauses = append(clauses, "closes "+name)
		} else if !s.Keeps.Has(i) {
			clauses = append(clauses, "neither closes nor keeps "+name)
		}
	}
	return clauses
}

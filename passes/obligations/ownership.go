package obligations

import (
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// owning is what each function does with the resources that it is given.
var owning = &interproc.Summary[ownership]{
	Name:     "owning",
	Uses:     []interproc.Input{interproc.Callbacks},
	Lattice:  ownerships{},
	Unknown:  ignoresAll,
	Infer:    inferOwnership,
	Describe: describeOwnership,
}

// An ownership sorts a function's operands by what it does with them on some path. An operand in no set is only
// borrowed.
type ownership struct {
	Releases model.Positions `json:",omitzero"` // an owed method is called on it
	Keeps    model.Positions `json:",omitzero"` // it is handed on or returned, or its use is not understood
	Shares   model.Positions `json:",omitzero"` // it can be released, and is kept by more than the first result
	Wraps    model.Positions `json:",omitzero"` // its type has no release method, and the first result holds on to it
	Ignores  model.Positions `json:",omitzero"` // the analysis does not follow it, so nothing is known
}

// ignoresAll is the summary of a function that cannot be seen.
var ignoresAll = ownership{Ignores: model.AllPositions}

// ownerships is the lattice of [ownership]: a product of powersets, so it is finite. At bottom a function borrows
// everything.
type ownerships struct{}

func (ownerships) Bottom() ownership               { return ownership{} }
func (ownerships) Copy(_, src ownership) ownership { return src }

func (ownerships) Join(dst, src ownership) (ownership, bool) {
	joined := ownership{
		Releases: dst.Releases | src.Releases,
		Keeps:    dst.Keeps | src.Keeps,
		Shares:   dst.Shares | src.Shares,
		Wraps:    dst.Wraps | src.Wraps,
		Ignores:  dst.Ignores | src.Ignores,
	}
	return joined, joined != dst
}

// inferOwnership follows each parameter that may be a resource, or a reader or writer on top of one. self is [owning],
// from which the summaries of the callees come.
func inferOwnership(p *interproc.Pass, self *interproc.Summary[ownership]) ownership {
	kind := anyResource(p.Func.Pkg.Models)
	isFollowed := func(t types.Type) bool {
		// A literal is summarised only when it is asked about, so it can afford to follow all that may be a wrapper.
		return kind.includes(t) || isStream(t) || p.IsLiteral() && isPointerLike(t)
	}
	hasFollowedType := func(v *types.Var) bool { return isFollowed(v.Type()) }
	if !p.IsLiteral() && !slices.ContainsFunc(source.Operands(p.Signature()), hasFollowedType) {
		return ignoresAll
	}
	f := p.Trace(valueflow.NoDetails)
	x := paths.Explore(f, p)
	s := ignoresAll
	for i, t := range f.ParamTypes {
		if !isFollowed(t) {
			continue
		}
		h := holder{
			calls: p, ownership: self, f: f, kind: kind,
			resource: f.Params[i], part: kind.partOf(t), isLent: !kind.includes(t),
		}
		run := paths.Simulate(x, h.machine(), paths.Whole)
		s.Ignores = s.Ignores.Without(i)
		if run.Has(released) {
			s.Releases = s.Releases.With(i)
		}
		if run.Has(wrapped) {
			s.Wraps = s.Wraps.With(i)
		}
		// A captured variable that may change arrives as its address, so what it holds can go anywhere, unseen.
		isUnseen := !run.Complete || f.IsAddress(i)
		isAlwaysDrained := len(run.Alarms) == 0 // no path even returns with it open
		if isUnseen || isAlwaysDrained || run.Has(handedOn) || run.Has(returned) {
			s.Keeps = s.Keeps.With(i)
		}
		shares := func(a alarm) bool { return a.Kind == handedOn && !h.resultsThatWrap(x, a.Step).Has(0) }
		if !h.isLent && (isUnseen || slices.ContainsFunc(run.Alarms, shares)) {
			s.Shares = s.Shares.With(i)
		}
	}
	return s
}

// describeOwnership puts an ownership into words, given the names of the operands.
func describeOwnership(s ownership, operands []string) (clauses []string) {
	for i, name := range operands {
		if s.Releases.Has(i) {
			clauses = append(clauses, "closes "+name)
		} else if s.Wraps.Has(i) && !s.Keeps.Has(i) {
			clauses = append(clauses, "returns "+name+" in a wrapper")
		} else if !(s.Keeps | s.Wraps | s.Ignores).Has(i) {
			clauses = append(clauses, "neither closes nor keeps "+name)
		}
	}
	return clauses
}

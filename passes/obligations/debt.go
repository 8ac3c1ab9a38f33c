package obligations

import (
	"fmt"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// owing summarises which results of each function its callers must release.
var owing = &interproc.Summary[debt]{
	Name:     "owing",
	Uses:     []interproc.Input{owning},
	Lattice:  debts{},
	Unknown:  debt{Reuses: true},
	Model:    modelledDebt,
	Infer:    inferDebt,
	Describe: describeDebt,
}

// A debt says which results may be resources that the function has acquired, and leaves to its caller to release.
type debt struct {
	Results model.Positions `json:",omitzero"`
	Methods []string        `json:",omitempty"` // one of these must be called; sorted

	Absence absence `json:",omitzero"` // how the function tells that it has no resource to return

	// Reuses is set unless the first result is something that can be released, and that the function has just made. If
	// it is not set, -strict may follow that result even though it is not known to be owed.
	Reuses bool `json:",omitzero"`
}

// debts is the lattice of [debt], a product of powersets and chains. It is finite, since all methods come from models.
type debts struct{}

func (debts) Bottom() debt          { return debt{} }
func (debts) Copy(_, src debt) debt { return src } // Join never changes a list in place

func (debts) Join(dst, src debt) (debt, bool) {
	methods := slices.Concat(dst.Methods, src.Methods)
	slices.Sort(methods)
	joined := debt{
		Results: dst.Results | src.Results,
		Methods: slices.Compact(methods),
		Absence: max(dst.Absence, src.Absence),
		Reuses:  dst.Reuses || src.Reuses,
	}
	owesMore := joined.Results != dst.Results || len(joined.Methods) != len(dst.Methods)
	return joined, owesMore || joined.Absence != dst.Absence || joined.Reuses != dst.Reuses
}

// modelledDebt returns the debt that a model states. It falls on each result whose type has one of the owed methods.
func modelledDebt(p *interproc.Pass, entry model.Entry) (d debt, ok bool) {
	d.Methods = entry.Members(model.Owes)
	if d.Methods == nil {
		return d, entry.Has(model.MayOwe) // no result is known to be owed, but the first counts as new
	}
	kind := resourceKind{p.Func.Pkg.Models, d.Methods}
	results := entry.Func().Signature().Results()
	for i := range results.Len() {
		if kind.includes(results.At(i).Type()) {
			d.Results = d.Results.With(i)
		}
	}
	return d, true
}

// mayAcquire reports whether any callee returns a resource. If none does, no trace need be built.
func mayAcquire(p *interproc.Pass, owing *interproc.Summary[debt]) bool {
	for callee := range owing.Callees(p) {
		if callee.Results != 0 {
			return true
		}
	}
	return false
}

// inferDebt follows each resource that a callee returns, to see whether the function returns it to its own caller. self
// is [owing], from which the debts of the callees come.
func inferDebt(p *interproc.Pass, self *interproc.Summary[debt]) (d debt) {
	results := p.Signature().Results()
	if results.Len() == 0 {
		return debt{Reuses: true}
	}
	d.Reuses = !anyResource(p.Func.Pkg.Models).canReleaseAlone(results.At(0).Type()) || mayReturnExisting(p, self)
	if !mayAcquire(p, self) {
		return d
	}
	f := p.Trace(valueflow.NoDetails)
	x := paths.Explore(f, p)
	for call := range f.Steps(valueflow.Invoke) {
		e := call.Event()
		owed := self.At(p, e)
		for i := range owed.Results.All() {
			kind := resourceKind{p.Func.Pkg.Models, owed.Methods}
			h := holder{calls: p, ownership: owning, f: f, kind: kind}.ofResult(call, i, owed.Absence)
			if h.resource == nil {
				continue
			}
			if results := h.resultsForCaller(x); results != 0 {
				told := max(owed.Absence, absenceOf(f, results))
				d, _ = debts{}.Join(d, debt{Results: results, Methods: owed.Methods, Absence: told})
			}
		}
	}
	return d
}

// mayReturnExisting reports whether the first result of some return is neither nil nor new.
func mayReturnExisting(p *interproc.Pass, self *interproc.Summary[debt]) bool {
	f := p.Trace(valueflow.NoDetails)
	for ret := range f.Steps(valueflow.Return) {
		result := ret.Event().Operands[0]
		maker, i := f.Producer(result.Value)
		isAllocated := result.Value.Op == valueflow.Fresh && result.Place == valueflow.Place{Root: result.Value}
		isNew := isAllocated || maker != nil && i == 0 && !self.At(p, maker.Event()).Reuses
		if !isNew && !result.Value.IsNil() {
			return true
		}
	}
	return false
}

// describeDebt puts a debt into words.
func describeDebt(d debt, _ []string) (clauses []string) {
	for i := range d.Results.All() {
		clauses = append(clauses, fmt.Sprintf("result %d must be %s", i+1, wordsFor(d.Methods).participle))
	}
	return clauses
}

package obligations

import (
	"go/constant"
	"go/token"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// replying says whether each function sends an error reply.
var replying = &interproc.Summary[reply]{
	Name:    "replying",
	Lattice: replies{},
	Unknown: mayNotRefuse,
	Model: func(_ *interproc.Pass, entry model.Entry) (reply, bool) {
		return refuses, entry.Has(model.Refuses)
	},
	Infer: inferReply,
	Describe: func(r reply, _ []string) []string {
		if r.alwaysRefuses() {
			return []string{"always sends an error reply"}
		}
		return nil
	},
}

// A reply says whether all the paths that return have sent an error reply, such as by http.Error. To do so is to
// refuse.
type reply uint8

const (
	noPathYet       reply = iota // no path returns, as far as the solver has got
	refuses                      // each path has sent an error reply
	refusesAndNotes              // likewise, and some may have stored something that the caller can test
	mayNotRefuse                 // some path may return without one
)

func (r reply) alwaysRefuses() bool { return r == refuses || r == refusesAndNotes }

// replies is the lattice of [reply]: a chain, in the order of the constants.
type replies struct{}

func (replies) Bottom() reply                     { return noPathYet }
func (replies) Copy(_, src reply) reply           { return src }
func (replies) Join(dst, src reply) (reply, bool) { return max(dst, src), src > dst }

// mayRefuse reports whether any callee sends an error reply or a status, or is still at bottom. If none does, no trace
// need be built.
func mayRefuse(p *interproc.Pass, replying *interproc.Summary[reply]) bool {
	for callee := range replying.Callees(p) {
		if callee != mayNotRefuse {
			return true
		}
	}
	for believed := range p.Models() {
		if believed.Has(model.SetsStatus) {
			return true
		}
	}
	return false
}

// inferReply gives the [reply] of one function, by looking for a return that no error reply comes before. self is
// [replying], from which the replies of the callees come.
func inferReply(p *interproc.Pass, self *interproc.Summary[reply]) reply {
	if !mayRefuse(p, self) {
		return mayNotRefuse
	}
	f := p.Trace(valueflow.NoDetails)
	var refusing []*valueflow.Value // the calls that send an error reply
	var unsolved []*valueflow.Value // the recursive calls whose summaries are still bottom
	leavesNote := storesForCaller(f)
	for call := range f.Steps(valueflow.Invoke) {
		e := call.Event()
		switch callee := self.At(p, e); {
		case setsFailingStatus(p, e) && writesAfter(f, call), e.Timing == valueflow.Now && callee.alwaysRefuses():
			refusing = append(refusing, call)
			leavesNote = leavesNote || callee == refusesAndNotes
		case e.Timing == valueflow.Now && callee == noPathYet:
			unsolved = append(unsolved, call)
		}
	}
	switch {
	case f.ReturnsOnlyAfter(unsolved):
		return noPathYet
	case refusing == nil || !f.ReturnsOnlyAfter(append(refusing, unsolved...)):
		return mayNotRefuse
	case leavesNote:
		return refusesAndNotes
	}
	return refuses
}

// writesAfter reports whether a later call uses the writer that gets a status. Only then is the reply complete: if a
// function sets the status alone, its caller is meant to go on and write the body.
func writesAfter(f *valueflow.Trace, status *valueflow.Value) bool {
	isWriter := func(o valueflow.Operand) bool { return o.Place == status.Event().Operands[0].Place }
	for call := range f.Steps(valueflow.Invoke) {
		if call.Pos > status.Pos && slices.ContainsFunc(call.Event().Operands, isWriter) {
			return true
		}
	}
	return false
}

// storesForCaller reports whether f assigns to a global, to a captured variable or through a parameter.
func storesForCaller(f *valueflow.Trace) bool {
	for store := range f.Steps(valueflow.Store) {
		target := store.Event().Target
		if target.Global != "" || slices.Contains(f.Params, target.Root) {
			return true
		}
	}
	return false
}

// setsFailingStatus reports whether a call starts a reply with a constant status that says that the request has failed.
func setsFailingStatus(p *interproc.Pass, call *valueflow.Event) bool {
	const leastFailing = 400 // Bad Request
	for i := range p.Model(call).Positions(model.SetsStatus).All() {
		status := call.Operands[i].Value
		if status.Op != valueflow.Const {
			continue
		}
		if constant.Compare(status.Constant(), token.GEQ, constant.MakeInt64(leastFailing)) {
			return true
		}
	}
	return false
}

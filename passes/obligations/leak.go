package obligations

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
	"github.com/mfplint/mfplint/internal/suite"
)

// This file has the check leak, which reports a return that neither releases a resource nor hands it on to another
// owner:
//
//	dir, err := os.Open(path)
//	…
//	if len(names) == 0 {
//		return errEmpty // dir is left open
//	}
//	return dir.Close()

// anyIdiom is the argument with which Skips says whether idioms are unwanted, as they are without -strict.
const anyIdiom = true

// mayLeak reports whether the function may make a call whose result [search.leak] would follow.
func mayLeak(p *suite.Pass) bool {
	if p.Skips(p.Func.File.Test) { // a leak in a test is an idiom
		return false
	}
	followsAnyCloser := !p.Skips(anyIdiom)
	return followsAnyCloser || mayAcquire(p.Calls, owing)
}

// leaks follows each result of a call that must be released.
func (s search) leaks(call *valueflow.Value) {
	e := call.Event()
	if len(e.Results) == 0 || s.endsWithProcess() {
		return
	}
	models := s.r.Func.Pkg.Models
	owed := owing.At(s.calls, e)
	for i := range owed.Results.All() {
		s.leak(call, i, resourceKind{models, owed.Methods}, owed)
	}
	// Any other closer often holds nothing yet, or has another owner, so to leave it open is an idiom.
	if owed.Results == 0 && !owed.Reuses && !s.r.Skips(anyIdiom) && s.givesCloser(e) {
		s.leak(call, 0, anyResource(models), owed)
	}
}

// leak follows the i'th result of a call, and reports at most one return that leaves it open.
// A result that is not known to be owed is reported only if some other path releases it.
func (s search) leak(call *valueflow.Value, i int, kind resourceKind, owed debt) {
	isKnown := owed.Results.Has(i)
	h := holder{calls: s.calls, ownership: owning, f: s.f, kind: kind}.ofResult(call, i, owed.Absence)
	if h.part != "" && s.asksForNoBody() { // the response to HEAD has no body to close
		return
	}
	run := paths.Search(s.x, h.machine(), paths.OfKind[struct{}](leftOpen))
	if !isKnown && !run.Has(released) {
		return
	}
	for _, a := range run.Alarms {
		if a.Kind != leftOpen || s.isAlsoSettled(run, a) {
			continue
		}
		w := run.Witness(a)
		if w != nil {
			d := s.reportLeak(call, s.resourceName(call, i, kind), wordsFor(kind.methods), run.Alarms, w)
			d.Idiom = s.r.Func.File.Test || !isKnown
			return
		}
	}
}

// resultType returns the type of the i'th result of call.
func resultType(call *valueflow.Value, i int) types.Type {
	return call.Event().Signature.Results().At(i).Type()
}

// releaseWords are the forms of the verb with which a message speaks of releasing a resource.
type releaseWords struct{ plain, gerund, participle string }

// wordsFor returns the words for a resource that one of the given methods releases.
func wordsFor(methods []string) releaseWords {
	if slices.Equal(methods, []string{model.ItsCall}) {
		return releaseWords{"call", "calling", "called"}
	}
	if slices.Contains(methods, "Close") {
		return releaseWords{"close", "closing", "closed"}
	}
	names := report.List(methods, "or")
	return releaseWords{"release", "calling " + names + " on", "released by " + names}
}

// reportLeak reports the return that w ends in. If every alarm leaves the resource open, it reports the call instead,
// since no one return is to blame. name is the resource as the message spells it.
func (s search) reportLeak(
	call *valueflow.Value, name string, verb releaseWords, alarms []alarm, w *paths.Witness,
) report.Draft {
	origin := evidence.Step(s.f, call)
	ret := evidence.Step(s.f, w.Fault)
	isEverSettled := slices.ContainsFunc(alarms, func(a alarm) bool { return a.Kind != leftOpen })
	if !isEverSettled {
		d := s.r.Add("leak", origin)
		d.Witness = w
		line := d.Cite("it is still open here", ret)
		d.Say("%s is never %s or handed on, up to the return at %s", name, verb.participle, line)
		return d
	}
	d := s.r.Add("leak", ret)
	d.PeersReportAt("bodyclose sqlclosecheck mfplint", origin.Pos(), call.Pos)
	d.Declaration = origin.Pos()
	line := evidence.Path(d, w, origin, "it is opened here")
	others := "hand it on"
	if i := slices.IndexFunc(alarms, paths.OfKind[struct{}](released)); i >= 0 {
		release := evidence.Step(s.f, alarms[i].Step)
		others = fmt.Sprintf("%s it, as at line %d", verb.plain, s.r.Func.Pkg.Line(release.Pos()))
	}
	d.Say("this returns without %s %s from %s%s; other paths %s", verb.gerund, name, line, evidence.When(w), others)
	return d
}

// givesCloser reports whether a call can fail and returns a closer first. A call that is given a type of package io
// does not count, since its result is likely to be a wrapper of that reader or writer.
func (s search) givesCloser(e *valueflow.Event) bool {
	if e.FirstResult() == nil || !e.CanFail() {
		return false
	}
	isFromIO := func(o valueflow.Operand) bool {
		name := source.TypeName(o.Type)
		return name != nil && source.IsFrom(name, "io")
	}
	isCloser := anyResource(s.r.Func.Pkg.Models).canReleaseAlone(e.Signature.Results().At(0).Type())
	return isCloser && !slices.ContainsFunc(e.Operands, isFromIO)
}

// endsWithProcess reports whether the trace is that of main.main, whose resources are released when the process exits.
func (s search) endsWithProcess() bool {
	return s.r.Func.Name == "main" && s.r.Func.Pkg.Types.Name() == "main" && s.f.Node == s.r.Func.Node
}

// asksForNoBody reports whether the function mentions the HTTP method HEAD anywhere, as a constant.
func (s search) asksForNoBody() bool {
	pkg := s.r.Func.Pkg
	return source.Any(s.r.Func.Body, func(n ast.Node) bool {
		expr, _ := n.(ast.Expr)
		value := pkg.Info.Types[expr].Value
		return value != nil && value.ExactString() == `"HEAD"`
	})
}

// isAlsoSettled reports whether the return of the alarm left can also be reached from a step that releases the resource
// or hands it on. That step is then conditional, and its condition may well be the one under which the resource was
// opened.
func (s search) isAlsoSettled(run *paths.Run[struct{}], left alarm) bool {
	isForward := func(e monotone.Edge) bool { return !s.f.Flow.Retreats(e) }
	return slices.ContainsFunc(run.Alarms, func(a alarm) bool {
		// Nothing follows a return. And a step that was to take the resource over does not excuse an exit for a
		// failure, since that step may be the one that has failed.
		if a.Step.Op == valueflow.Return || a.Kind == handedOn && s.isFailureExit(left.Step) {
			return false
		}
		ahead := s.f.Flow.Search(a.Step.Block.Index, monotone.Forward, isForward)
		return ahead.Has(left.Step.Block.Index)
	})
}

// isFailureExit reports whether ret is reached only straight from a nil test of a result of a call that can fail.
func (s search) isFailureExit(ret *valueflow.Value) bool {
	in := s.f.Flow.In(ret.Block.Index)
	if len(in) != 1 || s.f.Blocks[in[0].From].Branch == nil {
		return false
	}
	call, _ := s.f.Producer(s.f.Blocks[in[0].From].Branch.Cond.NilTested())
	return call != nil && call.Event().CanFail()
}

// resourceName names what must be released of the i'th result of a call.
func (s search) resourceName(call *valueflow.Value, i int, kind resourceKind) string {
	name := evidence.Result(s.f, call, i)
	if name == "_" {
		name = "the result of " + evidence.Callee(s.f, call)
	}
	if part := kind.partOf(resultType(call, i)); part != "" {
		return "the " + strings.ToLower(part) + " of " + name
	}
	return name
}

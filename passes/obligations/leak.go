package obligations

import (
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/summary"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// leak follows the first result of a call, if that must be closed.
func (s search) leak(call *valueflow.Value) {
	e := call.Event()
	if len(e.Results) == 0 || s.endsWithProcess() {
		return
	}
	t := e.Signature.Results().At(0).Type()
	isKnown := s.table.ResultOf(e, 0)&summary.Opened != 0 || opensFile(e, t)
	mayOpen := isKnown || e.Results[0] != nil && s.mayBeFresh(e, t)
	if !mayOpen || s.asksForNoBody(e) {
		return
	}
	idiom := s.r.Func.File.Test || !isKnown // other closers often hold nothing yet, or have another owner
	if s.r.Skips(idiom) {
		return
	}
	isLeft := paths.OfKind[struct{}](int(summary.IsLeft))
	run := paths.Find(s.x, s.table.Holder(s.f, call, e.Results[0]), isLeft)
	if !isKnown && !run.Has(int(summary.IsClosed)) {
		return
	}
	for _, a := range run.Alarms {
		if !isLeft(a) || s.isAlsoSettled(run, a) {
			continue
		}
		if w := run.Witness(a); w != nil {
			s.reportLeak(call, run.Alarms, w).Idiom = idiom
			return
		}
	}
}

// reportLeak reports the return that w ends in, or the call itself if the alarms show no path that does better.
func (s search) reportLeak(call *valueflow.Value, alarms []alarm, w *paths.Witness) report.Draft {
	name := s.resourceName(call)
	origin := evidence.Step(s.f, call)
	ret := w.Fault
	isPassedOn := slices.ContainsFunc(alarms, func(a alarm) bool { return summary.Fate(a.Kind) != summary.IsLeft })
	if !isPassedOn {
		d := s.r.Add("leak", origin)
		d.Witness = w
		d.Say("%s is never closed or handed on, up to the return at %s", name, d.Cite("it is still open here", evidence.Step(s.f, ret)))
		return d
	}
	d := s.r.Add("leak", evidence.Step(s.f, ret))
	d.PeersReportAt("bodyclose sqlclosecheck mfplint", origin.Pos(), call.Pos)
	d.Declaration = origin.Pos()
	line := evidence.Path(d, w, origin, "it is opened here")
	others := "hand it on"
	if i := slices.IndexFunc(alarms, paths.OfKind[struct{}](int(summary.IsClosed))); i >= 0 {
		others = fmt.Sprint("close it, as at line ", s.r.Func.Pkg.Line(evidence.Step(s.f, alarms[i].Step).Pos()))
	}
	d.Say("this returns without closing %s from %s%s; other paths %s", name, line, evidence.When(w), others)
	return d
}

var (
	openingName = regexp.MustCompile(`^(Open|OpenFile|Create|TempFile)$`)
	makingName  = regexp.MustCompile(`^(?i:new|open|create|dial|listen|connect|accept)([A-Z]|$)|^(Writer|Reader|ReaderAt)$`)
)

// opensFile recognises a call through an interface, such as that of a file system, that opens a file of type t.
func opensFile(e *valueflow.Event, t types.Type) bool {
	isOpening := !e.IsStatic() && e.Fails() && openingName.MatchString(e.Name())
	return isOpening && isFile(t)
}

// isFile reports whether t is an interface that can be read and closed.
func isFile(t types.Type) bool {
	return source.IsInterface(t) && summary.IsCloser(t) && summary.HasMethod(t, "Read")
}

// mayBeFresh reports whether a call seems to make a new closer of type t, other than a wrapper of a reader or writer.
func (s search) mayBeFresh(e *valueflow.Event, t types.Type) bool {
	if !e.Fails() || !makingName.MatchString(e.Name()) || !summary.IsCloser(t) {
		return false
	}
	return !slices.ContainsFunc(e.Operands, func(o valueflow.Operand) bool {
		name := source.TypeName(o.Type)
		return name != nil && source.IsFrom(name, "io")
	})
}

// endsWithProcess recognises main itself.
func (s search) endsWithProcess() bool {
	return s.r.Func.Name == "main" && s.r.Func.Pkg.Types.Name() == "main" && s.f.Node == s.r.Func.Node
}

// asksForNoBody reports whether the function that makes an HTTP request names the method HEAD.
func (s search) asksForNoBody(e *valueflow.Event) bool {
	pkg := s.r.Func.Pkg
	return summary.IsResponse(e.Signature.Results().At(0).Type()) && source.Any(s.r.Func.Body, func(n ast.Node) bool {
		expr, _ := n.(ast.Expr)
		value := pkg.Info.Types[expr].Value
		return value != nil && value.ExactString() == `"HEAD"`
	})
}

// isAlsoSettled reports whether paths that have closed the resource under some condition get to the same return.
// That condition may well be the one under which it was opened.
func (s search) isAlsoSettled(run *paths.Run[struct{}], left alarm) bool {
	return slices.ContainsFunc(run.Alarms, func(a alarm) bool {
		if a.Step.Op == valueflow.Return || summary.Fate(a.Kind) == summary.IsHandedOn && s.isFailureExit(left.Step) {
			return false
		}
		ahead := s.f.Flow.Search(a.Step.Block.Index, monotone.Forward, func(e monotone.Edge) bool { return !s.f.Flow.Retreats(e) })
		return ahead.Has(left.Step.Block.Index)
	})
}

// isFailureExit reports whether a test of an error leads straight to ret.
func (s search) isFailureExit(ret *valueflow.Value) bool {
	in := s.f.Flow.In(ret.Block.Index)
	if len(in) != 1 || s.f.Blocks[in[0].From].Branch == nil {
		return false
	}
	call, _ := s.f.Producer(s.f.Blocks[in[0].From].Branch.Cond.NilTested())
	return call != nil && call.Event().Fails()
}

func (s search) resourceName(call *valueflow.Value) string {
	name := evidence.Result(s.f, call, 0)
	if name == "_" {
		name = "the result of " + evidence.Callee(s.f, call)
	}
	if summary.IsResponse(call.Event().Signature.Results().At(0).Type()) {
		return "the body of " + name
	}
	return name
}

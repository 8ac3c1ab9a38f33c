package valuerange

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/mfplint/mfplint/internal/explain/view"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/oracle/claim"
	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/report/policy"
)

//go:embed doc.go
var doc string

// Analyzer reports rangecond, and mustpanic for indexes, slices, divisions, shifts and make.
var Analyzer = report.Register(&report.Pass{Name: "valuerange", Doc: doc, Checks: checks, Find: find})

var checks = []report.Check{
	{
		Name: "mustpanic", Rank: 30, Summary: "this operation panics whenever it is reached",
		Replaces: strings.Fields("nilness govet SA5000 SA5010 SA5011 staticcheck"),
	},
	{
		Name: "rangecond", Rank: 140, Summary: "ranges or lengths decide this condition",
		Replaces: strings.Fields("SA4003 SA4024 staticcheck"),
	},
}

func init() { view.Explainers["valuerange"], claim.Provers["valuerange"] = explain, claims }

// proofs is what holds of a function for both widths of int.
type proofs struct {
	decisions []valueflow.Decision[fact]
	panics    []certainPanic
	solution  *monotone.Solution[state]
}

type certainPanic struct {
	step *valueflow.Value
	env  env
}

func (d domain) prove(f *valueflow.Func) (p proofs) {
	p.solution = monotone.MFP(d.problem(f))
	p.decisions = valueflow.Decide(f, d, p.solution, func(v *valueflow.Value, e env) {
		if failure, _, _ := failureOf(v, e); failure != passes {
			p.panics = append(p.panics, certainPanic{v, e.Snapshot()})
		}
	})
	return p
}

// prove solves for 32 bits only if there is something to confirm.
func prove(f *valueflow.Func) proofs {
	p := wide.prove(f)
	if p.decisions == nil && p.panics == nil {
		return p
	}
	other := narrow.prove(f)
	confirmed := map[*valueflow.Block][2]bool{}
	for _, d := range other.decisions {
		confirmed[d.Block] = [2]bool{!d.Holds, d.Holds}
	}
	p.decisions = slices.DeleteFunc(p.decisions, func(d valueflow.Decision[fact]) bool { return confirmed[d.Block] != [2]bool{!d.Holds, d.Holds} })
	p.panics = slices.DeleteFunc(p.panics, func(a certainPanic) bool {
		return !slices.ContainsFunc(other.panics, func(b certainPanic) bool { return a.step == b.step })
	})
	return p
}

// hasQuestion reports whether f has a condition or an operation that ranges could decide.
func hasQuestion(f *valueflow.Func) bool {
	return slices.ContainsFunc(f.Values, func(v *valueflow.Value) bool {
		switch v.Op {
		case valueflow.Index, valueflow.MakeSlice:
			return v.Pos.IsValid()
		case valueflow.Slice:
			return v.Args[1] != nil || v.Args[2] != nil
		case valueflow.Binary:
			// The head of a range loop is not in the source.
			isTest := v.IsComparison() && v.Pos.IsValid() && isMeasured(v.Args[0])
			return isTest || v.IsDivision() || v.IsShift()
		}
		return false
	})
}

func find(r *report.Reporter) {
	verdicts := map[ast.Expr]*policy.Verdict{}
	for _, f := range valueflow.Funcs(r.Func) {
		if !hasQuestion(f) {
			continue
		}
		p := prove(f)
		for _, d := range p.decisions {
			verdicts[d.Block.Branch.Expr] = decidedCondition(f, d)
		}
		for _, certain := range p.panics {
			mustPanic(r, f, certain)
		}
		overruns(r, f, p.solution)
	}
	policy.Report(r, verdicts)
}

// describe writes a range, leaving out the bounds that only the type gives.
func describe(name string, v *valueflow.Value, bounds interval) string {
	limit := wide.limit(v)
	isNarrow, nearLimit := v.Bits != 0 && v.Bits < 64, limit.Hi.Sub(monotone.Signed(1<<16))
	low, high := bounds.Lo != limit.Lo, bounds.Hi.Less(nearLimit) || isNarrow && bounds.Hi != limit.Hi
	switch {
	case bounds.IsPoint():
		return fmt.Sprintf("%s = %v", name, bounds.Lo)
	case high && (low || limit.Lo == zero):
		return fmt.Sprintf("%s in [%v, %v]", name, bounds.Lo, bounds.Hi)
	case high:
		return fmt.Sprintf("%s <= %v", name, bounds.Hi)
	case low && monotone.Signed(-1<<62).Less(bounds.Lo):
		return fmt.Sprintf("%s >= %v", name, bounds.Lo)
	}
	return ""
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	f := valueflow.FuncAt(fn, pos)
	return view.OfValues(f, wide, wide.problem(f), func(name string, v *valueflow.Value, e env) string {
		if !isMeasured(v) || v.Class == valueflow.Bool {
			return ""
		}
		name = measureName(name, v)
		text, known := describe(name, v, rangeOf(v, e)), e.Get(v)
		if known.base == nil || known.base.Node == nil && known.base.Name() == "" {
			return text
		}
		if relation := relationText(known.distance, measureName(nameOf(known.base), known.base)); relation != "" && text != "" {
			return text + ", " + name + relation
		} else if relation != "" {
			return name + relation
		}
		return text
	})
}

func nameOf(v *valueflow.Value) string {
	if v.Name() != "" {
		return v.Name()
	}
	return source.Text(v.Node)
}

func measureName(name string, v *valueflow.Value) string {
	if isSequence(v) {
		return "len(" + name + ")"
	}
	return name
}

// relationText writes what a distance from other says, if that is a plain
// inequality. An exact distance mostly repeats the assignment that it comes from.
func relationText(distance interval, other string) string {
	switch {
	case distance.IsPoint():
		return ""
	case distance.Hi.Sign() < 0:
		return " < " + other
	case distance.Hi.Sign() == 0:
		return " <= " + other
	case distance.Lo.Sign() > 0:
		return " > " + other
	case distance.Lo.Sign() == 0:
		return " >= " + other
	}
	return ""
}

// claims gives the ranges for the width of int that it runs with.
func claims(fn *source.Func) (all []claim.Claim) {
	for _, f := range valueflow.Funcs(fn) {
		p := prove(f)
		all = append(all, claim.OfDecisions(p.decisions)...)
		for _, certain := range p.panics {
			all = append(all, claim.OfPanic(f, certain.step)...)
		}
	}
	d := domain{strconv.IntSize}
	for _, f := range valueflow.Watched(fn) {
		valueflow.Readings(f, d, monotone.MFP(d.problem(f)), func(e ast.Expr, v *valueflow.Value, at env) {
			bounds := rangeOf(v, at)
			if saysSomething := bounds != d.limit(v) && !bounds.Empty(); saysSomething && isMeasured(v) && v.Class != valueflow.Bool {
				c := claim.Claim{Kind: claim.Range, Expr: e, Value: bounds.Lo.String(), Limit: bounds.Hi.String()}
				if isSequence(v) {
					c.Kind = claim.Length
				}
				all = append(all, c)
			}
		})
	}
	return all
}

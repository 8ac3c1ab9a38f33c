package interproc

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"iter"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A Pass is an analysis's access to one function and to what is known of its callees. It records all that is read
// through it. It is not safe for concurrent use.
type Pass struct {
	Func *source.Func
	Node ast.Node // what is being summarised: Func.Node, or a literal inside it

	body    *body
	session *session
}

// A session is what the passes for a function and for its literals share while they compute one result.
type session struct {
	summaries []SummaryKey         // the summaries that have been read, perhaps with repeats
	sums      []SumKey             // likewise, the sums
	literals  map[literalKey]value // the summaries of literals; an element is nil while it is being inferred
}

// Pass returns a new pass on f, whose body must be at hand and whose callees must have been solved.
func (f *Function) Pass() *Pass {
	b := f.body
	if b == nil {
		b = newBody(f)
	}
	return &Pass{Func: b.source, Node: b.source.Node, body: b, session: &session{}}
}

func (p *Pass) plan() *Plan { return p.body.function.graph.plan }

// Traces returns the trace of the function, followed by those of its literals, with the optional events in details.
// They are built once, and must not be changed.
func (p *Pass) Traces(details valueflow.Details) []*valueflow.Trace {
	return p.body.tracesWith(details)
}

// Trace returns the one of [Pass.Traces] that is for p.Node.
func (p *Pass) Trace(details valueflow.Details) *valueflow.Trace {
	traces := p.Traces(details)
	return traces[slices.IndexFunc(traces, func(t *valueflow.Trace) bool { return t.Node == p.Node })]
}

// Signature returns the signature of p.Node, for which no trace need be built.
func (p *Pass) Signature() *types.Signature {
	if literal, ok := p.Node.(*ast.FuncLit); ok {
		return p.Func.Pkg.Info.TypeOf(literal).Underlying().(*types.Signature)
	}
	return p.Func.Object().Signature()
}

// IsLiteral reports whether p.Node is a function literal, whose captured variables come before its parameters.
func (p *Pass) IsLiteral() bool {
	_, ok := p.Node.(*ast.FuncLit)
	return ok
}

// Sees reports whether every body that a call can run is visible, so that its summaries are the whole truth.
// For the implementations of an interface it is false, since there may be more in the packages that import this one.
func (p *Pass) Sees(call *valueflow.Event) bool {
	if call.Choices != nil {
		return !slices.ContainsFunc(call.Choices, func(choice *valueflow.Event) bool { return !p.Sees(choice) })
	}
	return call.Literal != nil || call.IsStatic() && p.body.calleeOf(call).isVisible()
}

// Model returns the model of the callee. It includes what is guessed from a name only if no body is visible.
func (p *Pass) Model(call *valueflow.Event) model.Entry {
	c := p.body.calleeOf(call)
	if c.isVisible() || call.Choices != nil && p.Sees(call) {
		return c.stated
	}
	return c.assumed
}

// Models yields the model of every declared function that the function of p, or a literal in it, may call.
// Like [Summary.Callees], it needs no trace.
func (p *Pass) Models() iter.Seq[model.Entry] {
	return func(yield func(model.Entry) bool) {
		for _, c := range p.body.callees() {
			if !yield(c.assumed) {
				return
			}
		}
	}
}

// IsStandard reports whether the callee is in the standard library, and is not part of the code that is being analysed.
func (p *Pass) IsStandard(call *valueflow.Event) bool {
	fn := call.Callee
	return fn != nil && model.IsStandard(fn) && !isOurs(fn, p.Func.Pkg, p.body.function.graph.Imported)
}

// noteRead records that a summary of a visible callee has been read.
func (p *Pass) noteRead(s Input, c *callee) {
	key := summaryKey(c.index, p.plan().idOf(s))
	seen := p.session.summaries
	if len(seen) == 0 || seen[len(seen)-1] != key { // a machine asks about one call many times over
		p.session.summaries = append(seen, key)
	}
}

// DescribeCall puts the summaries of a callee into words, with a clause for each thing that they say.
// It returns nil unless the callee's body is visible.
func (p *Pass) DescribeCall(call *valueflow.Event) []string {
	if c := p.body.calleeOf(call); c.isVisible() {
		return p.describe(c.node, call.Callee)
	}
	return nil
}

// DescribeFunc is like [Pass.DescribeCall] for the function of p itself, which must be [Function.Kept].
func (p *Pass) DescribeFunc() []string {
	if own := &p.body.function.node; own.isVisible && own.values != nil {
		return p.describe(own, p.Func.Object())
	}
	return nil
}

// describe words the summaries of n, the node of fn, and then the fields that it may set.
func (p *Pass) describe(n *node, fn *types.Func) (clauses []string) {
	var operands []string
	for _, v := range source.Operands(fn.Signature()) {
		operands = append(operands, cmp.Or(v.Name(), fmt.Sprint("operand ", len(operands)+1)))
	}
	for _, s := range p.plan().summaries {
		clauses = append(clauses, s.describe(p.plan(), n, operands)...)
	}
	if len(n.effects.Sets) > 0 {
		clauses = append(clauses, "may set "+strings.Join(n.effects.Sets, ", "))
	}
	return clauses
}

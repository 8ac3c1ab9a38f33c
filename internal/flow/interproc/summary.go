package interproc

import (
	"iter"
	"sync"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Summary is what one analysis says of each function, for the benefit of its callers.
//
// Its author owes three things:
//
//   - No chain in Lattice rises for ever. That is why recursion ends; the solver has no cap on rounds.
//   - Infer depends only on the body, and on what it asks of its [Pass]. Otherwise the cache would keep a stale answer.
//     It should be monotone in the summaries of callees. If it is not, recursion still ends, since each new answer is
//     joined to the last, but the result may be higher than it need be.
//   - S survives encoding/json, so its fields are exported. Equal elements should encode alike: sort any list.
//     An S is shared once it has been returned, and must not be changed.
type Summary[S any] struct {
	Name string
	Uses []Input // the other summaries that Infer reads; they are solved first

	// Lattice orders what may be said. Bottom is the summary of a function of which no path has been seen to return
	// yet, and Join gives that of a call which may go to either of two functions.
	Lattice monotone.Lattice[S]

	// Unknown stands for a callee that has no visible body and no model. Infer returns it if a budget runs out.
	Unknown S

	// Model, if set, derives a summary from a model, and reports whether the model says anything that bears on it.
	Model func(p *Pass, entry model.Entry) (S, bool)

	// Infer gives the summary of [Pass.Trace]. It is handed the summary itself, since a variable may not be
	// initialised with a function that names it.
	Infer func(p *Pass, self *Summary[S]) S

	// Describe, if set, words a summary for mfplint explain. operands holds the names of the receiver and parameters.
	Describe func(summary S, operands []string) (clauses []string)

	unknownText struct { // the encoding of Unknown, which is also what most functions are inferred to be
		sync.Once
		string
	}
}

// At returns the summary of the function that an event calls, or makes a closure of. For a dynamic call, that is the
// join over its targets. Operand i of the event is parameter i of the summary.
// A declared or built-in model comes first, then a visible body, then a guess, and failing all those, Unknown.
func (s *Summary[S]) At(p *Pass, call *valueflow.Event) S {
	switch {
	case call.Literal != nil:
		return s.ofLiteral(p, call.Literal)
	case call.Choices != nil:
		joined := s.Lattice.Bottom()
		for _, choice := range call.Choices {
			joined, _ = s.Lattice.Join(joined, s.At(p, choice))
		}
		return joined
	}
	c := p.body.calleeOf(call)
	if c.node != nil && c.node.isCrowded {
		p.Func.Exceed(tooManyImplementations)
	}
	return s.of(p, c)
}

// Callees yields the summary of every declared function that the function of p, or a literal in it, may call.
// It needs no trace, so an analysis can use it to pass over a function in which it has nothing to do.
func (s *Summary[S]) Callees(p *Pass) iter.Seq[S] {
	return func(yield func(S) bool) {
		for _, c := range p.body.callees() {
			if !yield(s.of(p, c)) {
				return
			}
		}
	}
}

// of returns the summary of c from the first source that has one: a stated model, its body, or an assumed model.
func (s *Summary[S]) of(p *Pass, c *callee) S {
	if stated, ok := s.modelled(p, c.stated); ok {
		return stated
	}
	if c.isVisible() {
		p.noteRead(s, c)
		return s.inferred(p.plan(), c.node)
	}
	if assumed, ok := s.modelled(p, c.assumed); ok {
		return assumed
	}
	return s.Unknown
}

// inferred returns the summary of a visible node.
func (s *Summary[S]) inferred(plan *Plan, n *node) S {
	if n.targets == nil {
		v := n.value(plan.idOf(s))
		if v == nil {
			panic(s.Name + " is read before it has been computed: it is missing from some Uses")
		}
		return v.(*decoded[S]).get()
	}
	joined := s.Lattice.Bottom()
	for _, target := range n.targets {
		joined, _ = s.Lattice.Join(joined, s.inferred(plan, target))
	}
	return joined
}

// modelled returns the summary that a model implies, or false if the model says nothing that bears on s.
func (s *Summary[S]) modelled(p *Pass, entry model.Entry) (summary S, ok bool) {
	if s.Model == nil || entry.IsEmpty() {
		return summary, false
	}
	return s.Model(p, entry)
}

// The methods below let the solver handle a summary without knowing S.

func (s *Summary[S]) name() string            { return s.Name }
func (s *Summary[S]) uses() []Input           { return s.Uses }
func (s *Summary[S]) parse(text string) value { return newDecoded[S](text) }
func (s *Summary[S]) bottom() string          { return encode(s.Lattice.Bottom()) }

func (s *Summary[S]) unknown() string {
	s.unknownText.Do(func() { s.unknownText.string = encode(s.Unknown) })
	return s.unknownText.string
}

func (s *Summary[S]) infer(p *Pass) string {
	inferred := s.Infer(p, s)
	if monotone.Equal(s.Lattice, inferred, s.Unknown) {
		return s.unknown()
	}
	text := encode(inferred)
	// Callers get what has been decoded, from the cache or not. A field that the encoding drops must not go unnoticed,
	// so check the round trip once for each distinct element.
	kept := p.plan().intern(s, text).(*decoded[S])
	wasChecked := kept.checked.Swap(true)
	if !wasChecked && !monotone.Equal(s.Lattice, kept.get(), inferred) {
		panic("the summary " + s.Name + " does not survive encoding/json")
	}
	return text
}

func (s *Summary[S]) join(a, b value) string {
	joined, _ := s.Lattice.Join(monotone.Clone(s.Lattice, a.(*decoded[S]).get()), b.(*decoded[S]).get())
	return encode(joined)
}

func (s *Summary[S]) describe(plan *Plan, n *node, operands []string) []string {
	if s.Describe == nil {
		return nil
	}
	return s.Describe(s.inferred(plan, n), operands)
}

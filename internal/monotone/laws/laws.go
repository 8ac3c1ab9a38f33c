// Package laws checks, on samples, that a framework is what the solvers assume.
// Each function returns the first counterexample that it finds.
package laws

import (
	"fmt"

	"github.com/mfplint/mfplint/internal/monotone"
)

func join[S any](l monotone.Lattice[S], a, b S) S {
	joined, _ := l.Join(monotone.Clone(l, a), b)
	return joined
}

// Lattice checks the laws of Join on all triples of samples.
func Lattice[S any](l monotone.Lattice[S], samples []S) error {
	for _, a := range samples {
		if !monotone.Equal(l, join(l, a, a), a) {
			return fmt.Errorf("join is not idempotent on %v", a)
		}
		if !monotone.Equal(l, join(l, l.Bottom(), a), a) || !monotone.Below(l, l.Bottom(), a) {
			return fmt.Errorf("bottom is not the identity on %v", a)
		}
		for _, b := range samples {
			ab := join(l, a, b)
			if !monotone.Equal(l, ab, join(l, b, a)) {
				return fmt.Errorf("join is not commutative on %v and %v", a, b)
			}
			if !monotone.Below(l, a, ab) || !monotone.Below(l, b, ab) {
				return fmt.Errorf("join is no upper bound of %v and %v", a, b)
			}
			for _, c := range samples {
				if !monotone.Equal(l, join(l, ab, c), join(l, a, join(l, b, c))) {
					return fmt.Errorf("join is not associative on %v, %v and %v", a, b, c)
				}
			}
		}
	}
	return nil
}

// Monotone checks f(a) ⊔ f(b) ⊑ f(a ⊔ b) for every step and edge f of p, on
// all pairs of the samples that belong to its node.
func Monotone[S any](p *monotone.Problem[S], samples func(node int) []S) error {
	return compare(p, samples, "monotone", monotone.Below[S])
}

// Distributive is like [Monotone] for f(a) ⊔ f(b) = f(a ⊔ b).
func Distributive[S any](p *monotone.Problem[S], samples func(node int) []S) error {
	return compare(p, samples, "distributive", monotone.Equal[S])
}

// compare checks holds(f(a) ⊔ f(b), f(a ⊔ b)) for every step and edge f of p. law names the property in the error.
func compare[S any](
	p *monotone.Problem[S], samples func(int) []S, law string, holds func(monotone.Lattice[S], S, S) bool,
) error {
	l := p.Lattice
	check := func(states []S, name string, f func(S) (S, bool)) error {
		apply := func(s S) S {
			if result, passes := f(monotone.Clone(l, s)); passes {
				return result
			}
			return l.Bottom()
		}
		for i, a := range states {
			for _, b := range states[:i] {
				if !holds(l, join(l, apply(a), apply(b)), apply(join(l, a, b))) {
					return fmt.Errorf("%s is not %s on %v and %v", name, law, a, b)
				}
			}
		}
		return nil
	}
	for node := range p.Graph.Size() {
		states := samples(node)
		for step := range p.Steps(node) {
			name := fmt.Sprintf("step %d of node %d", step, node)
			if err := check(states, name, func(s S) (S, bool) { return p.Transfer(node, step, s) }); err != nil {
				return err
			}
		}
		if p.Edge == nil {
			continue
		}
		for _, e := range p.Graph.Out(node) {
			name := fmt.Sprintf("edge %d→%d", e.From, e.To)
			if err := check(states, name, func(s S) (S, bool) { return p.Edge(e, s) }); err != nil {
				return err
			}
		}
	}
	return nil
}

package interproc

import (
	"go/ast"
)

// A literalKey names one summary of one function literal.
type literalKey struct {
	summary Input
	literal *ast.FuncLit
}

// ofLiteral infers the summary of a literal when it is first asked for. It shares the session of p, so whatever the
// literal reads counts as read by the enclosing function. Its captured variables are its first parameters.
func (s *Summary[S]) ofLiteral(p *Pass, literal *ast.FuncLit) S {
	key := literalKey{s, literal}
	known, isKnown := p.session.literals[key]
	if !isKnown {
		if p.session.literals == nil {
			p.session.literals = map[literalKey]value{}
		}
		p.session.literals[key] = nil // marks it as in progress
		inner := *p
		inner.Node = literal
		known = p.plan().intern(s, s.infer(&inner))
		p.session.literals[key] = known
	}
	if known == nil { // it is being inferred, and has come to call itself
		return s.Unknown
	}
	return known.(*decoded[S]).get()
}

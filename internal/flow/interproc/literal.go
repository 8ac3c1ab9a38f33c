package interproc

import (
	"go/ast"
)

// A literalKey names one summary of one function literal.
type literalKey struct {
	summary Input
	literal *ast.FuncLit
}

// ofLiteral infers the summary of a literal when it is first asked for. That is part of the work on the function around
// it, which so records what the literal reads. Its captured variables are its first parameters.
func (s *Summary[S]) ofLiteral(p *Pass, literal *ast.FuncLit) S {
	key := literalKey{s, literal}
	known, isKnown := p.session.literals[key]
	if !isKnown {
		if p.session.literals == nil {
			p.session.literals = map[literalKey]value{}
		}
		p.session.literals[key] = nil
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

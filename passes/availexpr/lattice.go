package availexpr

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/varflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file finds the facts that can be available in a graph, and gives them their bits. A fact is about terms, which
// are pure expressions: that a comparison of two has come out some way, or that one still holds the value of another.

// An ordering is a set of the four ways in which two values can compare.
type ordering uint8

const (
	less ordering = 1 << iota
	equal
	greater
	unordered     // a NaN
	orderings = 4 // how many there are
)

// satisfying gives the orderings for which each comparison operator holds.
var satisfying = map[token.Token]ordering{
	token.LSS: less, token.LEQ: less | equal, token.EQL: equal,
	token.GEQ: greater | equal, token.GTR: greater, token.NEQ: less | greater | unordered,
}

// A pair is two compared terms, or a place and the value stored in it. A boolean term by itself is treated as a
// comparison with true: y is then nil, and false counts as less than true.
type pair struct {
	x, y  *varflow.Term
	store bool
}

// A subject is a pair that the lattice has facts about. A store has one bit, which says that the place still holds the
// value. A comparison has one bit for each ordering, which says that the ordering is ruled out; so the facts of several
// tests add up.
type subject struct {
	pair
	bits     monotone.Span
	uses     int      // how many tests or stores in the graph are of this pair
	possible ordering // the orderings that the type of the operands allows
	computed bool     // the value is a costly one, held in a variable
}

// A comparison is one test of a subject, at the end of a block.
type comparison struct {
	*subject
	holds ordering // the orderings for which the test is true; for a compound, the outcome that edge gives it

	// If compound is set, the subject is that && or ||, and only the edge with the given index settles it.
	compound ast.Expr
	edge     int
}

// A universe is the set of facts that the must-lattice for one graph ranges over.
type universe struct {
	graph    *varflow.Graph
	terms    *varflow.Terms
	subjects []*subject
	size     int                           // the number of bits
	tests    map[int][]comparison          // by block
	stores   map[*varflow.Op]*subject      // the fact that each assignment establishes
	pure     map[*ast.SwitchStmt]bool      // the results of casesArePure
	kills    map[*varflow.Op]monotone.Bits // the facts that each operation may falsify; set by problem
}

// collect finds the subjects of g, and assigns bits to those for which wanted returns true.
func collect(g *varflow.Graph, wanted func(subject) bool) *universe {
	f := &universe{
		graph: g, terms: varflow.NewTerms(g),
		tests: map[int][]comparison{}, stores: map[*varflow.Op]*subject{}, pure: map[*ast.SwitchStmt]bool{},
	}
	byPair := map[pair]*subject{}
	var all []*subject
	use := func(p pair) *subject {
		s := byPair[p]
		if s == nil {
			s = &subject{pair: p}
			byPair[p] = s
			all = append(all, s)
		}
		s.uses++
		return s
	}
	var computed ast.Node // the latest costly expression
	counted := map[ast.Expr]bool{}
	for _, op := range g.Ops() {
		if op.Kind == varflow.Compute {
			computed = op.Node
		} else if p, ok := f.storeOf(op); ok {
			f.stores[op] = use(p)
			setsVariable := op.Kind == varflow.Write && op.Place.IsVar()
			f.stores[op].computed = setsVariable && computed == ast.Unparen(op.Assign.Value)
		}
	}
	for _, block := range g.Flow.Order() {
		p, holds, possible := f.comparisonOf(g.Blocks[block].Test)
		if p.x != nil {
			s := use(p)
			s.possible = possible
			f.tests[block] = []comparison{{subject: s, holds: holds}}
		}
		for _, c := range f.compoundsOf(g.Blocks[block].Test) {
			// Several operands can settle the same compound, which still counts as one use.
			s := byPair[c.pair]
			if s != nil && counted[c.compound] {
				c.subject = s
			} else {
				c.subject = use(c.pair)
				counted[c.compound] = true
			}
			c.possible = equal | less
			f.tests[block] = append(f.tests[block], c)
		}
	}
	for _, s := range all {
		if wanted(*s) {
			s.bits = monotone.Span{From: f.size, To: f.size + orderings}
			if s.store {
				s.bits = monotone.Only(f.size)
			}
			f.subjects = append(f.subjects, s)
			f.size = s.bits.To
		}
	}
	return f
}

// storeOf returns the fact that op establishes. It returns false unless op assigns a pure value to a pure target, and
// both still mean the same afterwards.
func (f *universe) storeOf(op *varflow.Op) (pair, bool) {
	a := op.Assign
	if !op.Is(varflow.Write, varflow.Store) || a == nil || a.Value == nil {
		return pair{}, false
	}
	pkg := f.graph.Func.Pkg
	toMemory := op.Kind == varflow.Store
	declaresZero := a.Declares && pkg.IsZero(a.Value)
	// To spell out a zero after a declaration is no fault. And in a file that imports unsafe, types do not say which
	// stores may meet.
	if declaresZero || toMemory && f.graph.Func.File.Unsafe {
		return pair{}, false
	}
	// In a parallel assignment, another target may change an operand after it was read.
	hasOperand := toMemory || a.Weak || !pkg.IsConstant(a.Value)
	if hasOperand && len(varflow.Targets(a.Stmt)) > 1 {
		return pair{}, false
	}
	value := f.terms.Of(a.Value)
	if value == nil {
		return pair{}, false
	}
	target := f.terms.Of(a.Target)
	changed, _ := f.graph.Changes(op)
	if target == nil || changed.Moves(target) || changed.Moves(value) {
		return pair{}, false
	}
	// If the target may be the very storage that the value is copied from, the two are equal either way. Only a partial
	// overlap can make them differ.
	mayChangeValue := changed.Touches(value) && sharing.MayOverlapInPart(pkg.Info.TypeOf(a.Value))
	return pair{target, value, true}, target != value && !mayChangeValue
}

// comparisonOf returns the operands of test, the orderings for which it holds, and the orderings that can occur. p.x is
// nil if the test cannot be tracked.
func (f *universe) comparisonOf(test *varflow.Test) (p pair, holds, possible ordering) {
	if test == nil {
		return p, 0, 0
	}
	x, y := test.Tag, test.Expr
	op := token.EQL
	if binary, ok := y.(*ast.BinaryExpr); ok && x == nil && satisfying[binary.Op] != 0 {
		x = binary.X
		op = binary.Op
		y = binary.Y
	}
	pkg := f.graph.Func.Pkg
	if x == nil {
		if pkg.IsConstant(y) {
			return p, 0, 0
		}
		return pair{x: f.terms.Of(y)}, equal, equal | less
	}
	_, isTypeSwitch := test.Stmt.(*ast.TypeSwitchStmt)
	if isTypeSwitch || test.Tag != nil && !f.casesArePure(test.Stmt.(*ast.SwitchStmt)) {
		return p, 0, 0
	}
	p = pair{x: f.terms.Of(x), y: f.terms.Of(y)}
	isPure := p.x != nil && p.y != nil
	if !isPure || p.x.Constant && p.y.Constant {
		return pair{}, 0, 0
	}
	// Put the operands in a canonical order, so that a < b and b > a share a subject.
	if p.x.Constant || !p.y.Constant && p.x.ID > p.y.ID {
		p.x, p.y = p.y, p.x
		op, _ = source.Mirror(op)
	}
	possible = less | equal | greater
	t := pkg.Info.TypeOf(x)
	mayBeFloat := pkg.TypeVaries(t) || f.graph.Func.TypeOfVaries(x)
	// Only integers and strings are always ordered. A type that differs between builds may be a float in another.
	if mayBeFloat || !source.IsBasic(t, types.IsInteger|types.IsString) {
		possible |= unordered
	}
	return p, satisfying[op], possible
}

// compoundsOf returns the && and || that an outcome of test settles, each as a boolean that is compared with true. In
// a && b, the false edge of a settles the whole as false, and the edges of b settle it either way.
func (f *universe) compoundsOf(test *varflow.Test) (compounds []comparison) {
	if test == nil || test.Tag != nil || ast.Unparen(test.Whole) == test.Expr {
		return nil
	}
	for edge, outcome := range []bool{true, false} {
		for compound, value := range source.Settles(test.Whole, test.Expr, outcome) {
			term := f.terms.Of(compound)
			if term != nil && !hasConstantOperand(f.graph.Func.Pkg, compound) {
				c := comparison{&subject{pair: pair{x: term}}, less, compound, edge} // less stands for false
				if value {
					c.holds = equal
				}
				compounds = append(compounds, c)
			}
		}
	}
	return compounds
}

// hasConstantOperand reports whether e, a tree of && and ||, has a constant operand. Such an operand is a setting that
// people edit, or that differs between builds.
func hasConstantOperand(pkg *source.Package, e ast.Expr) bool {
	if binary, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && source.IsLogical(binary) {
		return hasConstantOperand(pkg, binary.X) || hasConstantOperand(pkg, binary.Y)
	}
	return pkg.IsConstant(e)
}

// casesArePure reports whether all the cases of a switch are pure, so that its tag keeps its value while they are
// tried.
func (f *universe) casesArePure(stmt *ast.SwitchStmt) bool {
	pure, known := f.pure[stmt]
	if !known {
		isImpure := func(e ast.Expr) bool { return f.terms.Of(e) == nil }
		pure = !slices.ContainsFunc(stmt.Body.List, func(clause ast.Stmt) bool {
			return slices.ContainsFunc(clause.(*ast.CaseClause).List, isImpure)
		})
		f.pure[stmt] = pure
	}
	return pure
}

// remaining returns the orderings that set does not rule out.
func (s *subject) remaining(set monotone.Bits) ordering {
	left := s.possible
	for bit := range set.Within(s.bits) {
		left &^= 1 << (bit - s.bits.From)
	}
	return left
}

// describe returns the facts in set as text, for explain.
func (f *universe) describe(set monotone.Bits, _ token.Pos) (list []string) {
	for _, s := range f.subjects {
		if !set.HasAny(s.bits) {
			continue
		}
		x := source.Text(s.x.Expr)
		left := s.remaining(set)
		switch {
		case s.store:
			list = append(list, x+" = "+source.Text(s.y.Expr))
		case left == s.possible: // nothing is known
		case left == 0:
			return []string{"a contradiction, so this never runs"}
		case s.y == nil && left == equal:
			list = append(list, x)
		case s.y == nil:
			list = append(list, "!("+x+")")
		default:
			list = append(list, describeOrdering(x, source.Text(s.y.Expr), left, s.possible))
		}
	}
	return list
}

// describeOrdering writes the comparison of x and y, or its negation, that allows just the orderings in left out of
// those that are possible.
func describeOrdering(x, y string, left, possible ordering) string {
	ops := []token.Token{token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ}
	for _, op := range ops {
		if satisfying[op]&possible == left {
			return x + " " + op.String() + " " + y
		}
	}
	for _, op := range ops {
		if possible&^satisfying[op] == left {
			return "!(" + x + " " + op.String() + " " + y + ")"
		}
	}
	return x + " compared with " + y
}

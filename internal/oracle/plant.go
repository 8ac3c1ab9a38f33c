package oracle

import (
	"cmp"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

// This file turns each claim into an assertion, which is a call of package probe. The claim that x is 3 turns
//
//	use(x)
//
// into use(probe_.Int(id, x, 3, 3)). The id numbers the assertion, and the program records under it whether the claim
// was executed or contradicted. Planted names end in an underscore, to keep them apart from the program's own.

// A planter rewrites one file. It only inserts text within lines, so line numbers stay.
type planter struct {
	pkg       *source.Package
	text      []byte
	inserts   []insert
	tagless   map[*ast.SwitchStmt]bool // the switches whose tags have been moved into their cases
	scrambled map[ast.Expr]bool        // the assignment targets that scramble has been called for
}

// An insert is text to go before or after a range of the source. Of two inserts at one position, the insert for the
// wider range goes outside, and for equal ranges the insert with the higher layer.
type insert struct {
	at, span, layer int  // at is the offset of the insert, and span the length of its range
	opens           bool // the text goes before the range, not after it
	text            string
}

// plant returns text, the source of file, with assertions for the claims of every pass and for the findings about
// useless containers, and with an import of package probe from probePath. It appends the planted claims to *all, and
// an assertion's number is its index there. The error names the functions on which a pass crashed; the text is valid
// even then.
func plant(
	pkg *source.Package, file *source.File, text []byte, findings []record.Finding, probePath string, all *[]Planted,
) ([]byte, error) {
	p := &planter{pkg: pkg, text: text, tagless: map[*ast.SwitchStmt]bool{}, scrambled: map[ast.Expr]bool{}}
	var crashes []error
	for _, fn := range file.Funcs {
		add := func(pass string, claims []claim.Claim) {
			for _, c := range claims {
				if ok := p.assert(fn, c, len(*all)); ok {
					*all = append(*all, Planted{
						Kind: c.Kind, Pass: pass, Position: pkg.Fset.Position(c.Expr.Pos()), Text: describe(c),
					})
				}
			}
		}
		for _, a := range mfplint.Suite.Analyses {
			if a.Claims == nil || fn.TooLarge() { // most passes skip so large a function in a real run too
				continue
			}
			var claims []claim.Claim
			crashes = append(crashes, fn.Guard(func() { claims = a.Claims(fn) }))
			add(a.Name, claims)
		}
		add("liveness", p.faintStores(fn, findings))
	}
	if p.inserts == nil {
		return text, errors.Join(crashes...)
	}
	p.wrap(file.Syntax.Name, "", fmt.Sprintf("; import probe_ %q", probePath))
	// At one offset, the ranges that end there are closed from the inside out, and then those that start there are
	// opened from the outside in.
	slices.SortStableFunc(p.inserts, func(a, b insert) int {
		nesting := cmp.Or(a.span-b.span, a.layer-b.layer)
		switch {
		case a.at != b.at:
			return a.at - b.at
		case a.opens && b.opens:
			return -nesting
		case a.opens:
			return 1
		case b.opens:
			return -1
		}
		return nesting
	})
	var planted []byte
	done := 0
	for _, in := range p.inserts {
		planted = append(append(planted, text[done:in.at]...), in.text...)
		done = in.at
	}
	return append(planted, text[done:]...), errors.Join(crashes...)
}

// describe returns the expression of c with what is claimed of it, for messages.
func describe(c claim.Claim) string {
	text := source.Text(c.Expr)
	switch c.Kind {
	case claim.Decided, claim.Nilness:
		return fmt.Sprintf("%s, %t", text, c.Holds)
	case claim.DynamicType:
		return fmt.Sprint(text, ", ", c.Types)
	}
	return strings.TrimSpace(fmt.Sprint(text, " ", c.Value, " ", c.Limit))
}

func (p *planter) offset(pos token.Pos) int { return p.pkg.Fset.File(pos).Offset(pos) }

// wrap inserts text before and after n, exactly as given. So the caller adds the semicolons between statements.
func (p *planter) wrap(n ast.Node, before, after string) {
	if _, isStmt := n.(ast.Stmt); isStmt {
		p.wrapAbove(n, statementLayer, before, after)
	} else {
		p.wrapAbove(n, operandLayer, before, after)
	}
}

// Layers order the inserts around one range of the source, from the inside out. They lie far apart, since wrapAbove
// adds a serial number.
const (
	operandLayer   = 0       // an assertion on an expression
	valueLayer     = 1 << 28 // the scrambling of a stored value
	caseLayer      = 1 << 29 // the rewriting of a switch's tag or case
	statementLayer = 1 << 30 // statements before or after a statement
)

// wrapAbove is like wrap, in the given layer. Within a layer, later inserts go outside earlier inserts.
func (p *planter) wrapAbove(n ast.Node, layer int, before, after string) {
	from := p.offset(n.Pos())
	to := p.offset(n.End())
	layer += len(p.inserts)
	p.inserts = append(p.inserts,
		insert{at: from, span: to - from, layer: layer, opens: true, text: before},
		insert{at: to, span: to - from, layer: layer, text: after})
}

// markExecuted returns a statement that records that the program has reached the claim with the number id.
func markExecuted(id int) string { return fmt.Sprintf("probe_.Assert(%d, true)", id) }

// markContradicted returns a statement that contradicts the claim with the number id if it ever runs.
func markContradicted(id int) string { return fmt.Sprintf("probe_.Assert(%d, false)", id) }

// startBlock inserts stmt, with a semicolon, at the start of the block or clause whose brace or colon is at pos.
func (p *planter) startBlock(pos token.Pos, stmt string) {
	p.inserts = append(p.inserts, insert{at: p.offset(pos) + 1, text: " " + stmt + ";"})
}

// call passes e through the named function of package probe, as probe_.name(id, e, args...), and reports whether it
// could. An operand that gc reads after a later call stays as it is, and a copy of it is tested once that call has
// returned:
//
//	return n, probe_.Then(f(&n), probe_.name(id, n, args...))
func (p *planter) call(fn *source.Func, e ast.Expr, name string, id int, args ...string) bool {
	if !isPlainValue(fn, e) {
		return false
	}
	before := fmt.Sprintf("probe_.%s(%d, ", name, id)
	after := ", " + strings.Join(args, ", ") + ")"
	order := orderOf(fn, e)
	switch {
	case order.laterCall == nil:
		p.wrap(e, before, after)
	case order.readLast:
		p.wrap(order.laterCall, "probe_.Then(", ", "+before+p.textOf(e)+after+")")
	default:
		return false // e may be read before or after the later call, or that call cannot be wrapped
	}
	return true
}

// textOf returns the text of e on one line.
func (p *planter) textOf(e ast.Expr) string {
	return strings.Join(strings.Fields(string(p.text[p.offset(e.Pos()):p.offset(e.End())])), " ")
}

// assert plants an assertion of c with the number id, and reports whether Go allows one to be written there.
func (p *planter) assert(fn *source.Func, c claim.Claim, id int) bool {
	t := p.pkg.Info.TypeOf(c.Expr)
	isString := source.IsBasic(t, types.IsString)
	isNumber := slices.Contains([]claim.Kind{claim.Constant, claim.Range, claim.Zero}, c.Kind)
	if isNumber && t == types.Typ[types.Int] {
		// All three become a range, since probe.Int compiles faster than the generic assertions.
		return p.call(fn, c.Expr, "Int", id, cmp.Or(c.Value, "0"), cmp.Or(c.Limit, c.Value, "0"))
	}
	switch c.Kind {
	case claim.Decided:
		return p.decided(fn, c, id)
	case claim.Constant:
		if source.IsBasic(t, types.IsFloat) {
			return p.call(fn, c.Expr, "Float", id, c.Value)
		}
		return p.call(fn, c.Expr, "Equal", id, c.Value)
	case claim.Range:
		return p.call(fn, c.Expr, "Range", id, c.Value, c.Limit)
	case claim.Length:
		if isString {
			return p.call(fn, c.Expr, "StringLen", id, c.Value, c.Limit)
		}
		return p.call(fn, c.Expr, "Len", id, c.Value, c.Limit)
	case claim.Nilness:
		return p.call(fn, c.Expr, "Nil", id, fmt.Sprint(c.Holds))
	case claim.DynamicType:
		names, ok := p.spell(c.Expr.Pos(), append([]types.Type{t}, c.Types...))
		if !ok {
			return false
		}
		const test = "func(v_ %s) bool { switch (interface{})(v_).(type) { case nil, %s: return true }; return false }"
		return p.call(fn, c.Expr, "Satisfies", id, fmt.Sprintf(test, names[0], strings.Join(names[1:], ", ")))
	case claim.Zero:
		switch {
		case isString:
			return p.call(fn, c.Expr, "Equal", id, `""`)
		case source.IsBasic(t, types.IsBoolean):
			return p.call(fn, c.Expr, "Equal", id, "false")
		case source.IsBasic(t, types.IsNumeric):
			return p.call(fn, c.Expr, "Equal", id, "0")
		}
		// The zero of the remaining types is nil, except for structs, arrays and perhaps type parameters.
		return !source.IsAggregate(t) && !source.IsTypeParam(t) && p.call(fn, c.Expr, "Nil", id, "true")
	case claim.Panics:
		return p.panics(fn, c.Expr, id)
	case claim.DeadStore:
		return p.scramble(fn, c.Expr, c.Stmt, always, id)
	case claim.Dropped:
		p.watchRecovery(fn)
		return p.scramble(fn, c.Expr, c.Stmt, whenCalm, id)
	case claim.Idle:
		loop, ok := c.Stmt.(*ast.RangeStmt)
		if ok {
			p.idle(fn, loop, id)
		}
		return ok
	case claim.Overrun:
		return p.overrun(fn, c.Expr, c.Stmt.(ast.Stmt), id)
	case claim.Unfilled:
		return p.call(fn, c.Expr, "Unfilled", id, c.Value)
	case FaintStore:
		return p.scrambleElements(fn, c.Expr, c.Stmt.(*ast.AssignStmt), id)
	case claim.SameStore:
		// x = y becomes probe_.Assert(id, x == (y)); x = y.
		assign, ok := listedStatement(fn, c.Stmt).(*ast.AssignStmt)
		isSimple := ok && len(assign.Lhs) == 1 && assign.Tok == token.ASSIGN
		if !isSimple || !equalsItself(t) {
			return false
		}
		assertion := fmt.Sprintf("probe_.Assert(%d, %s == (%s)); ", id, p.textOf(c.Expr), p.textOf(assign.Rhs[0]))
		p.wrap(assign, assertion, "")
		return true
	}
	return false
}

// equalsItself reports whether values of type t can be tested with ==. It excludes floating-point and complex types,
// because of NaN, and interfaces, whose comparison may panic.
func equalsItself(t types.Type) bool {
	return types.Comparable(t) && !source.IsInterface(t) && !source.IsBasic(t, types.IsFloat|types.IsComplex)
}

// spell returns source text for each type, and reports whether all those texts denote their types at the position at.
func (p *planter) spell(at token.Pos, list []types.Type) (names []string, ok bool) {
	for _, t := range list {
		name := p.pkg.TypeText(t)
		meant, err := types.Eval(p.pkg.Fset, p.pkg.Types, at, name)
		if err != nil || !meant.IsType() || !types.Identical(meant.Type, t) {
			return nil, false
		}
		names = append(names, name)
	}
	return names, true
}

// decided plants an assertion that a condition, or a case of a switch, always has the claimed outcome.
func (p *planter) decided(fn *source.Func, c claim.Claim, id int) bool {
	ancestors := fn.Ancestors(c.Expr)
	clause, isCase := ancestors[0].(*ast.CaseClause)
	if !isCase {
		return p.call(fn, c.Expr, "Equal", id, fmt.Sprint(c.Holds))
	}
	owner := ancestors[2] // the switch; ancestors[1] is its body
	if stmt, ok := owner.(*ast.TypeSwitchStmt); ok {
		// A type is no operand to assert on. All that can be tested is that a clause is never entered, and that speaks
		// for one type only if the clause lists no other. The switch's operand marks the claim as executed.
		if c.Holds || len(clause.List) > 1 {
			return false
		}
		if ok := p.call(fn, source.SwitchOperand(stmt), "Passing", id, "true"); !ok {
			return false
		}
		p.startBlock(clause.Colon, markContradicted(id))
		return true
	}
	stmt := owner.(*ast.SwitchStmt)
	if stmt.Tag == nil {
		return p.call(fn, c.Expr, "Equal", id, fmt.Sprint(c.Holds))
	} else if stmt.Init != nil {
		return false // the tag must become the init statement, and there is room for only one
	}
	// The switch loses its tag, so that each case becomes a condition. These inserts go outside the assertions on the
	// operands.
	//
	//	switch x { case 1: }  →  switch tag_ := x; { case tag_ == (1): }
	if !p.tagless[stmt] {
		p.tagless[stmt] = true
		p.wrapAbove(stmt.Tag, caseLayer, "tag_ := ", ";")
		for _, other := range stmt.Body.List {
			for _, e := range other.(*ast.CaseClause).List {
				p.wrapAbove(ast.Unparen(e), caseLayer, "tag_ == (", ")")
			}
		}
	}
	p.wrapAbove(c.Expr, caseLayer, fmt.Sprintf("probe_.Equal(%d, ", id), fmt.Sprintf(", %t)", c.Holds))
	return true
}

// panics plants an assertion that the statement around e never finishes or, failing that, that e never yields a value.
// It reports whether it could.
func (p *planter) panics(fn *source.Func, e ast.Expr, id int) bool {
	for _, outer := range fn.Ancestors(e) {
		if binary, ok := outer.(*ast.BinaryExpr); ok && isLogical(binary) {
			break // && or || may skip e, and then the statement finishes
		}
		if _, ok := outer.(ast.Expr); ok {
			continue
		}
		if loop, ok := outer.(*ast.RangeStmt); ok && source.Contains(loop.X, e.Pos()) {
			p.startBlock(loop.Body.Lbrace, markContradicted(id))
			return true
		}
		stmt := listedStatement(fn, outer)
		if stmt != nil {
			p.wrap(stmt, markExecuted(id)+"; ", "; "+markContradicted(id))
			return true
		}
		break
	}
	// A call would copy a struct or array, which may have to stay addressable, as in (*p)[i] = 1.
	return !source.IsAggregate(p.pkg.Info.TypeOf(e)) && p.call(fn, e, "Passing", id, "false")
}

package oracle

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/oracle/claim"
	"github.com/mfplint/mfplint/internal/report"
)

// A Planted is a claim that has become an assertion.
type Planted struct {
	Kind     claim.Kind
	Pass     string
	Position token.Position
	Text     string
	Func     string
}

func (p Planted) String() string {
	return fmt.Sprintf("%s: %s claims %s: %s", p.Position, p.Pass, p.Kind, p.Text)
}

// A planter rewrites one file. It only inserts text within lines, so line numbers stay.
type planter struct {
	pkg     *source.Package
	text    []byte
	inserts []insert
	tagless map[*ast.SwitchStmt]bool
}

// An insert is text to go before or after a range. Of two at one position, the
// one for the wider range goes outside, and then the one with the higher layer.
type insert struct {
	at, span, layer int
	opens           bool
	text            string
}

// plant returns text with assertions for the claims of every pass, and appends
// those to all. An assertion's number is its index there.
func plant(pkg *source.Package, file *source.File, text []byte, probePath string, all *[]Planted) ([]byte, error) {
	p := &planter{pkg: pkg, text: text, tagless: map[*ast.SwitchStmt]bool{}}
	for _, fn := range file.Funcs {
		for _, name := range report.PassNames {
			prove := claim.Provers[name]
			if prove == nil || fn.TooLarge() {
				continue
			}
			var claims []claim.Claim
			if err := report.Guard(fn, func() { claims = prove(fn) }); err != nil {
				return nil, err
			}
			for _, c := range claims {
				if p.assert(fn, c, len(*all)) {
					*all = append(*all, Planted{c.Kind, name, pkg.Fset.Position(c.Expr.Pos()), describe(c), fn.Name})
				}
			}
		}
	}
	if p.inserts == nil {
		return text, nil
	}
	p.wrap(file.Syntax.Name, "", fmt.Sprintf("; import probe_ %q", probePath))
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
		planted, done = append(append(planted, text[done:in.at]...), in.text...), in.at
	}
	return append(planted, text[done:]...), nil
}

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

func (p *planter) wrap(n ast.Node, before, after string) {
	from, to, layer := p.offset(n.Pos()), p.offset(n.End()), len(p.inserts)
	if _, isStmt := n.(ast.Stmt); isStmt {
		layer += 1 << 30
	}
	p.inserts = append(p.inserts, insert{from, to - from, layer, true, before}, insert{to, to - from, layer, false, after})
}

// call passes e through an assertion, if its value can be taken there.
func (p *planter) call(fn *source.Func, e ast.Expr, name string, id int, args ...string) bool {
	if !isPlainValue(fn, e) {
		return false
	}
	p.wrap(e, fmt.Sprintf("probe_.%s(%d, ", name, id), ", "+strings.Join(args, ", ")+")")
	return true
}

func (p *planter) source(e ast.Expr) string {
	return strings.Join(strings.Fields(string(p.text[p.offset(e.Pos()):p.offset(e.End())])), " ")
}

// assert plants c under the given number, if Go lets it be written.
func (p *planter) assert(fn *source.Func, c claim.Claim, id int) bool {
	t := p.pkg.Info.TypeOf(c.Expr)
	isString := source.IsBasic(t, types.IsString)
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
		return ok && p.call(fn, c.Expr, "Satisfies", id, fmt.Sprintf(
			"func(v_ %s) bool { switch (interface{})(v_).(type) { case nil, %s: return true }; return false }", names[0], strings.Join(names[1:], ", ")))
	case claim.Zero:
		switch {
		case isString:
			return p.call(fn, c.Expr, "Equal", id, `""`)
		case source.IsBasic(t, types.IsBoolean):
			return p.call(fn, c.Expr, "Equal", id, "false")
		case source.IsBasic(t, types.IsNumeric):
			return p.call(fn, c.Expr, "Equal", id, "0")
		}
		return !source.IsAggregate(t) && !source.IsTypeParam(t) && p.call(fn, c.Expr, "Nil", id, "true")
	case claim.Panics:
		return p.panics(fn, c.Expr, id)
	case claim.DeadStore:
		stmt := listedStatement(fn, c.Stmt)
		if stmt == nil || !isRepeatable(c.Expr, c.Stmt) {
			return false
		}
		p.wrap(stmt, "", fmt.Sprintf("; %s = probe_.Other(%d, %[1]s)", p.source(c.Expr), id))
		return true
	case claim.SameStore:
		assign, ok := listedStatement(fn, c.Stmt).(*ast.AssignStmt)
		if !ok || len(assign.Lhs) > 1 || assign.Tok != token.ASSIGN || !source.IsPlainKey(t) {
			return false
		}
		p.wrap(assign, fmt.Sprintf("probe_.Assert(%d, %s == (%s)); ", id, p.source(c.Expr), p.source(assign.Rhs[0])), "")
		return true
	}
	return false
}

func (p *planter) spell(at token.Pos, list []types.Type) (names []string, ok bool) {
	for _, t := range list {
		name := p.pkg.TypeText(t)
		if meant, err := types.Eval(p.pkg.Fset, p.pkg.Types, at, name); err != nil || !meant.IsType() || !types.Identical(meant.Type, t) {
			return nil, false
		}
		names = append(names, name)
	}
	return names, true
}

func (p *planter) decided(fn *source.Func, c claim.Claim, id int) bool {
	ancestors := fn.Ancestors(c.Expr)
	clause, isCase := ancestors[0].(*ast.CaseClause)
	if !isCase {
		return p.call(fn, c.Expr, "Equal", id, fmt.Sprint(c.Holds))
	}
	if stmt, ok := ancestors[2].(*ast.TypeSwitchStmt); ok {
		if c.Holds || len(clause.List) > 1 || !p.call(fn, source.SwitchOperand(stmt), "Passing", id, "true") {
			return false
		}
		colon := p.offset(clause.Colon) + 1
		p.inserts = append(p.inserts, insert{at: colon, text: fmt.Sprintf(" probe_.Assert(%d, false);", id)})
		return true
	}
	stmt := ancestors[2].(*ast.SwitchStmt)
	if stmt.Tag == nil {
		return p.call(fn, c.Expr, "Equal", id, fmt.Sprint(c.Holds))
	} else if stmt.Init != nil {
		return false
	}
	// The switch loses its tag, so that each case is a condition. Their layers lie above those of the operands.
	const above = 1 << 29
	around := func(n ast.Node, layer int, before, after string) {
		p.wrap(n, before, after)
		p.inserts[len(p.inserts)-1].layer += layer
		p.inserts[len(p.inserts)-2].layer += layer
	}
	if !p.tagless[stmt] {
		p.tagless[stmt] = true
		around(stmt.Tag, above, "tag_ := ", ";")
		for _, other := range stmt.Body.List {
			for _, e := range other.(*ast.CaseClause).List {
				around(ast.Unparen(e), above, "tag_ == (", ")")
			}
		}
	}
	around(c.Expr, above, fmt.Sprintf("probe_.Equal(%d, ", id), fmt.Sprintf(", %t)", c.Holds))
	return true
}

// panics asserts that the statement which holds e never finishes, or else that e has no value.
func (p *planter) panics(fn *source.Func, e ast.Expr, id int) bool {
	for _, outer := range fn.Ancestors(e) {
		if binary, ok := outer.(*ast.BinaryExpr); ok && (binary.Op == token.LAND || binary.Op == token.LOR) {
			break
		}
		if _, ok := outer.(ast.Expr); ok {
			continue
		}
		if stmt := listedStatement(fn, outer); stmt != nil {
			p.wrap(stmt, fmt.Sprintf("probe_.Assert(%d, true); ", id), fmt.Sprintf("; probe_.Assert(%d, false)", id))
			return true
		}
		break
	}
	return !source.IsAggregate(p.pkg.Info.TypeOf(e)) && p.call(fn, e, "Passing", id, "false")
}

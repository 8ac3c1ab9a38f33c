package varflow

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file numbers the pure expressions of a graph, for the passes that ask whether one is evaluated again. A term
// records what it reads, so that an [Access] can tell whether an operation disturbs it: may change its value.

// A Term is a pure expression. Expressions with the same meaning are one term,
// whose value stays the same until an operation disturbs it.
type Term struct {
	ID       int      // dense, from 0, within its [Terms]
	Expr     ast.Expr // its first spelling
	Constant bool
	MayPanic bool

	Place  *Place            // the place that it denotes, or nil
	Memory *sharing.Location // the memory that it denotes, or nil

	// What evaluating its operands reads.
	places []*Place
	memory []sharing.Location
}

// A termKey identifies a term by its operator and operands. The other fields tell variables, fields, callees,
// conversions and constants apart.
type termKey struct {
	op     token.Token
	x, y   *Term
	object types.Object
	typ    types.Type
	text   string
}

// Terms numbers the terms of one graph. It is not safe for concurrent use.
type Terms struct {
	graph *Graph
	pkg   *source.Package
	byKey map[termKey]*Term
}

// NewTerms returns an empty table for g.
func NewTerms(g *Graph) *Terms { return &Terms{g, g.Func.Pkg, map[termKey]*Term{}} }

// intern returns the term for key, and whether it is new. A new term reads the given operands.
func (ts *Terms) intern(key termKey, e ast.Expr, operands ...*Term) (*Term, bool) {
	if t := ts.byKey[key]; t != nil {
		return t, false
	}
	t := &Term{ID: len(ts.byKey), Expr: e}
	for _, operand := range operands {
		t.addOperandsOf(operand)
		if operand.Place != nil {
			t.places = append(t.places, operand.Place)
		}
		if operand.Memory != nil {
			t.memory = append(t.memory, *operand.Memory)
		}
	}
	ts.byKey[key] = t
	return t, true
}

// addOperandsOf makes t read what the operands of other read, and panic if other may.
func (t *Term) addOperandsOf(other *Term) {
	t.places = append(t.places, other.places...)
	t.memory = append(t.memory, other.memory...)
	t.MayPanic = t.MayPanic || other.MayPanic
}

// Of returns the term for e, or nil if e is not pure or makes something new.
func (ts *Terms) Of(e ast.Expr) *Term {
	const deepest = 12 // bounds the work on long chains of operators
	return ts.of(e, deepest)
}

// Alike reports whether x and y are one term, or are calls of one function on alike operands. The function need not be
// pure, so their values may differ.
func (ts *Terms) Alike(x, y ast.Expr) bool {
	if t := ts.Of(x); t != nil {
		return t == ts.Of(y)
	}
	switch x := ast.Unparen(x).(type) {
	case *ast.Ident:
		y, ok := ast.Unparen(y).(*ast.Ident)
		return ok && ts.pkg.Info.ObjectOf(x) == ts.pkg.Info.ObjectOf(y)
	case *ast.SelectorExpr:
		y, ok := ast.Unparen(y).(*ast.SelectorExpr)
		return ok && ts.Alike(x.X, y.X) && ts.pkg.Info.Uses[x.Sel] == ts.pkg.Info.Uses[y.Sel]
	case *ast.CallExpr:
		y, ok := ast.Unparen(y).(*ast.CallExpr)
		return ok && ts.Alike(x.Fun, y.Fun) && slices.EqualFunc(x.Args, y.Args, ts.Alike)
	}
	return false
}

// of is like Of, but gives up on operands that are nested more than depth deep.
func (ts *Terms) of(e ast.Expr, depth int) *Term {
	if e == nil || depth == 0 {
		return nil
	}
	depth--
	e = ast.Unparen(e)
	if obj := ts.pkg.Local(e); obj != nil {
		return ts.variable(obj, e)
	}
	if tv := ts.pkg.Info.Types[e]; tv.Value != nil || tv.IsNil() {
		return ts.constant(e, tv)
	}
	switch e := e.(type) {
	case *ast.Ident:
		obj, _ := ts.pkg.Info.Uses[e].(*types.Var)
		return ts.variable(obj, e)
	case *ast.SelectorExpr:
		return ts.selector(e, depth)
	case *ast.IndexExpr:
		return ts.element(e, depth)
	case *ast.StarExpr:
		return ts.memoryAt(termKey{op: token.MUL, x: ts.of(e.X, depth)}, e, sharing.LocationOf(ts.pkg, e))
	case *ast.UnaryExpr:
		if x := ts.of(e.X, depth); x != nil && e.Op != token.AND && e.Op != token.ARROW {
			t, _ := ts.intern(termKey{op: e.Op, x: x}, e, x)
			return t
		}
	case *ast.BinaryExpr:
		return ts.binary(e, depth)
	case *ast.CallExpr:
		return ts.call(e, depth)
	}
	return nil
}

// constant returns the term for a constant or nil. Equal constants are one term, unless they may differ in another
// build: then their spelling must agree too.
func (ts *Terms) constant(e ast.Expr, tv types.TypeAndValue) *Term {
	key := termKey{op: token.CONST, text: "nil"}
	varies := tv.Value != nil && ts.pkg.Varies(e)
	if tv.Value != nil {
		key.typ = types.Default(tv.Type)
		key.text = tv.Value.ExactString()
		if varies {
			key.text += " as " + types.ExprString(e)
		}
	}
	t, isNew := ts.intern(key, e)
	t.Constant = true
	if isNew && varies {
		t.memory = []sharing.Location{{}} // another build may declare a variable in its place
	}
	return t
}

// variable returns the term for obj. It returns nil if obj is nil, or is a local that the graph does not touch.
func (ts *Terms) variable(obj *types.Var, e ast.Expr) *Term {
	v := ts.graph.vars[obj]
	if obj == nil || v == nil && source.IsLocal(obj) {
		return nil
	}
	t, isNew := ts.intern(termKey{op: token.VAR, object: obj}, e)
	if isNew && v != nil {
		t.Place = &v.Place
	}
	if isNew && (v == nil || v.Volatile) {
		t.Memory = new(sharing.Variable(obj, obj.Type()))
	}
	return t
}

// memoryAt returns the term for the memory at, which the operands of key lead to. It returns nil if key.x is nil.
func (ts *Terms) memoryAt(key termKey, e ast.Expr, at sharing.Location) *Term {
	if key.x == nil {
		return nil
	}
	operands := []*Term{key.x, key.y}
	if key.y == nil {
		operands = operands[:1]
	}
	t, isNew := ts.intern(key, e, operands...)
	if isNew {
		t.Memory = &at
		t.MayPanic = true
	}
	return t
}

// part returns the term for a field or element of the struct or array key.x. place is the place of that part, or nil
// if the graph has none. within maps the location of the whole to the location of the part. index is the term for
// the index of an element.
func (ts *Terms) part(
	key termKey, e ast.Expr, place *Place, within func(sharing.Location) sharing.Location, index ...*Term,
) *Term {
	whole := key.x
	t, isNew := ts.intern(key, e, index...)
	if isNew {
		t.addOperandsOf(whole)
		t.Place = place
		if place == nil && whole.Place != nil {
			t.places = append(t.places, whole.Place)
		}
		if whole.Memory != nil {
			t.Memory = new(within(*whole.Memory))
		}
	}
	return t
}

func (ts *Terms) selector(e *ast.SelectorExpr, depth int) *Term {
	selection := ts.pkg.Info.Selections[e]
	if selection == nil {
		obj, _ := ts.pkg.Info.Uses[e.Sel].(*types.Var)
		return ts.variable(obj, e)
	}
	if selection.Kind() != types.FieldVal {
		return nil
	}
	t := ts.of(e.X, depth)
	typ := selection.Recv()
	for _, index := range selection.Index() {
		if t == nil {
			break
		}
		pointer := source.Under[*types.Pointer](typ)
		if pointer != nil {
			typ = pointer.Elem()
		}
		field := source.Under[*types.Struct](typ).Field(index)
		key := termKey{op: token.PERIOD, x: t, object: field}
		within := func(whole sharing.Location) sharing.Location { return whole.Field(field) }
		typ = field.Type()
		switch {
		case pointer != nil:
			t = ts.memoryAt(key, e, within(sharing.Contents(pointer)))
		case t.Place != nil:
			t = ts.part(key, e, t.Place.find(field, 0), within)
		default:
			t = ts.part(key, e, nil, within)
		}
	}
	return t
}

func (ts *Terms) element(e *ast.IndexExpr, depth int) *Term {
	key := termKey{op: token.LBRACK, x: ts.of(e.X, depth), y: ts.of(e.Index, depth)}
	if key.x == nil || key.y == nil {
		return nil
	}
	switch typ := ts.pkg.Info.TypeOf(e.X); under := typ.Underlying().(type) {
	case *types.Basic:
		t, _ := ts.intern(key, e, key.x, key.y)
		t.MayPanic = true
		return t
	case *types.Array:
		var place *Place
		if index, ok := constantIndex(ts.pkg, e.Index); ok && key.x.Place != nil {
			place = key.x.Place.find(nil, index)
		}
		within := func(whole sharing.Location) sharing.Location { return whole.Element(under.Elem()) }
		t := ts.part(key, e, place, within, key.y)
		t.MayPanic = t.MayPanic || !key.y.Constant
		return t
	case *types.Map:
		if !ts.pkg.IsPlainKey(under.Key()) {
			return nil // the key may be unhashable or, like NaN, differ from itself
		}
	case *types.Interface, *types.Signature: // a type parameter, or an instance of a generic function
		return nil
	}
	return ts.memoryAt(key, e, sharing.LocationOf(ts.pkg, e))
}

func (ts *Terms) binary(e *ast.BinaryExpr, depth int) *Term {
	key := termKey{op: e.Op, x: ts.of(e.X, depth), y: ts.of(e.Y, depth)}
	if key.x == nil || key.y == nil {
		return nil
	}
	// Order the operands where that keeps the meaning, so that a+b and b+a, or a<b and b>a, are one term.
	mirror, ok := source.Mirror(e.Op)
	switch e.Op {
	case token.ADD, token.MUL, token.AND, token.OR, token.XOR:
		mirror, ok = e.Op, source.IsBasic(ts.pkg.Info.TypeOf(e), types.IsInteger)
	}
	if ok && key.x.ID > key.y.ID {
		key = termKey{op: mirror, x: key.y, y: key.x}
	}
	t, _ := ts.intern(key, e, key.x, key.y)
	t.MayPanic = t.MayPanic || ts.pkg.MayPanic(e)
	return t
}

// call returns the term for a pure built-in function, conversion or call, and otherwise nil.
func (ts *Terms) call(e *ast.CallExpr, depth int) *Term {
	key := termKey{op: token.FUNC}
	args := e.Args
	mayPanic := false
	var reads []sharing.Location
	switch builtin := ts.pkg.Builtin(e); {
	case slices.Contains([]string{"len", "cap", "min", "max"}, builtin):
		key.text = builtin
		switch t := ts.pkg.Info.TypeOf(args[0]); t.Underlying().(type) {
		case *types.Map:
			reads = []sharing.Location{sharing.Contents(t)}
		case *types.Chan, *types.Interface: // a channel, which other goroutines change, or a type parameter
			return nil
		}
	case builtin != "":
		return nil
	case ts.pkg.IsConversion(e):
		key.typ = ts.pkg.Info.TypeOf(e)
		from := ts.pkg.Info.TypeOf(args[0])
		if slice := source.Under[*types.Slice](from); slice != nil && source.IsBasic(key.typ, types.IsString) {
			reads = []sharing.Location{sharing.Contents(slice)}
		} else if !source.IsBasic(key.typ, types.IsConstType) || !source.IsBasic(from, types.IsConstType) {
			return nil // other conversions may make something new, as []byte(s) does
		}
	default:
		callee := ts.pkg.Callee(e)
		if !ts.pkg.Models.Of(callee).Has(model.Pure) {
			return nil
		}
		key.object = callee
		mayPanic = ts.pkg.Models.Of(callee).Has(model.Picky)
		if readsMemory(ts.pkg, e) {
			reads = []sharing.Location{{}} // all of memory
		}
		if method, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok && ts.pkg.Info.Selections[method] != nil {
			args = append([]ast.Expr{method.X}, args...)
		}
	}
	// A key has room for few operands, so the arguments are folded into one term of nested pairs.
	for _, arg := range args {
		operand := ts.of(arg, depth)
		if operand == nil {
			return nil
		}
		if key.x == nil {
			key.x = operand
		} else {
			key.x, _ = ts.intern(termKey{op: token.COMMA, x: key.x, y: operand}, e, key.x, operand)
		}
	}
	if key.x == nil {
		return nil
	}
	t, isNew := ts.intern(key, e, key.x)
	if isNew {
		t.memory = append(t.memory, reads...)
		t.MayPanic = t.MayPanic || mayPanic
	}
	return t
}

// Uses reports whether t reads a place that overlaps p.
func (t *Term) Uses(p *Place) bool {
	return t.Place != nil && t.Place.Overlaps(p) || slices.ContainsFunc(t.places, p.Overlaps)
}

// ReadsMemory reports whether code outside the graph could change t.
func (t *Term) ReadsMemory() bool { return t.Memory != nil || len(t.memory) > 0 }

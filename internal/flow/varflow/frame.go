package varflow

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file translates what belongs to a function as a whole: its parameters, its returns, its deferred calls and the
// panics that run them, and what its closures do to the variables that they capture.

// A frame is a function being translated: the graph's own, or a spliced literal, whose body stands for its only call.
//
// Its deferred calls form one chain, last first, in which each literal may be
// skipped. A return or a panic joins the chain at the latest defer statement
// that can have run.
type frame struct {
	outer   *frame
	body    *ast.BlockStmt
	results []*Var      // the named results; nil for a blank one
	defers  []*deferral // the defer statements
	returns []exit      // the return statements, still to be linked to the chain
	panics  []*Block    // the blocks that may panic, still to be linked to the chain
	watches bool        // panics get edges: a deferred call may read a place, expose a result or resume a caller here
	unwind  *Block      // where a panic goes while the chain itself is being built
}

// An exit is a return statement, with the block that it ends.
type exit struct {
	block *Block
	stmt  *ast.ReturnStmt
}

// A deferral is a defer statement.
type deferral struct {
	stmt      *ast.DeferStmt
	lit       *ast.FuncLit // the literal that it calls, if that is spliced in
	addresses []ast.Expr   // arguments &x, which nothing can use until the call is made
	recovers  bool         // the call may recover from a panic
	after     *Block       // the block that begins just after the statement
	entry     *Block       // the block that begins its link in the chain
}

// isImplicit recognises the return that go/cfg adds at the closing brace.
func (f *frame) isImplicit(ret *ast.ReturnStmt) bool { return ret.Return == f.body.Rbrace }

// function translates a function whose arguments have been evaluated, and
// leaves the builder in the block that follows its return.
func (b *builder) function(signature *ast.FuncType, body *ast.BlockStmt) {
	f := &frame{outer: b.frame, body: body}
	b.frame = f
	b.declareFields(signature.Params, Passed)
	f.results = b.declareFields(signature.Results, Zeroed)
	// Panics get edges only if the graph has something to show after one: named results that a recovery would return,
	// the code around a spliced literal, a variable that a deferred call can reach, or a spliced deferred literal.
	for _, s := range b.defers[signature] {
		mayResume := len(f.results) > 0 || f.outer != nil
		holdsAddress := slices.ContainsFunc(s.Call.Args, func(arg ast.Expr) bool {
			return b.sharing.HeldUntilExit(s, arg) != nil
		})
		if mayResume || holdsAddress || b.spliced(s.Call) != nil {
			f.watches = true
		}
	}
	b.body(body)
	b.leave(f)
}

// declareFields declares and initialises parameters or results. It returns a Var for each name, nil for a blank.
func (b *builder) declareFields(fields *ast.FieldList, cause Cause) (vars []*Var) {
	if fields == nil {
		return nil
	}
	for _, field := range fields.List {
		for _, name := range field.Names {
			var v *Var
			if obj := b.pkg.Local(name); obj != nil {
				v = b.initialise(obj, name, Assignment{Cause: cause, Stmt: field})
			}
			vars = append(vars, v)
		}
	}
	return vars
}

// returnStmt evaluates the operands of s and writes them to the named results. The edge out of it is added by leave.
func (b *builder) returnStmt(s *ast.ReturnStmt) {
	b.exprs(s.Results, nil)
	for _, v := range b.frame.results {
		if v != nil && len(s.Results) > 0 {
			b.write(&v.Place, s, &Assignment{Cause: Returned, Stmt: s})
		}
	}
	if b.hasRangeFunc {
		b.opaque(nil) // a return from a range over a function lets the iterator run on to its end
	}
	b.frame.returns = append(b.frame.returns, exit{b.block, s})
}

// deferStmt evaluates the operands of a deferred call. The call itself is emitted by leave.
func (b *builder) deferStmt(s *ast.DeferStmt) {
	d := &deferral{stmt: s, lit: b.spliced(s.Call), recovers: b.mayRecover(s.Call)}
	b.expr(s.Call.Fun, nil)
	for _, arg := range s.Call.Args {
		if d.lit == nil && b.sharing.HeldUntilExit(s, arg) != nil {
			d.addresses = append(d.addresses, arg)
		} else {
			b.expr(arg, nil)
		}
	}
	b.split()
	d.after = b.block
	b.frame.defers = append(b.frame.defers, d)
}

// mayRecover reports whether a deferred call may stop a panic.
func (b *builder) mayRecover(call *ast.CallExpr) bool {
	if lit := b.sharing.Callee(call.Lparen); lit != nil {
		return b.pkg.Recovers(lit.Node)
	}
	never := b.isContextCancel(call.Fun) || b.pkg.ModelOf(call).Has(model.NoRecover)
	return !never && b.pkg.Builtin(call) == ""
}

// isContextCancel reports whether e is a local cancel function that gets its values only from package context, and so
// does not recover:
//
//	ctx, cancel := context.WithCancel(ctx)
//	defer cancel()
func (b *builder) isContextCancel(e ast.Expr) bool {
	v := b.pkg.Local(e)
	if v == nil || v.Kind() != types.LocalVar || !b.sharing.IsPrivate(v.Pos()) {
		return false
	}
	return b.pkg.Models.OfType(v.Type()).Has(model.NoRecover) && !source.Any(b.fn.Body, func(n ast.Node) bool {
		sets := false
		for _, target := range slices.Concat(Targets(n), rangeTargets(n)) {
			sets = sets || b.pkg.Local(target) == v
		}
		return sets && !b.assignsFromContext(n)
	})
}

// assignsFromContext reports whether n assigns the results of a function of package context, or declares zero values.
func (b *builder) assignsFromContext(n ast.Node) bool {
	var values []ast.Expr
	switch n := n.(type) {
	case *ast.AssignStmt:
		values = n.Rhs
	case *ast.ValueSpec:
		values = n.Values
		if values == nil {
			return true
		}
	}
	if len(values) != 1 {
		return false
	}
	call, ok := ast.Unparen(values[0]).(*ast.CallExpr)
	return ok && b.pkg.Callee(call) != nil && source.IsFrom(b.pkg.Callee(call), "context")
}

// mayPanic ends the block here if a panic could run code that the graph shows.
func (b *builder) mayPanic() {
	if watcher := b.frame.watcher(); watcher != nil {
		from := b.block
		from.MayPanic = true
		b.split()
		watcher.panicAt(from)
	}
}

// watcher returns the innermost frame, from f outwards, that watches panics.
func (f *frame) watcher() *frame {
	for f != nil && !f.watches {
		f = f.outer
	}
	return f
}

// panicAt gives block an edge for a panic into f: at once if the chain is being built, and otherwise in leave.
func (f *frame) panicAt(block *Block) {
	if f.unwind != nil {
		link(block, f.unwind)
	} else {
		f.panics = append(f.panics, block)
	}
}

// leave builds the chain of deferred calls and leads every return and panic into it. It makes f.outer the current
// frame, and leaves the builder in the block where the caller goes on.
func (b *builder) leave(f *frame) {
	slices.SortFunc(f.defers, func(x, y *deferral) int { return int(x.stmt.Pos() - y.stmt.Pos()) })
	latest := latestDeferrals(f.defers)
	done := b.newBlock()

	// Build the chain from its end, which is the call that was deferred first.
	f.unwind = b.newBlock()
	chainEnd := f.unwind
	for _, d := range f.defers {
		next := f.unwind
		d.entry = b.newBlock()
		b.block = d.entry
		if d.lit != nil {
			b.split()
			link(d.entry, next) // the defer statement may not have run
			b.function(d.lit.Type, d.lit.Body)
		} else {
			b.exprs(d.addresses, nil)
			b.emit(Op{Kind: Call, Node: d.stmt})
		}
		link(b.block, next)
		f.unwind = d.entry
	}
	b.frame = f.outer

	for _, ret := range f.returns {
		b.block = ret.block
		for _, v := range f.results {
			if v != nil {
				b.read(&v.Place, ret.stmt, nil)
			}
		}
		if i, ok := latest[ret.block]; ok {
			link(ret.block, f.defers[i].entry)
		} else {
			link(ret.block, done)
		}
	}
	// A panic enters the chain only if it would run a call that the graph can tell from no call at all.
	matters := slices.IndexFunc(f.defers, func(d *deferral) bool {
		return d.recovers || d.lit != nil || d.addresses != nil
	})
	for _, block := range f.panics {
		if i, ok := latest[block]; ok && matters >= 0 && i >= matters {
			link(block, f.defers[i].entry)
		} else if watcher := f.outer.watcher(); watcher != nil {
			watcher.panicAt(block)
		}
	}

	b.block = chainEnd
	if len(f.defers) > 0 {
		b.mayPanic() // a panic that is not recovered goes on to the outer frames
		recovers := slices.ContainsFunc(f.defers, func(d *deferral) bool { return d.recovers })
		for _, v := range f.results {
			// The caller reads the results only now, which matters if other code can have changed them.
			if v != nil && (recovers || !b.sharing.IsPrivate(v.Obj.Pos())) {
				b.read(&v.Place, nil, nil)
			}
		}
		link(b.block, done)
	}
	b.block = done
}

// latestDeferrals maps each block to the index of the last of defers that reaches it, if any does.
func latestDeferrals(defers []*deferral) map[*Block]int {
	latest := map[*Block]int{}
	for i, d := range slices.Backward(defers) {
		for stack := []*Block{d.after}; len(stack) > 0; {
			block := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if _, seen := latest[block]; !seen {
				latest[block] = i
				stack = append(stack, block.Succs...)
			}
		}
	}
	return latest
}

// capture emits an escape for each variable that g, the graph of a separate literal, captures.
func (b *builder) capture(g *Graph, at ast.Node) {
	for _, inner := range g.Vars {
		if inner.Captured {
			b.escape(&b.graph.variable(inner.Obj).Place, at, inner)
		}
	}
}

// callUnspliced emits what a direct call of lit, which is not spliced in, may do to the variables that lit captures.
func (b *builder) callUnspliced(lit *sharing.Literal, call *ast.CallExpr) {
	if b.unspliced[lit] == nil {
		b.unspliced[lit] = b.build(lit.Node, lit.Node.Type, lit.Node.Body)
	}
	for _, inner := range b.unspliced[lit].Vars {
		if !inner.Captured {
			continue
		}
		v := b.graph.variable(inner.Obj)
		if inner.escapes {
			b.escape(&v.Place, call, inner)
		}
		if inner.read {
			b.read(&v.Place, call, nil)
		}
		if inner.written {
			b.write(&v.Place, call, &Assignment{Cause: Indirect, Weak: true})
		}
	}
}

// escape emits an [Escape] of p. If a closure captures p, inner is the variable in the closure's graph; if the address
// of p is taken, inner is nil. Whether a closure observes p is decided later, by findSharedWrites.
func (b *builder) escape(p *Place, at ast.Node, inner *Var) {
	if b.fn.File.Unsafe {
		p = &p.Var.Place // a pointer to one field may be used to reach the others
	}
	v := p.Var
	v.escapes = true
	v.read = true
	mutates := inner == nil || inner.written
	v.written = v.written || mutates
	b.emit(Op{Kind: Escape, Place: p, Node: at, Observes: inner == nil, Mutates: mutates})
}

// declare emits a [Declare] of obj. A variable whose address another build may take escapes at once.
func (b *builder) declare(obj *types.Var, at ast.Node) *Var {
	v := b.graph.variable(obj)
	v.Captured = false
	b.emit(Op{Kind: Declare, Place: &v.Place, Node: at})
	if b.sharing.IsUncertain(obj.Pos()) {
		b.escape(&v.Place, at, nil)
	}
	return v
}

// initialise declares a variable whose value the source does not spell out.
func (b *builder) initialise(obj *types.Var, name *ast.Ident, a Assignment) *Var {
	v := b.declare(obj, name)
	a.Declares = true
	a.Target = name
	b.write(&v.Place, name, &a)
	return v
}

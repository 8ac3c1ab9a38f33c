package varflow

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/cfg"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A builder makes one graph. This file translates go/cfg's blocks and edges.
type builder struct {
	*declaration
	info  *types.Info
	graph *Graph
	block *Block // where operations go
	frame *frame

	ops     []Op          // the array that backs the blocks' Ops; see emit
	delayed []delayedRead // the reads to repeat after a later call of the current statement
}

// build makes the graph of a declaration or separate literal, and adds it to d.graphs.
func (d *declaration) build(node ast.Node, signature *ast.FuncType, body *ast.BlockStmt) *Graph {
	g := &Graph{Func: d.fn, Node: node, vars: map[*types.Var]*Var{}}
	d.graphs = append(d.graphs, g)
	b := &builder{declaration: d, info: d.pkg.Info, graph: g}
	entry, start := b.newBlock(), b.newBlock() // entry is kept for the writes that give captured variables a value
	link(entry, start)
	b.block = start
	if decl, ok := node.(*ast.FuncDecl); ok {
		b.declareFields(decl.Recv, Passed)
	}
	b.function(signature, body)

	// Only now are all the places known, and which variables are captured.
	for _, v := range g.Vars {
		g.Places = v.number(g.Places)
		if v.Captured {
			inherited := &Assignment{Cause: Inherited}
			entry.Ops = append(entry.Ops, Op{Kind: Write, Place: &v.Place, Node: node, Assign: inherited})
		}
	}
	g.Flow = monotone.NewGraph(len(g.Blocks),
		func(n int) int { return len(g.Blocks[n].Succs) },
		func(n, i int) int { return g.Blocks[n].Succs[i].Index })
	return g
}

func (b *builder) newBlock() *Block {
	block := &Block{Index: len(b.graph.Blocks)}
	block.Succs = block.succs[:0]
	b.graph.Blocks = append(b.graph.Blocks, block)
	return block
}

func link(from, to *Block) { from.Succs = append(from.Succs, to) }

// split goes on in a new block that follows the current one.
func (b *builder) split() {
	next := b.newBlock()
	link(b.block, next)
	b.block = next
}

// emit appends op to the current block. Most blocks are written in one go, so they can be consecutive slices of b.ops,
// which saves an allocation for each.
func (b *builder) emit(op Op) {
	block := b.block
	count := len(block.Ops)
	if count > 0 && (len(b.ops) == 0 || &block.Ops[count-1] != &b.ops[len(b.ops)-1]) {
		block.Ops = append(block.Ops, op) // a late addition to a finished block
		return
	}
	if len(b.ops) == cap(b.ops) {
		// Move the current block to a new array. The finished blocks keep the old one. The arrays double in size from
		// 16 to 1024 operations, and beyond that only for a block that needs it.
		b.ops = append(make([]Op, 0, max(min(2*cap(b.ops), 1024), 2*count, 16)), block.Ops...)
	}
	b.ops = append(b.ops, op)
	block.Ops = b.ops[len(b.ops)-count-1 : len(b.ops) : len(b.ops)]
}

func (b *builder) begin(n ast.Node) { b.emit(Op{Kind: Begin, Node: n}) }

// body translates the statements of a function, starting in the current block, and adds its loops to the graph.
func (b *builder) body(body *ast.BlockStmt) {
	flow := cfg.New(body, b.fn.MayReturn)
	starts := make([]*Block, len(flow.Blocks))
	starts[0] = b.block
	for i := range starts[1:] {
		starts[i+1] = b.newBlock()
	}
	typeCases := map[*ast.CaseClause]int{} // how many of a clause's types have been tested
	for i, block := range flow.Blocks {
		b.block = starts[i]
		nodes := b.enter(block)
		switch len(block.Succs) {
		case 0:
			b.nodes(nodes)
		case 1:
			b.beforeJump(nodes, block.Succs[0])
			link(b.block, starts[block.Succs[0].Index])
		case 2:
			b.branch(nodes, block, starts[block.Succs[0].Index], starts[block.Succs[1].Index], typeCases)
		}
		// A loop without a condition has no block for its head, so its rounds begin at the body.
		if block.Kind == cfg.KindForLoop || block.Kind == cfg.KindRangeLoop ||
			block.Kind == cfg.KindForBody && block.Stmt.(*ast.ForStmt).Cond == nil {
			b.graph.Loops = append(b.graph.Loops, &Loop{block.Stmt, starts[i]})
		}
	}
}

// enter emits what happens on entering block, and returns those of its nodes that are still to be translated.
func (b *builder) enter(block *cfg.Block) []ast.Node {
	switch block.Kind {
	case cfg.KindRangeLoop:
		b.rangeNext(block.Stmt.(*ast.RangeStmt))
	case cfg.KindRangeBody:
		b.rangeAssign(block.Stmt.(*ast.RangeStmt))
	case cfg.KindForPost:
		b.copyLoopVariables(block.Stmt.(*ast.ForStmt))
	case cfg.KindRangeDone:
		if b.mayRangeOverFunc(block.Stmt.(*ast.RangeStmt)) {
			b.opaque(block.Stmt) // the iterator runs to its end
		}
	case cfg.KindSelectCaseBody:
		if receive, ok := block.Stmt.(*ast.CommClause).Comm.(*ast.AssignStmt); ok {
			b.begin(receive)
			b.assignEach(receive, receive.Lhs, receive.Rhs[0])
			return block.Nodes[1:] // go/cfg starts the body with the target, which has now been assigned
		}
	}
	mayBeJumpedTo := b.hasLabel && block.Kind != cfg.KindIfThen && block.Kind != cfg.KindIfElse
	if b.hasRangeFunc && mayBeJumpedTo {
		b.opaque(nil) // a labelled jump out of a loop lets its iterator finish
	}
	return block.Nodes
}

// beforeJump translates the nodes of a block whose only successor is next. If that is a range loop, go/cfg ends the
// nodes with its operand, key and value. The last two are skipped, since rangeAssign assigns them in each round.
func (b *builder) beforeJump(nodes []ast.Node, next *cfg.Block) {
	if loop, ok := next.Stmt.(*ast.RangeStmt); ok && next.Kind == cfg.KindRangeLoop {
		for i := max(len(nodes)-3, 0); i < len(nodes); i++ {
			if nodes[i] == loop.X {
				b.nodes(nodes[:i+1])
				b.declareSharedLoopVariables(loop)
				return
			}
		}
	}
	b.nodes(nodes)
}

// branch translates a block with two successors, which begin at yes and no. nodes are those that enter has left over.
// typeCases counts, for each clause of a type switch, the types that have been tested so far.
func (b *builder) branch(nodes []ast.Node, block *cfg.Block, yes, no *Block, typeCases map[*ast.CaseClause]int) {
	test := Test{Stmt: block.Succs[0].Stmt}
	if clause, ok := block.Succs[1].Stmt.(*ast.CaseClause); ok && block.Succs[1].Kind == cfg.KindSwitchNextCase {
		test = Test{Stmt: b.owner[clause], Clause: clause}
	}
	switch stmt := test.Stmt.(type) {
	case *ast.TypeSwitchStmt:
		b.nodes(nodes)
		test.Tag = source.SwitchOperand(stmt)
		test.Whole = test.Clause.List[typeCases[test.Clause]]
		typeCases[test.Clause]++
		b.begin(test.Whole)
		b.decide(test.Whole, test, yes, no)
	case *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt:
		b.nodes(nodes[:len(nodes)-1])
		test.Whole = nodes[len(nodes)-1].(ast.Expr)
		b.begin(test.Whole)
		if tagged, ok := stmt.(*ast.SwitchStmt); ok && tagged.Tag != nil {
			test.Tag = tagged.Tag
			b.expr(test.Whole, nil)
			b.checkComparison(test.Tag, test.Whole)
			b.decide(test.Whole, test, yes, no)
		} else {
			b.condition(test.Whole, test, yes, no)
		}
	default: // range or select
		b.nodes(nodes)
		if block.Kind == cfg.KindRangeLoop {
			b.block.Ranges = block.Stmt
		}
		link(b.block, yes)
		link(b.block, no)
	}
}

// condition evaluates e and goes to yes or no, short-circuiting as Go does.
func (b *builder) condition(e ast.Expr, test Test, yes, no *Block) {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			b.condition(e.X, test, no, yes)
			return
		}
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			short := no
			if e.Op == token.LOR {
				short = yes
			}
			b.block = b.leftOperand(e, test, short)
			b.condition(e.Y, test, yes, no)
			return
		}
	}
	b.expr(e, nil)
	b.decide(e, test, yes, no)
}

// leftOperand evaluates the left operand of the && or || in e, and goes to short if that decides e. It returns the
// block in which to evaluate the right operand.
func (b *builder) leftOperand(e *ast.BinaryExpr, test Test, short *Block) *Block {
	right := b.newBlock()
	if e.Op == token.LAND {
		b.condition(e.X, test, right, short)
	} else {
		b.condition(e.X, test, short, right)
	}
	return right
}

// decide ends the current block with a test of e, which has been evaluated.
func (b *builder) decide(e ast.Expr, test Test, yes, no *Block) {
	test.Expr = ast.Unparen(e)
	b.block.Test = &test
	link(b.block, yes)
	link(b.block, no)
}

func (b *builder) nodes(nodes []ast.Node) {
	for _, n := range nodes {
		b.node(n)
	}
}

// node translates one of go/cfg's nodes: a simple statement, a declaration or an expression.
func (b *builder) node(n ast.Node) {
	if _, empty := n.(*ast.EmptyStmt); empty {
		return
	}
	if ret, ok := n.(*ast.ReturnStmt); !ok || !b.frame.isImplicit(ret) {
		b.begin(n)
	}
	if b.comms[n] {
		b.selectOperands(n)
		return
	}
	switch n := n.(type) {
	case *ast.ExprStmt:
		b.expr(n.X, nil)
	case *ast.AssignStmt:
		b.assignStmt(n)
	case *ast.IncDecStmt:
		b.update(n, n.X, token.ADD, nil)
	case *ast.ValueSpec:
		b.valueSpec(n)
	case *ast.SendStmt:
		b.exprs([]ast.Expr{n.Chan, n.Value}, nil)
		b.opaque(n)
	case *ast.GoStmt:
		b.operands(n.Call)
		b.opaque(n)
	case *ast.DeferStmt:
		b.deferStmt(n)
	case *ast.ReturnStmt:
		b.returnStmt(n)
	case ast.Expr: // the operand of a switch or range
		b.operandOfUncertainUse(n)
	}
}

// selectOperands evaluates what a select case evaluates before the choice is made.
func (b *builder) selectOperands(comm ast.Node) {
	switch comm := comm.(type) {
	case *ast.SendStmt:
		b.exprs([]ast.Expr{comm.Chan, comm.Value}, nil)
		b.opaque(comm)
	case *ast.ExprStmt:
		b.expr(comm.X, nil)
	case *ast.AssignStmt:
		b.expr(comm.Rhs[0], nil)
	}
}

// rangeNext emits what fetching the next element does. An integer, string or array was copied before the loop, and
// needs nothing.
func (b *builder) rangeNext(s *ast.RangeStmt) {
	switch t := b.info.TypeOf(s.X); t.Underlying().(type) {
	case *types.Basic, *types.Array:
	case *types.Slice, *types.Map:
		b.emit(Op{Kind: Load})
	case *types.Pointer:
		b.check(nil)
		b.emit(Op{Kind: Load})
	default: // a channel, function or type parameter
		b.opaque(s)
	}
}

// rangeTargets returns the key and value that n has, if it is a range statement.
func rangeTargets(n ast.Node) (targets []ast.Expr) {
	s, ok := n.(*ast.RangeStmt)
	if !ok {
		return nil
	}
	for _, e := range []ast.Expr{s.Key, s.Value} {
		if e != nil {
			targets = append(targets, e)
		}
	}
	return targets
}

// rangeAssign assigns the key and value at the start of a round.
func (b *builder) rangeAssign(s *ast.RangeStmt) {
	if s.Key != nil {
		b.begin(s)
		b.assignEach(s, rangeTargets(s), s.X)
	}
}

// declareSharedLoopVariables declares a range clause's variables before the
// loop if, as before Go 1.22, all rounds share them.
func (b *builder) declareSharedLoopVariables(s *ast.RangeStmt) {
	if s.Tok == token.DEFINE && b.sharesLoopVariables() {
		for _, e := range rangeTargets(s) {
			if obj := b.pkg.Local(e); obj != nil {
				b.declare(obj, e)
			}
		}
	}
}

// copyLoopVariables reads the variables of a for clause, which each round hands to the next as a copy. Only a closure
// or pointer can tell the copies apart, so a variable that is not shared needs no such read.
func (b *builder) copyLoopVariables(s *ast.ForStmt) {
	for _, e := range Targets(s.Init) {
		if obj := b.pkg.Local(e); obj != nil && obj.Pos() == e.Pos() && b.sharing.IsShared(obj.Pos()) {
			b.read(&b.graph.variable(obj).Place, nil, nil)
		}
	}
}

// sharesLoopVariables reports whether all the rounds of a loop use one instance of each variable that its clause
// declares.
func (b *builder) sharesLoopVariables() bool { return b.fn.Predates("go1.22") }

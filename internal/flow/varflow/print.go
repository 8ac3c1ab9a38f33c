package varflow

import (
	"fmt"
	"go/ast"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// String prints the reachable blocks of g. Empty blocks with one successor are left out.
func (g *Graph) String() string {
	var text strings.Builder
	pkg := g.Func.Pkg
	fmt.Fprintf(&text, "func at line %d\n", pkg.Line(g.Node.Pos()))
	for _, index := range g.Flow.Order() {
		block := g.Blocks[index]
		if g.shownAs(block) != block {
			continue
		}
		fmt.Fprintf(&text, "b%d:\n", index)
		for i := range block.Ops {
			text.WriteString("\t" + block.Ops[i].describe(pkg) + "\n")
		}
		var next []string
		for _, succ := range block.Succs {
			next = append(next, fmt.Sprint("b", g.shownAs(succ).Index))
		}
		switch {
		case block.Test != nil:
			fmt.Fprintf(&text, "\tif %s goto %s else %s\n", source.Text(block.Test.Expr), next[0], next[1])
		case block.MayPanic && len(next) > 1:
			fmt.Fprintf(&text, "\tgoto %s, or %s on a panic\n", next[0], next[1])
		case next != nil:
			fmt.Fprintf(&text, "\tgoto %s\n", strings.Join(next, " or "))
		}
	}
	return text.String()
}

// shownAs returns the block that is printed in place of block: the first one from there on that is not empty or does
// not have exactly one successor. In a loop of empty blocks it returns block itself.
func (g *Graph) shownAs(block *Block) *Block {
	next := block
	for range g.Blocks {
		if len(next.Ops) > 0 || len(next.Succs) != 1 {
			return next
		}
		next = next.Succs[0]
	}
	return block
}

func (k Kind) String() string {
	return [...]string{
		"line", "declare", "read", "write", "escape", "fill", "load", "store", "call", "check", "compute",
	}[k]
}

func (c Cause) String() string {
	return [...]string{"assigned", "zeroed", "passed", "returned", "bound", "inherited", "indirect"}[c]
}

// describe returns the line that op is printed as. [Kind] has examples.
func (op *Op) describe(pkg *source.Package) string {
	words := []string{op.Kind.String()}
	switch e, spelled := op.Node.(ast.Expr); {
	case op.Kind == Begin:
		words = append(words, fmt.Sprint(pkg.Line(op.Node.Pos())))
	case op.Place != nil:
		words = append(words, op.Place.String())
	case spelled:
		words = append(words, source.Text(e))
	}
	var notes []string
	note := func(text string, applies bool) {
		if applies {
			notes = append(notes, text)
		}
	}
	if op.Kind == Write {
		note(op.Assign.Cause.String(), op.Assign.Cause != Assigned)
		note("weak", op.Assign.Weak)
		note("shared", op.Assign.Shared)
	}
	note("feeds", op.Feeds)
	note("early", op.Early)
	note("bounds", op.Bounds)
	note("observes", op.Observes)
	note("mutates", op.Mutates)
	if notes != nil {
		words = append(words, "("+strings.Join(notes, ", ")+")")
	}
	return strings.Join(words, " ")
}

package valueflow

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// String prints the reachable blocks of f. A value that is no step is spelled
// out below the heading, unless it is a constant, which is printed where it is used.
func (f *Graph) String() string {
	p := printer{pkg: f.Source.Pkg, numbers: map[*Value]int{}}
	for _, index := range f.Flow.Order() {
		block := f.Blocks[index]
		fmt.Fprintf(&p.body, "b%d:\n", index)
		for _, v := range slices.Concat(block.Phis, block.Values) {
			p.body.WriteString("\t" + p.definition(v) + "\n")
		}
		switch {
		case block.Branch != nil:
			cond := p.operand(block.Branch.Cond)
			fmt.Fprintf(&p.body, "\tif %s goto b%d else b%d\n", cond, block.succs[0], block.succs[1])
		case len(block.succs) > 0:
			fmt.Fprintf(&p.body, "\tgoto %s\n", blockList(block.succs))
		}
	}
	return fmt.Sprintf("func at line %d\n%s%s", p.pkg.Line(f.Node.Pos()), &p.heading, &p.body)
}

func blockList(indexes []int) string {
	var names []string
	for _, index := range indexes {
		names = append(names, fmt.Sprint("b", index))
	}
	return strings.Join(names, " or ")
}

// A printer numbers values as it meets them, so that a dump does not depend on the ones that were dropped.
type printer struct {
	pkg           *source.Package
	numbers       map[*Value]int
	heading, body strings.Builder
}

func (p *printer) operand(v *Value) string {
	switch {
	case v == nil:
		return "_"
	case v.Op == Const && v.Constant() == nil:
		return "nil"
	case v.Op == Const:
		return v.Constant().String()
	}
	if _, seen := p.numbers[v]; !seen {
		p.numbers[v] = len(p.numbers)
		if !v.Op.IsStep() && v.Op != Phi {
			p.heading.WriteString("\t" + p.definition(v) + "\n")
		}
	}
	return fmt.Sprint("v", p.numbers[v])
}

func (p *printer) definition(v *Value) string {
	if v.Event() != nil {
		return p.event(v)
	}
	words := []string{v.Op.String()}
	if v.detail != nil {
		words = append(words, "<"+v.detail.describe(p.pkg)+">")
	}
	for _, arg := range v.Args {
		words = append(words, p.operand(arg))
	}
	if v.Op.HasResult() {
		words = append([]string{p.operand(v), v.Shape.String(), "="}, words...)
	} else if v.Is(Deref, Index, ToArray) {
		words = append([]string{p.operand(v) + ":"}, words...)
	}
	return strings.Join(words, " ")
}

// event spells a step that only a trace has, with the operands and results of its event.
func (p *printer) event(v *Value) string {
	e := v.Event()
	words := []string{v.Op.String()}
	about := e.describe(p.pkg)
	switch {
	case e.Through != nil:
		about += p.operand(e.Through)
	case e.Target.Root != nil:
		about += p.operand(e.Target.Root) + e.Target.Path
	default:
		about += e.Target.Global + e.Target.Path
	}
	if about != "" {
		words = append(words, "<"+about+">")
	}
	for _, o := range e.Operands {
		words = append(words, p.operand(o.Value))
	}
	var results []string
	for _, result := range e.Results {
		results = append(results, p.operand(result))
	}
	if results != nil {
		words = slices.Insert(words, 0, strings.Join(results, ", "), "=")
	}
	return strings.Join(words, " ")
}

package explain

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/mfplint/mfplint/internal/cli/output"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// This file draws the flow graph with Graphviz: with its facts for -dot, and without them for the page.

// Dot writes the flow graph with the facts of one pass, in Graphviz's language.
func (s *Subject) Dot(w io.Writer, pass string) error {
	solution, err := s.solve(pass)
	if err == nil {
		const withFacts = true
		s.graph(w, pass, solution, withFacts)
	}
	return err
}

// Graphviz reads entities and backslashes even in a quoted label.
var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

func dotText(text string) string { return dotEscaper.Replace(output.Printable(text)) }

// leftAligned returns text as left-aligned lines of a Graphviz label, broken after commas.
func leftAligned(indent, text string) string {
	const width = 60
	var label strings.Builder
	column := 0
	for word := range strings.SplitAfterSeq(text, ", ") {
		if column > 0 && column+len(word) > width {
			label.WriteString(`\l` + indent + "  ")
			column = 0
		}
		label.WriteString(dotText(word))
		column += len(word)
	}
	return indent + label.String() + `\l`
}

// graph writes the flow graph of solution for Graphviz. Without withFacts it shows only the statements and the numbers
// of the steps.
func (s *Subject) graph(w io.Writer, pass string, solution *view.Solution, withFacts bool) {
	fmt.Fprintf(w, "digraph \"%s\" {\n\tgraph [id=\"%s\", bgcolor=transparent, ranksep=0.3];\n",
		dotText(pass+" in "+s.title(solution)), pass)
	fmt.Fprintln(w, "\tnode [shape=box, fontname=\"monospace\", fontsize=10, height=0.25, width=0.4];")
	fmt.Fprintln(w, "\tedge [fontname=\"monospace\", fontsize=9];")
	trail := s.trail(pass, solution)
	path := cmp.Or(solution.Path, &view.Path{})
	for _, index := range solution.Order {
		block := solution.Blocks[index]
		label := fmt.Sprintf(`b%d\l`, index)
		shown := ""
		// facts adds a set of facts to the label, unless it repeats the set before.
		facts := func(text string) {
			if withFacts && solution.Path == nil && text != shown {
				label += leftAligned("    ", "{ "+text+" }")
				shown = text
			}
		}
		if block.Statements == nil {
			facts(block.Final)
		}
		for _, stmt := range block.Statements {
			facts(stmt.Before)
			label += dotText(fmt.Sprintf("%d: %s", s.lineOf(stmt.Node.Pos()), s.label(stmt.Node))) + `\l`
			facts(stmt.After)
			if withFacts {
				line := s.lineOf(stmt.Node.Pos())
				for _, summary := range trail.summaries[line] {
					label += leftAligned("    ", "{ "+summary+" }")
				}
				delete(trail.summaries, line) // a line may hold several statements
			}
		}
		for _, step := range trail.Steps {
			if step.Block == index && withFacts {
				label += leftAligned("    ", step.String())
			} else if step.Block == index {
				label += fmt.Sprintf(`    step %d\l`, step.Number)
			}
		}
		fmt.Fprintf(w, "\tb%d [id=\"%s-b%d\", label=\"%s\"%s];\n",
			index, pass, index, label, emphasis(slices.Contains(path.Blocks, index)))
		for _, e := range block.Edges {
			fmt.Fprintf(w, "\tb%d -> b%d [label=\"%s\"%s];\n", index, e.To, e.Label, emphasis(path.Takes(index, e.To)))
		}
	}
	fmt.Fprintln(w, "}")
}

// emphasis returns the Graphviz attributes that highlight a node or edge of the witness path.
func emphasis(onPath bool) string {
	if onPath {
		return `, class="path", color="#a4161a", penwidth=2`
	}
	return ""
}

// draw returns the graph as an svg element, or says why there is none.
func (s *Subject) draw(pass string, solution *view.Solution) (svg, notice string) {
	const timeout = 20 * time.Second
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	var graph bytes.Buffer
	const withFacts = false // the page shows them beside the source
	s.graph(&graph, pass, solution, withFacts)
	cmd := exec.CommandContext(ctx, "dot", "-Tsvg")
	cmd.Stdin = &graph
	drawn, err := cmd.Output()
	start := bytes.Index(drawn, []byte("<svg"))
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", "The graph is not drawn, because Graphviz's dot is not installed."
	case ctx.Err() != nil:
		return "", fmt.Sprintf("The graph is not drawn, because Graphviz's dot took more than %v.", timeout)
	case err != nil || start < 0:
		return "", fmt.Sprintf("The graph is not drawn, because Graphviz's dot failed (%v).", err)
	}
	return string(drawn[start:]), ""
}

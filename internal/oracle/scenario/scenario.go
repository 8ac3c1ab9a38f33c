// Package scenario writes functions that have faults on some of their paths, for the checks that give a witness.
//
// Their conditions read few inputs, so that tests repeat and depend on each
// other, and so that a function can be run on all of them.
package scenario

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"slices"
	"strings"
)

// Imports must precede generated functions in their file.
const Imports = `import (
	"errors"
	"os"
	"strings"
	"sync"
)

var _, _, _, _ = errors.Is, os.Open, strings.Index, new(sync.Mutex)
`

// Signature starts every function. Its type is stage.Subject.
const Signature = "func F(s *Store, a, b, c bool, bits uint, n int, given *Item, xs []int, text string) error"

// Function returns the function with the given seed, which is named F and calls package stage. Its variable flag
// carries the outcome of one test to a later one.
func Function(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), budget: 3 + int(seed%7)}
	for range 2 {
		g.inputs = append(g.inputs, inputTests[g.IntN(len(inputTests))]...)
	}
	g.line(Signature + " {")
	g.line("flag := false")
	g.line("_ = flag")
	g.theme = themes[g.IntN(len(themes))](g)
	if g.oneIn(4) {
		g.theme.join(themes[g.IntN(len(themes))](g))
	}
	for _, declaration := range g.declarations {
		g.line(declaration)
	}
	g.bracket(g.openings)
	for g.budget > 0 {
		g.statement(0)
	}
	g.bracket(g.closings)
	g.line("return nil\n}")
	text, err := format.Source([]byte(g.text.String()))
	if err != nil {
		panic(fmt.Sprintf("seed %d: %v\n%s", seed, err, &g.text))
	}
	return string(text)
}

// inputTests holds groups of conditions on the inputs. The conditions of a group depend on each other.
var inputTests = [][]string{
	{"a", "!a"},
	{"a", "!a", "b", "!b"},
	{"b", "c", "!c", "b == c"},
	{"bits&1 != 0", "bits&1 == 0", "bits&2 != 0"},
	{"bits&2 != 0", "bits&2 == 0", "bits&3 == 3", "bits == 0"},
	{"n > 1", "n <= 1", "n == 2", "n != 1", "n < 2"},
	{"flag", "!flag", "a"},
	{"flag", "Flip()"},
}

// A generator writes one function.
type generator struct {
	*rand.Rand
	theme  // the statements and tests around the value that this function may misuse
	text   strings.Builder
	inputs []string // the tests that this function draws from
	budget int      // how many more statements to write
	inLoop bool
}

func (g *generator) line(text string)            { g.text.WriteString(text + "\n") }
func (g *generator) oneIn(n int) bool            { return g.IntN(n) == 0 }
func (g *generator) pick(among ...string) string { return among[g.IntN(len(among))] }

// bracket writes the statements that start or end a theme, some of them under a condition.
func (g *generator) bracket(statements []string) {
	for _, statement := range statements {
		if g.oneIn(3) {
			statement = fmt.Sprintf("if %s {\n%s\n}", g.condition(), statement)
		}
		g.line(statement)
	}
}

// test returns a condition on the inputs or on the theme's value.
func (g *generator) test() string {
	if len(g.tests) > 0 && g.IntN(5) < 2 {
		return g.pick(g.tests...)
	}
	return g.pick(g.inputs...)
}

// condition returns a test, or now and then two that are joined by && or ||.
func (g *generator) condition() string {
	if g.oneIn(5) {
		return g.test() + g.pick(" && ", " || ") + g.test()
	}
	return g.test()
}

// statement writes one statement, which lies within depth others. Of 20 draws, 1 sets flag, 7 give an action of the
// theme, 8 an if, 2 a loop and 2 a switch.
func (g *generator) statement(depth int) {
	const deepest = 2
	g.budget--
	kind := g.IntN(20)
	switch {
	case kind == 0:
		g.line("flag = " + g.pick("true", "true", "false", g.test()))
	case kind < 8 || depth == deepest:
		g.line(g.pick(g.actions...))
	case kind < 16:
		g.line("if " + g.condition() + " {")
		g.block(depth)
		if g.oneIn(4) {
			g.line(g.pick("} else {", "} else if "+g.condition()+" {"))
			g.block(depth)
		}
		g.line("}")
	case kind < 18 && !g.inLoop: // nested loops would multiply the inputs
		g.line(g.pick("for range 2 {", "for range n {", "for k := 0; k < n; k++ {"))
		g.inLoop = true
		g.statement(depth + 1)
		g.block(depth)
		g.inLoop = false
		g.line("}")
	default:
		g.switchStatement(depth)
	}
}

// switchStatement writes a switch on n or on conditions, with or without a default.
func (g *generator) switchStatement(depth int) {
	head := "switch n {"
	clauses := []string{"case 1:", "case 0, 2:", "default:"}
	if g.oneIn(2) {
		head = "switch {"
		clauses = []string{"case " + g.condition() + ":", "case " + g.condition() + ":", "default:"}
	}
	g.line(head)
	for _, clause := range clauses[:2+g.IntN(2)] {
		g.line(clause)
		g.block(depth)
	}
	g.line("}")
}

// block writes a block of a statement at the given depth. It may end in a jump, before which it may close the theme.
func (g *generator) block(depth int) {
	for range g.IntN(3) {
		g.statement(depth + 1)
	}
	if g.oneIn(5) {
		g.line("flag = true")
	}
	if !g.oneIn(3) {
		return
	}
	if len(g.closings) > 0 && g.oneIn(3) {
		g.line(g.pick(g.closings...))
	}
	exits := []string{"return nil", "return ErrGone"}
	if g.inLoop {
		exits = slices.Concat(exits, []string{"break", "continue"})
	}
	g.line(g.pick(exits...))
}

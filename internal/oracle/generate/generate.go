// Package generate writes random functions for the oracle. They are composed
// of small choices, and run in package world.
package generate

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"slices"
)

// Imports must precede generated functions in their file.
const Imports = `import (
	"errors"
	"strconv"
	"strings"
	"sync"
)

var _, _, _, _ = errors.New, strconv.Itoa, strings.ToUpper, sync.OnceFunc
`

// Function returns the function with the given seed, which is named F. It
// compiles, ends, has no race, and is deterministic in its world. If it is
// generic, it takes [TypeArguments].
func Function(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), budget: 6 + int(seed%12)}
	g.taste = taste{g.liking(), g.liking(), g.liking(), g.liking(), g.liking(), g.liking()}
	g.key = g.pick("0", "1", "n")
	g.frame = frame{results: []string{"int", "error"}, named: true}
	g.variables = []variable{{"n", "int"}, {"err", "error"}}

	// A few variables of a few types make for code in which facts meet.
	g.types = []string{"int", "int", "bool", g.pick(plainTypes...), g.pick(plainTypes...), g.pick(nestedTypes...)}
	name, locals := "F", ""
	switch g.IntN(8) {
	case 0, 4:
		name = "F" + typeParameters
		locals = localType
		g.types[4], g.types[5], g.generic = g.pick(genericTypes...), g.pick(genericTypes...), true
		g.types[3] = g.pick(g.types[3], g.pick(genericIntegers...))
	case 1:
		g.types[4] = g.types[5]
	case 2, 3:
		g.types[4] = g.pick(funcTypes...)
	}
	g.result = g.variables[0]
	if g.oneIn(3) {
		g.result.name = "code"
		g.named = false
		locals += "var n int\n_ = n\n"
	}
	header := fmt.Sprintf("func %s(w *World) (%s int, err error) {\n", name, g.result.name)
	text := header + locals + "fuel := 0\n_ = fuel\n" + g.declareAll(g.types[1:]) + g.exit() + "}\n"
	tidy, err := format.Source([]byte(text))
	if err != nil {
		panic(fmt.Sprintf("seed %d: %v\n%s", seed, err, text))
	}
	return string(tidy)
}

type generator struct {
	*rand.Rand
	taste   taste
	types   []string
	generic bool
	key     string   // the index that most elements and entries have
	result  variable // the first; unless it is n, only code that may run after a return mentions it
	budget  int      // of statements
	names   int

	scope
	frame
}

// A taste weighs the features that make an analysis give up, or end a run. A function that had them all would have few claims.
type taste struct{ writers, closures, defers, iterators, escapes, motifs int }

func (g *generator) liking() int { return []int{0, 0, 1, 1, 4}[g.IntN(5)] }

// A frame describes the innermost function that is being written.
type frame struct {
	results []string
	named   bool     // it may use a bare return
	yields  bool     // it is an iterator
	loops   []*label // that enclose the statement being written
	gotos   []string // labels ahead
	nesting int      // of literals
}

// An option writes some code, or returns "" if it cannot here.
type option struct {
	weight int
	write  func() string
}

// choose draws options by weight until one writes something.
func (g *generator) choose(options ...option) string {
	total := 0
	for _, o := range options {
		total += o.weight
	}
	for total > 0 {
		i := 0
		for draw := g.IntN(total); draw >= options[i].weight; i++ {
			draw -= options[i].weight
		}
		if text := options[i].write(); text != "" {
			return text
		}
		total -= options[i].weight
		options = slices.Delete(options, i, i+1)
	}
	return ""
}

// form is an option that fills in a format. It fails if an operand does.
func form(weight int, format string, operands ...func() string) option {
	return option{weight, func() string {
		texts := make([]any, len(operands))
		for i, operand := range operands {
			texts[i] = operand()
			if texts[i] == "" {
				return ""
			}
		}
		return fmt.Sprintf(format, texts...)
	}}
}

// when is the weight of an option that has a precondition.
func when(possible bool, weight int) int {
	if possible {
		return weight
	}
	return 0
}

// among is an operand that is one of the given texts.
func (g *generator) among(choices ...string) func() string {
	return func() string { return g.pick(choices...) }
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

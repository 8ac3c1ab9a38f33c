// Package generate writes random functions for the oracle. They are composed
// of small choices, and run in package world.
//
// The methods of the generator return source text, or "" if they cannot write anything that fits. Some return a
// [snippet], which writes its text later. The order of the random draws determines the function that a seed
// stands for.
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
	g.weights = weights{g.drawWeight(), g.drawWeight(), g.drawWeight(), g.drawWeight(), g.drawWeight(), g.drawWeight()}
	g.key = g.pick("0", "1", "n")
	g.frame = frame{results: []string{"int", "error"}, named: true}
	g.variables = []variable{{"n", "int"}, {"err", "error"}}

	// A few variables of a few types make for code in which facts meet. The first type is that of n. Each other gets a
	// variable, and the last of those is the one at the index focus.
	g.types = []string{"int", "int", "bool", g.pick(plainTypes...), g.pick(plainTypes...), g.pick(nestedTypes...)}
	name := "F"
	locals := ""
	switch g.IntN(8) {
	case 0, 4: // a generic function
		name = "F" + typeParameters
		locals = localType
		g.types[4] = g.pick(genericTypes...)
		g.types[5] = g.pick(genericTypes...)
		g.generic = true
		g.types[3] = g.pick(g.types[3], g.pick(genericIntegers...))
	case 1: // two variables of one nested type
		g.types[4] = g.types[5]
	case 2, 3: // a variable that holds a function
		g.types[4] = g.pick(funcTypes...)
	}
	g.result = g.variables[0]
	if g.oneIn(3) { // n is a local variable, and the first result has another name
		g.result.name = "code"
		g.named = false
		locals += "var n int\n_ = n\n"
	}
	header := fmt.Sprintf("func %s(w *World) (%s int, err error) {\n", name, g.result.name)
	// Each loop, goto or recursion that might not end counts fuel up, and stops at a limit.
	text := header + locals + "fuel := 0\n_ = fuel\n" + g.declareAll(g.types[1:]) + g.exit() + "}\n"
	tidy, err := format.Source([]byte(text))
	if err != nil {
		panic(fmt.Sprintf("seed %d: %v\n%s", seed, err, text))
	}
	return string(tidy)
}

// A generator writes one function.
type generator struct {
	*rand.Rand
	weights weights
	types   []string // the types of the function's main variables
	generic bool
	key     string   // the index or key that most index expressions use
	result  variable // the first result; unless it is n, only code that may run after a return mentions it
	budget  int      // how many more statements to write
	names   int      // how many fresh names have been made

	scope
	frame
}

// weights says how often a function uses each feature that makes an analysis give up, or ends a run. A function that
// had them all would have few claims.
type weights struct {
	writers   int // calls that write a variable in the middle of an expression
	closures  int
	defers    int
	iterators int // loops over functions
	escapes   int // handing memory to the world, which then changes it
	motifs    int // templates of several statements that aim at one proof
}

// drawWeight returns the weight of one feature: absent, rare or, less often, common.
func (g *generator) drawWeight() int { return []int{0, 0, 1, 1, 4}[g.IntN(5)] }

// A frame describes the innermost function that is being written.
type frame struct {
	results []string // the types of its results
	named   bool     // it may use a bare return
	yields  bool     // it is an iterator
	loops   []*label // the loops that enclose the statement being written
	gotos   []string // the labels ahead that a goto may jump to
	nesting int      // the depth of function literals
}

// A snippet writes new random code each time that it is called, or returns "" if nothing fits. Being a function, it
// draws random numbers only if the option that holds it is chosen.
type snippet = func() string

// An option is a snippet with its relative chance of being chosen. With a weight of 0 it never is.
type option struct {
	weight int
	write  snippet
}

// choose draws options by weight until one writes something, and returns "" if none does. It overwrites the slice.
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
		text := options[i].write()
		if text != "" {
			return text
		}
		total -= options[i].weight
		options = slices.Delete(options, i, i+1)
	}
	return ""
}

// form returns an option that fills in a format with the text of each snippet, and fails if a snippet does. Without
// snippets, it writes the format itself.
func form(weight int, format string, snippets ...snippet) option {
	return option{weight, func() string {
		texts := make([]any, len(snippets))
		for i, write := range snippets {
			texts[i] = write()
			if texts[i] == "" {
				return ""
			}
		}
		return fmt.Sprintf(format, texts...)
	}}
}

// when returns weight if an option is possible, and otherwise 0.
func when(possible bool, weight int) int {
	if possible {
		return weight
	}
	return 0
}

// among returns a snippet for one of the given texts. With one text, it puts that into a [form].
func (g *generator) among(choices ...string) snippet {
	return func() string { return g.pick(choices...) }
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// fresh returns a new name that starts with prefix.
func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

package generate

import (
	"fmt"
	"slices"
	"strings"
)

// This file writes the blocks and simple statements of a random program. The budget is the number of statements that
// the function may still get, and the numbers in form and option are weights.

// statements writes as many statements as the budget allows, up to most.
func (g *generator) statements(most int) string {
	if most <= 0 || g.budget <= 0 {
		return ""
	}
	g.budget--
	rest := func() string { return g.statements(most - 1) }
	if g.oneIn(14) {
		return g.declare(g.newVariable(g.someType()), rest)
	}
	return g.statement() + rest()
}

// some is like statements, but writes a simple statement even when the budget is spent.
func (g *generator) some(most int) string {
	if most > 0 && g.budget <= 0 {
		g.budget--
		return g.choose(option{3, g.assignment}, option{1, g.see})
	}
	return g.statements(most)
}

// block writes statements in a scope of their own, which also holds the given variables.
func (g *generator) block(declared ...variable) string {
	return g.with(declared, func() string {
		rest := func() string {
			text := g.some(1 + g.IntN(3))
			if g.oneIn(7) {
				text += g.jump()
			}
			return text
		}
		if g.budget > 0 && g.oneIn(10) {
			g.budget--
			return "{\n" + g.declare(g.hiding(), rest) + "}\n"
		}
		return rest()
	})
}

func (g *generator) plainBlock() string { return g.block() }

func (g *generator) statement() string {
	return g.choose(
		option{20, g.assignment},
		option{6, g.see},
		option{16, g.ifStatement},
		option{7, g.loop},
		option{2, g.accumulation},
		option{3, g.switchStatement},
		option{1, g.gotoStatement},
		option{1, g.selectStatement},
		option{6, g.repeatedStore},
		option{4, g.overwrite},
		option{3, g.builtinStatement},
		option{6 + 10*g.weights.motifs, g.motif},
		option{when(g.yields, 10), g.yield},
		form(1+g.weights.writers/2, "w.Out(%s) <- %s\n", g.operand("int"), g.operand("int")),
		form(2*g.weights.closures, "%s\n", g.callStatement),
		option{2 * g.weights.closures, g.storedClosure},
		option{g.weights.closures, g.goroutine},
		option{3 * g.weights.defers, g.deferStatement},
		option{3 * g.weights.iterators, g.iteratorLoop},
		option{3 * g.weights.escapes, g.escape},
		form(1+2*g.weights.escapes, "w.Poke()\n"),
	)
}

// see writes a statement that makes a value observable.
func (g *generator) see() string { return "w.See(" + g.varying(g.someType(), 1)() + ")\n" }

func (g *generator) assignment() string { return g.store(g.placeFor(assigning)) }

// store writes a statement that assigns to p, and keeps it for repeatedStore unless it is long.
func (g *generator) store(p place) string {
	text := g.assignTo(p) + "\n"
	if len(text) < longestRepeat {
		g.stores = append(g.stores, text)
	}
	return text
}

// simpleAssignment returns an assignment without a newline, which can also stand in the header of a statement.
func (g *generator) simpleAssignment() string { return g.assignTo(g.placeFor(assigning)) }

// assignTo returns an assignment of any form to p, without a newline.
func (g *generator) assignTo(p place) string {
	// The value can hold function literals, and those more statements. So it gets simpler as the budget and the room
	// for nesting run out, and the generator ends.
	depth := when(g.budget >= 0, 1) + when(g.nesting < mostNesting, 1)
	t := p.typ
	target := g.among(p.text)
	parallel := func() string {
		other := g.placeFor(assigning)
		return fmt.Sprintf("%s, %s = %s, %s", p.text, other.text, g.expr(t, depth/2)(), g.operand(other.typ)())
	}
	value := func() string {
		text := g.expr(t, depth)()
		if text != p.text {
			return text
		}
		return g.expr(t, depth)() // x = x is seldom of interest
	}
	return g.choose(
		form(16, "%s = %s", target, value),
		form(when(depth > 0, g.weights.writers), "%s = %s", target, g.writer(t)),
		option{2 + g.weights.writers, parallel},
		form(1, "%s, %s = %[2]s, %[1]s", target, g.placeOf(t, assigning)),
		form(when(t == "int", 2), "%s, %s = w.Pair()", target, g.placeOf("error", assigning)),
		form(when(t == "int", 1), "%s, %s = %s[%s]",
			target, g.placeOf("bool", assigning), g.placeOf("map[int]int", reading), g.operand("int")),
		form(when(isInteger(t), 3), "%s%s", target, g.among("++", "--")),
		form(when(isInteger(t), 4), "%s %s %s", target, g.among("+=", "+=", "-=", "*=", "|=", "&="), g.operand(t)),
		form(when(isSlice(t), 12), "%s = append(%[1]s, %s)", target, g.operand(element(t))),
	)
}

// repeatedStore writes a store again, which is what several checks look for.
func (g *generator) repeatedStore() string {
	if len(g.stores) > 0 && g.oneIn(2) {
		return g.stores[len(g.stores)-1-g.IntN(min(len(g.stores), 3))]
	}
	since := len(g.places)
	twice := g.assignment()
	if g.oneIn(2) {
		return twice + g.interference(since)() + twice
	}
	return twice + g.statements(g.IntN(2)) + twice
}

// interference returns a snippet for a store to one of g.places[since:], the places that the latest code has mentioned.
// Such a store may undo a fact that this code has established.
func (g *generator) interference(since int) snippet {
	mentioned := slices.DeleteFunc(slices.Clone(g.places[since:]), func(p place) bool { return p.allows < assigning })
	return func() string {
		if len(mentioned) == 0 {
			return ""
		}
		return g.store(mentioned[g.IntN(len(mentioned))])
	}
}

// overwrite stores to a place twice. In between, a part of it may be read.
func (g *generator) overwrite() string {
	p := g.placeFor(assigning)
	first := g.store(p)
	part := g.somePart(p)
	read := g.choose(
		form(2, "%s = %s\n", g.placeOf(part.typ, assigning), g.among(part.text)),
		option{1, func() string { return g.some(1) }},
	)
	return first + read + g.store(p)
}

func (g *generator) builtinStatement() string {
	p := g.somePlace()
	target := g.among(p.text)
	return g.choose(
		form(when(isMap(p.typ), 6), "delete(%s, %s)\n", target, func() string { return g.index(p.typ) }),
		form(when(isMap(p.typ) || isSlice(p.typ), 2), "clear(%s)\n", target),
		form(when(isSlice(p.typ), 6), "copy(%s, %s)\n", target, g.varying(p.typ, 0)),
		form(1, "%s.Bump()\n", g.placeAmong(addressing, "S", "*S", "Both")),
	)
}

// exit writes a return statement.
func (g *generator) exit() string {
	bare := g.named && g.oneIn(2)
	if bare || g.results == nil {
		return "return\n"
	}
	values := make([]string, len(g.results))
	for i, t := range g.results {
		values[i] = g.choose(
			option{6, g.expr(t, when(g.nesting == 0, 1))},
			// Not for the first result: the call is to write what an earlier result reads.
			option{when(g.nesting == 0, i*2*g.weights.writers), g.writer(t)},
		)
	}
	return "return " + strings.Join(values, ", ") + "\n"
}

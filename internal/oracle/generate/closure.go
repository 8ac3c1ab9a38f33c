package generate

import (
	"fmt"
	"strings"
)

// This file writes the function literals of a random program, and the deferred calls and goroutines that run them. A
// method that would nest literals too deeply writes "".

// mostNesting is the greatest depth of function literals.
const mostNesting = 3

// body returns the inside of a function literal that inner describes: the code of write, with the parameters in scope,
// and a final return if it has results.
func (g *generator) body(inner frame, parameters []variable, write func() string) string {
	outer := g.frame
	inner.nesting = outer.nesting + 1
	g.frame = inner
	defer func() { g.frame = outer }()

	scope := g.scope
	defer func() { g.scope = scope }()
	for _, v := range parameters {
		g.variables = append(g.variables, v)
		g.places = append(g.places, v.asPlace())
	}
	text := write()
	if inner.results != nil {
		text += g.exit()
	}
	if mentionsFunc(text) { // it may call itself, so the function's counter fuel must bound the recursion
		return "if fuel++; fuel > 30 {\npanic(0)\n}\n" + text
	}
	return text
}

// closure writes a literal without parameters or results.
func (g *generator) closure() string {
	if g.nesting >= mostNesting {
		return ""
	}
	return "func() {\n" + g.body(frame{}, nil, g.plainBlock) + "}"
}

// returning returns a snippet for a literal with a result of type t.
func (g *generator) returning(t string) snippet {
	return func() string {
		switch {
		case g.nesting >= mostNesting || g.budget < 0:
			return ""
		case g.oneIn(3) && !isFunc(t):
			result := variable{g.fresh("r"), t}
			body := g.body(frame{results: []string{t}, named: true}, []variable{result}, g.plainBlock)
			return fmt.Sprintf("func() (%s %s) {\n%s}", result.name, t, body)
		}
		g.budget--
		return fmt.Sprintf("func() %s {\n%s}", t, g.body(frame{results: []string{t}}, nil, g.assignment))
	}
}

// literalWithParameter writes a call of a function literal that has one parameter.
func (g *generator) literalWithParameter() string {
	if g.nesting >= mostNesting {
		return ""
	}
	parameter := g.newVariable(g.someType())
	declared := parameter.typ
	argument := g.expr(parameter.typ, 1)()
	if parameter.typ == "[]int" && g.oneIn(2) {
		declared = "...int"
		argument = g.varying("[]int", 1)() + "..."
	}
	body := g.body(frame{}, []variable{parameter}, g.plainBlock)
	return fmt.Sprintf("func(%s %s) {\n%s}(%s)", parameter.name, declared, body, argument)
}

// function returns a new value of one of the function types.
func (g *generator) function(t string) string {
	return g.choose(
		option{when(t == action, 8), g.closure},
		form(when(t == action, 2), "%s.Bump", g.placeAmong(addressing, "S", "*S", "Both")),
		option{when(t == supplier, 8), g.returning("int")},
		form(when(t == supplier, 4), "%s.Step", g.stepper),
		form(when(t == supplier, 2), "%s.Sum", g.placeAmong(reading, "S", "*S", "Both")),
		option{when(t == iterator, 12), g.iteratorLiteral},
		form(when(t == iterator, 2), "%s.Each", g.placeAmong(addressing, "S", "*S", "Both")),
		form(1, inputs[t]),
	)
}

func (g *generator) iteratorLiteral() string {
	if g.nesting >= mostNesting {
		return ""
	}
	return "func(yield func(int) bool) {\n" + g.body(frame{yields: true}, nil, func() string {
		return g.some(g.IntN(2)) + g.yield() + g.some(g.IntN(3))
	}) + "}"
}

// yield writes a call of an iterator's yield. Some ignore its result, and so panic if they go on after the loop ends.
func (g *generator) yield() string {
	return g.choose(form(3, "if !yield(%s) {\nreturn\n}\n", g.operand("int")), form(1, "yield(%s)\n", g.operand("int")))
}

// storedClosure declares a function, and calls it among other statements.
func (g *generator) storedClosure() string {
	f := g.newVariable(g.pick(action, action, supplier))
	call := func() string { return g.statements(g.IntN(3)) + g.pick("", "", "", "defer ") + f.name + "()\n" }
	return "{\n" + f.name + " := " + g.function(f.typ) + "\n" + g.with([]variable{f}, func() string {
		return g.choose(form(1, "%s", call), form(1, "%s%s", call, call), form(1, "%s", g.plainBlock))
	}) + "}\n"
}

// mentionResults makes the named results likely to be used by the code written next, which may run after a return. It
// returns a function that undoes this.
func (g *generator) mentionResults() (forget func()) {
	outer := g.scope
	first, err := g.result.asPlace(), g.variables[1].asPlace()
	g.places = append(g.places, err, first, first, first) // origin favours the last four places
	return func() { g.scope = outer }
}

func (g *generator) deferStatement() string {
	defer g.mentionResults()()
	return g.choose(
		form(8, "defer %s\n", g.callStatement),
		form(3, "defer %s()\n", g.closure),
		form(2, "defer %s()\n", func() string { return strings.Replace(g.closure(), "{\n", "{\n_ = recover()\n", 1) }),
		form(1, "defer w.Guard()\n"),
		form(1, "defer w.Annotate(&err)\n"),
	)
}

// goroutine writes a goroutine that runs only while its parent waits, at once or in deferred calls, so that there is no
// race. Its work begins when the parent closes start. The names that it uses are listed in [IsScaffolding].
func (g *generator) goroutine() string {
	defer g.mentionResults()()
	work := func() string {
		return strings.Replace(g.closure(), "{\n", "{\ndefer Absorb()\n<-start\n", 1)
	}
	const (
		channels = "{\nstart, done := make(chan bool), make(chan bool)\n"
		launch   = "go func() {\ndefer close(done)\n%s()\n}()\n"
	)
	return g.choose(
		form(2, channels+launch+"%sclose(start)\n<-done\n}\n",
			work, func() string { return "{\n" + g.plainBlock() + "}\n" }),
		form(1, channels+"defer func() {\nclose(start)\n<-done\n}()\n"+launch+"}\n", work),
		form(1, "{\nstart := make(chan bool)\nvar group sync.WaitGroup\ndefer group.Wait()\n"+
			"defer close(start)\ngroup.Go(%s)\n}\n", work),
	)
}

// IsScaffolding reports whether the name belongs to the code that makes a function end, and keeps it free of races.
// The oracle keeps that code when it shrinks a function.
func IsScaffolding(name string) bool {
	switch name {
	case "fuel", "start", "done", "group", "Absorb", "Burn", "pipe":
		return true
	}
	return false
}

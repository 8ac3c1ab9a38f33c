package generate

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// This file keeps track of what the random program has in scope, and declares its variables so that each is used, as Go
// demands.

type variable struct{ name, typ string }

// A scope holds what code may mention. Beside the variables, it holds places, values and stores that were written
// earlier, since the analyses find most where one of them is repeated.
type scope struct {
	variables []variable
	places    []place
	values    []value
	stores    []string
}

// A value is an expression that was written earlier, with its type.
type value struct{ text, typ string }

// longestRepeat bounds the length of the text that is kept for repeating, so that repetition does not compound.
const longestRepeat = 70

// newVariable returns a variable of type t with a fresh name. Functions get another prefix, so that [mentionsFunc] can
// find them.
func (g *generator) newVariable(t string) variable {
	if isFunc(t) {
		return variable{g.fresh("f"), t}
	}
	return variable{g.fresh("v"), t}
}

var (
	// mentionsFunc reports whether code names a variable that holds a function.
	mentionsFunc = regexp.MustCompile(`\bf\d+\b`).MatchString

	// sureUse matches a variable where it is no plain target of an assignment, as in (v1, &v1, = v1, v1.A and f2().
	sureUse = regexp.MustCompile(`(?:[(&*\[]|= )([vf]\d+)\b|\b([vf]\d+)[.()\[\]]`)
)

// uses reports whether text surely holds what the compiler counts as a use of the variable.
func uses(text, name string) bool {
	if strings.Contains(text, "var "+name+" ") || strings.Contains(text, name+" :=") {
		return false // the use may be of an inner variable of that name
	}
	return slices.ContainsFunc(sureUse.FindAllStringSubmatch(text, -1), func(m []string) bool {
		return m[1] == name || m[2] == name
	})
}

// with returns the code of write, for which the declared variables are in scope, and makes sure that it uses them. It
// sometimes adds a w.See that is not needed for that, so that the last value of a variable is observed.
func (g *generator) with(declared []variable, write func() string) string {
	outer := g.scope
	g.variables = slices.Concat(outer.variables, declared)
	for _, v := range declared {
		g.places = append(g.places, v.asPlace())
	}
	text := write()
	g.scope = outer
	for _, v := range declared {
		used := uses(text, v.name)
		switch {
		case !used && g.oneIn(3):
			text = "_ = " + v.name + "\n" + text
		case !used || g.oneIn(3):
			text += "w.See(" + v.name + ")\n"
		}
	}
	return text
}

// declareAll declares variables of the given types, and spends the budget in their scope.
func (g *generator) declareAll(types []string) string {
	if len(types) == 0 {
		return g.statements(g.budget)
	}
	return g.declare(g.newVariable(types[0]), func() string { return g.declareAll(types[1:]) })
}

// declare writes a declaration of v, and the rest of its block.
func (g *generator) declare(v variable, rest func() string) string {
	declaration := g.choose(
		form(3, fmt.Sprintf("var %s %s\n", v.name, v.typ)),
		form(5, fmt.Sprintf("var %s %s = %%s\n", v.name, v.typ), g.expr(v.typ, 1)),
		form(4, v.name+" := %s\n", g.varying(v.typ, 1)),
	)
	return declaration + g.with([]variable{v}, rest)
}

// hiding returns a variable to declare that has the name and type of an outer variable, unless that is a result.
func (g *generator) hiding() variable {
	v := g.variables[g.IntN(len(g.variables))]
	// Only the results, n, err and r1, r2 and so on, have names that do not come from newVariable.
	isResult := !strings.ContainsAny(v.name, "vf")
	if isResult { // Go forbids a bare return where a result is shadowed
		return g.newVariable(v.typ)
	}
	return v
}

// someType returns a type, most often that of one of the main variables.
func (g *generator) someType() string {
	if g.oneIn(3) {
		return g.somePlace().typ
	}
	return g.pick(g.types...)
}

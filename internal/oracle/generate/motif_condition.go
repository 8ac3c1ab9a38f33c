package generate

import "fmt"

// This file writes the motifs about conditions: templates of several statements for a random program, which lead to a
// proof or narrowly miss it. meanwhile writes the code in between, and its arguments are statements that spoil the
// fact.

// comparator returns a comparison operator.
func (g *generator) comparator() string { return g.pick("==", "!=", "<", "<=", ">", ">=") }

// observed returns a snippet for a statement that uses the outcome of a comparison, mostly without branching on it.
func (g *generator) observed(comparison func() string) snippet {
	return g.either(
		form(3, "w.See(%s)\n", comparison),
		form(3, "%s = %s\n", g.placeOf("bool", assigning), comparison),
		form(1, "w.See(S{Ok: %s})\n", comparison),
		form(1, "w.See(func() bool {\nreturn %s\n}())\n", comparison),
		form(3, "if %s {\n%s}\n", comparison, g.plainBlock),
	)
}

// usedComparison returns, passes or stores a comparison of something that a branch has tested:
//
//	if v1 < 4 { w.See(v1 == 7) }
func (g *generator) usedComparison() string {
	t := g.someType()
	if !isOrdered(t) && !hasNil(t) {
		t = "int"
	}
	v := g.newVariable(t)
	test := func() string {
		if isOrdered(t) {
			return fmt.Sprintf("%s %s %s", v.name, g.comparator(), g.pick(constants[t]...))
		}
		return v.name + g.pick(" == nil", " != nil")
	}
	first := g.varying(t, 0)()
	if g.oneIn(3) {
		return fmt.Sprintf("w.See(func(%s %s) bool {\nif %s {\nreturn %s\n}\nreturn %s\n}(%s))\n",
			v.name, t, test(), test(), test(), first)
	}
	return g.local(v, first, func() string {
		return g.choose(form(1, "if %s {\n%s%s}\n", test, g.meanwhile(v.name+" = "+input(t)), g.observed(test)))
	})
}

// repeatedLogic tests two conditions joined by && or ||, and then again, in whole or in part.
func (g *generator) repeatedLogic() string {
	since := len(g.places)
	a := g.choose(option{1, g.varying("bool", 0)}, option{3, func() string { return g.comparison(0) }})
	b := g.varying("bool", 1)()
	op, other := " && ", " || "
	if g.oneIn(2) {
		op, other = other, op
	}
	first := g.among(a + op + b)
	again := g.among(a+op+b, a+op+b, b+op+a, a+other+b, "!("+a+op+b+")", "!"+a+other+"!"+b, a, b)
	between := g.either(option{1, g.interference(since)}, option{2, g.meanwhile()})
	return g.choose(
		form(2, "if %s {\n%s%s}\n", first, between, g.observed(again)),
		form(2, "if %s {\n%s} else if %s {\n%s}\n", first, g.plainBlock, again, g.plainBlock),
		form(2, "if %s {\n%s}\n%s%s", first, g.jump, between, g.observed(again)),
		form(1, "if (%s) %s (%s) {\n%s}\n", first, g.among("&&", "||"), again, g.plainBlock),
	)
}

// copyAndCompare compares two places after one was assigned to the other, as in a = b; w.See(a == b). That is not
// always true: a NaN still differs, and the comparison of interfaces may panic.
func (g *generator) copyAndCompare() string {
	since := len(g.places)
	to := g.placeFor(assigning)
	if !isComparable(to.typ) {
		return ""
	}
	from := g.varying(to.typ, 0)()
	compare := g.either(
		form(2, "%s %s %s", g.among(to.text), g.among("==", "!="), g.among(from)),
		form(when(isOrdered(to.typ), 2), "%s %s %s", g.among(from), g.comparator, g.among(to.text)),
	)
	between := g.either(option{1, g.interference(since)}, option{2, g.meanwhile("w.Poke()")})
	return to.text + " = " + from + "\n" + between() + g.observed(compare)()
}

// genericArithmetic compares near the edge of the narrowest type that a type parameter allows.
func (g *generator) genericArithmetic() string {
	v := g.newVariable(g.pick(genericIntegers...))
	edge := g.among(append([]string{"0", "1", "100"}, constants[v.typ]...)...)
	first := g.choose(option{1, edge}, form(2, input(v.typ)), form(1, v.typ+"(len(w.String()) * 100)"))
	return g.local(v, first, func() string {
		x := g.among(v.name)
		test := g.either(
			form(3, "%s %s %s", x, g.comparator, edge),
			form(1, "int64(%s) %s %s", x, g.comparator, g.among("-129", "0", "127", "255", "256")),
		)
		change := g.either(
			form(3, "%s %s %s\n", x, g.among("+=", "-=", "*=", "&=", "|="), edge),
			form(1, "%s = %s%[1]s\n", x, g.among("-", "^")),
			form(1, "%s %s 7\n", x, g.among("<<=", ">>=")),
			form(1, "\n"),
		)
		return g.choose(
			form(1, "%s%s", change, g.observed(test)),
			form(2, "if %s {\n%s%s}\n", test, change, g.observed(test)),
		)
	})
}

// genericNil uses a pointer or function whose type is a type parameter.
func (g *generator) genericNil() string {
	t := "TPtr"
	use := "w.See(*ref)\n"
	if g.oneIn(2) {
		t = "TFunc"
		use = "w.See(ref())\n"
	}
	test := g.among("ref == nil", "ref != nil")
	return g.choose(form(1, "{\nvar ref "+t+"\n%sif %s {\n%s}\n%s}\n",
		g.meanwhile("ref = "+input(t)), g.either(option{1, test}, form(1, "w.Bool()")), g.among(use), g.observed(test)))
}

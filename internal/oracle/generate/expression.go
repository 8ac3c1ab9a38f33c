package generate

import (
	"fmt"
	"slices"
)

// This file writes the expressions of a random program. Each t is a type as source text, and each depth bounds how
// deeply operators nest: at depth 0 there are none. The numbers in form and option are weights.

// expr returns a snippet for an expression that can be assigned to type t. It may be an untyped constant, or nil.
func (g *generator) expr(t string, depth int) snippet {
	return func() string {
		switch {
		case g.IntN(5) > 1:
			return g.varying(t, depth)()
		case isInteger(t) && !g.oneIn(4):
			return fmt.Sprint(g.IntN(4))
		case constants[t] != nil:
			return g.pick(constants[t]...)
		case hasNil(t) && g.oneIn(5):
			return "nil"
		}
		return g.literal(t)
	}
}

// varying returns a snippet for an expression of type t that is not a constant, so that the compiler accepts any use of
// it. At depth 0 that is a place or an input. At a greater depth, it is kept in the scope for repeat.
func (g *generator) varying(t string, depth int) snippet {
	return func() string {
		text := g.choose(
			option{when(depth > 0, 30), func() string { return g.compound(t, depth-1) }},
			option{when(depth > 0, 8), func() string { return g.repeat(t) }},
			option{when(depth > 0, 2*g.weights.writers), g.writer(t)},
			option{16, g.placeOf(t, reading)},
			option{1, func() string { return input(t) }},
		)
		if depth > 0 && len(text) < longestRepeat {
			g.values = append(g.values, value{text, t})
		}
		return text
	}
}

// repeat returns one of the last expressions of type t, or "".
func (g *generator) repeat(t string) string {
	for _, v := range slices.Backward(g.values) {
		if v.typ == t && !g.oneIn(3) {
			return v.text
		}
	}
	return ""
}

// input returns an expression that gets a value of type t from the world.
func input(t string) string {
	switch {
	case isInteger(t):
		return t + "(w.Int())"
	case inputs[t] != "":
		return inputs[t]
	}
	return "Input[" + t + "](w)"
}

// operand returns a snippet for a simple expression of type t, or sometimes for a call that writes what the
// neighbouring operands read.
func (g *generator) operand(t string) snippet {
	return func() string { return g.choose(option{10, g.expr(t, 0)}, option{g.weights.writers, g.writer(t)}) }
}

// literal returns a new value of a type that has no constants. A composite literal is in parentheses, without which it
// would not parse in the header of an if, for or switch.
func (g *generator) literal(t string) string {
	number := g.operand("int")
	switch {
	case isFunc(t):
		return g.function(t)
	case t == "Stepper":
		return "Stepper(" + g.varying("*S", 1)() + ")"
	case t == "*int":
		return g.choose(form(1, "new(int)"), form(1, "new(%s)", g.varying("int", 0)))
	case isPointer(t):
		return "(&" + g.literal(t[1:]) + ")"
	case isSlice(t):
		return g.choose(
			form(8, "("+t+"{%s, %s})", g.operand(element(t)), g.operand(element(t))),
			form(8, "make("+t+", %s)", g.among("3", "5", "0, 4", "0, 4", "1, 4")),
			form(1, "make("+t+", 1<<60)"),                      // panics
			form(2, "make("+t+", %s%%5)", g.varying("int", 0)), // short, but panics if negative
		)
	case isArray(t):
		return g.choose(form(1, "("+t+"{})"), form(3, "("+t+"{%s, %s})", g.operand(element(t)), g.operand(element(t))))
	case isMap(t):
		return g.choose(
			form(1, "("+t+"{})"),
			form(1, "make("+t+")"),
			form(3, "("+t+"{%s: %s})", g.operand(keyType(t)), g.operand(element(t))),
		)
	}
	return g.choose(
		form(1, "("+t+"{})"),
		form(when(t == "S", 2), "(S{A: %s, Ok: %s})", number, g.operand("bool")),
		form(when(t == "S", 2), "(S{A: %s, B: %s, Next: %s, Err: %s})",
			number, number, g.among("nil", "&S{}", "w.Struct()"), g.operand("error")),
		form(when(t == "Bag", 4), "(Bag{N: %s, List: %s})", number, g.operand("[]int")),
		form(when(t == "Both", 6), "(Both{%s, %s})", g.operand("S"), g.operand("*Bag")),
		form(when(t == "Local", 3), "(Local{A: %s})", number),
	)
}

// compound returns an expression of type t that applies an operator, conversion or call to operands of the given depth.
func (g *generator) compound(t string, depth int) string {
	x := g.varying(t, depth)
	switch {
	case isInteger(t):
		return g.arithmetic(t, depth)
	case t == "bool":
		return g.choose(
			form(2, "(%s %s %s)", g.varying(t, depth+g.IntN(2)), g.among("&&", "||"), g.varying(t, 1)),
			form(1, "!%s", x),
			option{8, func() string { return g.comparison(depth) }},
		)
	case t == "float64":
		return g.choose(
			form(1, "float64(%s)", g.varying("int", 0)),
			form(4, "(%s %s (%s))", x, g.among("+", "-", "*"), g.expr(t, depth)),
		)
	case t == "string":
		return g.choose(
			form(3, "(%s + %s)", x, g.among(constants[t]...)), form(3, "%s[%s]", x, g.bounds),
			form(4, "strings.ToUpper(%s)", x), form(2, "strconv.Itoa(%s)", g.varying("int", 0)),
		)
	case isSlice(t):
		return g.choose(
			form(4, "%s[%s]", x, g.bounds), form(1, "%s[:1:%s]", x, g.among("1", "2")),
			form(4, "append(%s, %s)", x, g.operand(element(t))), form(1, "append(%s, %s[:1]...)", x, x),
			form(when(t == "[]int", 3), "%s[%s]",
				g.placeAmong(addressing, "[3]int", "*[3]int"), g.among(":", "1:", ":1")),
			option{2, func() string { return g.literal(t) }},
		)
	case t == "any":
		return g.choose(form(1, "any(%s)", g.varying(g.pick(g.dynamicTypes()...), 0)))
	case constants[t] != nil: // only error is left
		return g.choose(form(1, "%s.("+t+")", g.placeOf("any", reading)), option{4, x})
	}
	return g.choose(
		form(when(isPointer(t), 6), "(&%s)", g.placeOf(t[1:], addressing)),
		form(when(t == "*[3]int" || t == "[3]int", 3), "("+t+")(%s)", g.varying("[]int", 1)),
		form(when(slices.Contains(g.dynamicTypes(), t), 1), "%s.("+t+")", g.placeOf("any", reading)),
		option{3, func() string { return g.literal(t) }},
		option{2, x},
	)
}

// dynamicTypes returns the types that values of type any are made from and tested for.
func (g *generator) dynamicTypes() []string {
	types := []string{"int", "*S", "error", "string", "[3]int", "[]int", "Stepper"}
	if g.generic {
		return append(types, "Local", "Local", "Local", "TInt")
	}
	return types
}

// bounds returns the text between the brackets of a slice expression.
func (g *generator) bounds() string {
	return g.choose(
		form(8, "%s", g.among("1:", ":1", ":0", ":2", ":n", "n:")),
		form(g.weights.writers, "%s:", g.writer("int")),
	)
}

// arithmetic is compound for an integer type t. Some forms derive the number from a value of another type.
func (g *generator) arithmetic(t string, depth int) string {
	x := g.varying(t, depth)
	other := g.someType()
	from := g.varying(other, 0)
	return g.choose(
		form(14, "(%s %s (%s))", x, g.among("+", "+", "-", "-", "*", "&", "|", "^", "&^"), g.expr(t, depth)),
		form(2*g.weights.writers, "(%s + %s)", x, g.writer(t)),
		form(1, "(%s %s %s)", x, g.among("/", "%"), g.among("2", "3")),
		form(1, "(%s %s %s)", x, g.among("/", "%"), g.varying(t, 0)),
		form(1, "(%s %s %s)", x, g.among("<<", ">>"), g.among("1", "7")),
		form(1, "(%s %s %s)", x, g.among("<<", ">>"), g.varying("int", 0)),
		form(2, "(%s(%s))", g.among("-", "^"), x),
		form(2, "%s(%s, %s)", g.among("min", "max"), x, g.expr(t, depth)),
		form(1, t+"(<-w.Filled())"),
		form(1, t+"(Sum(%s, %s))", g.varying("int", 0), g.operand("int")),
		form(when(isInteger(other), 8), t+"(%s)", g.varying(other, depth)),
		form(when(hasLength(other), 8), t+"(len(%s))", from),
		form(when(isSlice(other), 1), t+"(cap(%s))", from),
		form(when(isArray(other), 2), "(%s + "+t+"(len(%s)))", x, g.varying(other, 1)),
		form(when(other == "string", 6), t+`(strings.%s(%s, "b"))`, g.among("Index", "Count"), from),
		form(when(other == "string", 2), t+"(%s[%s])", from, g.among("0", "n")),
		form(when(slices.Contains([]string{"S", "*S", "Both"}, other), 6), t+"(%s.Plus(%s))", from, g.operand("int")),
		form(when(other == "any", 8), t+"(%s.(int))", from),
		form(when(other == supplier, 20), t+"(%s())", from),
	)
}

// comparison returns a comparison of values of some type, or of a length, or with nil.
func (g *generator) comparison(depth int) string {
	t := g.someType()
	equality := g.among("==", "!=")
	if g.oneIn(7) {
		t = "error"
	}
	x := g.varying(t, 0)
	order := g.among("==", "!=", "<", "<=", ">", ">=")
	return g.choose(
		form(when(isOrdered(t), 12), "(%s %s %s)", g.varying(t, depth), order, g.operand(t)),
		form(when(hasLength(t), 4), "(len(%s) %s %s)", x, order, g.operand("int")),
		form(when(isComparable(t), 1), "(%s %s %s)", x, equality, x),
		form(when(hasNil(t), 4), "(%s %s nil)", x, equality),
		form(when(reaches(t, "int", mostSteps), 3), "(%s %s %s)", g.varying("int", 0), order, g.operand("int")),
	)
}

package generate

import "fmt"

// This file writes the calls of a random program. Their callees, such as Put and the methods of w, are in package
// world. The numbers in form and option are weights.

// writer returns a snippet for a call of type t that may write a variable, most often one that was just mentioned. As
// in v1 + Put[int](&v1, 2), it tests what the analyses assume of the order of evaluation.
func (g *generator) writer(t string) snippet {
	return func() string {
		if isInteger(t) && t != "int" {
			return t + "(" + g.writer("int")() + ")"
		}
		isInt := t == "int"
		return g.choose(
			option{when(isInt, 6), g.put},
			form(when(t == "error", 8), "w.Load(&%s)", func() string { return g.placeFor(addressing).text }),
			form(when(t == "bool", 4), "(%s > 0)", g.put),
			form(2, "Swap["+t+"](&%s, %s)", g.placeOf(t, addressing), g.expr(t, 0)),
			form(4, "%s()", g.returning(t)),
			form(3, "Call(%s)", g.returning(t)),
			form(when(isInt, 4), "%s.Step()", g.stepper),
			form(when(isInt, 1), "(*S).Step(%s)", g.varying("*S", 1)),
			form(when(isInt, 6), "%s()", g.placeOf(supplier, reading)),
			form(when(isInt, 2), "w.Stir()"),
			form(1, "Second[int, "+t+"](%s, %s)", g.put, g.expr(t, 0)),
		)
	}
}

// put returns a call that stores through a pointer.
func (g *generator) put() string {
	p := g.placeFor(addressing)
	return fmt.Sprintf("Put[%s](&%s, %s)", p.typ, p.text, g.expr(p.typ, 0)())
}

// stepper returns a place whose method Step changes it, or what it points to. It returns "" if it finds none.
func (g *generator) stepper() string {
	return g.placeAmong(addressing, "S", "*S", "Count", "Both", "Stepper")()
}

// callStatement writes a call that stands alone, or follows defer.
func (g *generator) callStatement() string {
	return g.choose(
		form(3, "%s()", g.closure),
		option{2, g.literalWithParameter},
		form(2, "w.Do(%s)", g.closure),
		form(1, "new(sync.Once).Do(%s)", g.closure),
		form(8, "%s()", g.placeAmong(reading, action, supplier)),
		form(1, "w.Do(%s)", g.placeOf(action, reading)),
		form(1, "%s.Step()", g.stepper),
		option{1, g.put},
		form(1, "w.See(Sum(%s, %s))", g.varying("int", 0), g.operand("int")),
	)
}

// escape writes a statement that passes the world something to keep, which the world uses at each call of Poke.
func (g *generator) escape() string {
	return g.choose(
		form(4, "w.Keep(&%s)\n", func() string { return g.placeFor(addressing).text }),
		form(3, "w.Keep(%s)\n", g.placeAmong(reading, "[]int", "*S", "*int", "*Bag", "map[int]S", action)),
		form(1, "w.Keep(%s[:])\n", g.placeOf("[3]int", addressing)),
		form(1, "w.Keep(%s.Step)\n", g.stepper),
		form(2, "w.Keep(%s)\n", g.closure),
	)
}

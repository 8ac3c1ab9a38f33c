package oracle

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"slices"
	"strings"
)

// Generate returns the function with the given seed. It always compiles and
// ends, and is deterministic in its world.
func Generate(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), budget: 10 + int(seed%16)}
	// A few variables of a few types make for code in which facts meet.
	g.scope = []variable{{"n", "int"}, {"err", "error"}}
	g.types = append([]string{"int", "int", "bool"}, g.pick(allTypes...), g.pick(allTypes...), g.pick(allTypes...))
	body := "fuel := 0\n_ = fuel\n"
	for _, t := range g.types[1:] {
		body += g.declare(t, false)
	}
	body += g.statements(g.budget)
	for _, v := range g.scope[2:] {
		if g.IntN(3) == 0 {
			body += see(v.name, v.typ)
		}
	}
	text := "func F(w *World) (n int, err error) {\n" + body + "return\n}\n"
	tidy, err := format.Source([]byte(text))
	if err != nil {
		panic(fmt.Sprintf("seed %d: %v\n%s", seed, err, text))
	}
	return string(tidy)
}

type variable struct{ name, typ string }

type generator struct {
	*rand.Rand
	types  []string
	scope  []variable
	budget int
	names  int

	inClosure bool
	loops     []*label // that enclose the statement being written
	gotos     []string // labels ahead
}

type label struct {
	name string
	used bool
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// declare adds a variable, which may hide one of the same type.
func (g *generator) declare(t string, mayHide bool) string {
	name, value := g.fresh("v"), g.expr(t, 1)
	if hidden := g.variableOf(t); mayHide && hidden != "" && hidden != "n" && hidden != "err" {
		name = hidden
	}
	g.scope = append(g.scope, variable{name, t})
	if g.IntN(4) == 0 {
		return fmt.Sprintf("var %s %s\n_ = %[1]s\n", name, t)
	}
	return fmt.Sprintf("var %s %s = %s\n_ = %[1]s\n", name, t, value)
}

func (g *generator) statements(most int) string {
	var text strings.Builder
	for ; most > 0 && g.budget > 0; most-- {
		g.budget--
		text.WriteString(g.statement())
	}
	return text.String()
}

// block writes statements in a scope of their own, which also holds the given variables.
func (g *generator) block(declared ...variable) string {
	outer := g.scope
	g.scope = slices.Concat(outer, declared)
	text := ""
	for _, v := range declared {
		text += "_ = " + v.name + "\n"
	}
	if g.IntN(6) == 0 {
		text += g.declare(g.pick(g.types...), declared == nil)
	}
	text += g.statements(1 + g.IntN(3))
	if g.IntN(5) == 0 {
		text += g.jump()
	}
	g.scope = outer
	return text
}

func (g *generator) jump() string {
	switch choice := g.IntN(8); {
	case choice < 4 && len(g.loops) > 0:
		loop := g.loops[g.IntN(len(g.loops))]
		if choice == 0 {
			return g.pick("break\n", "continue\n")
		}
		loop.used = true
		return g.pick("break ", "continue ") + loop.name + "\n"
	case choice < 5 && len(g.gotos) > 0:
		return "goto " + g.pick(g.gotos...) + "\n"
	case choice == 7:
		return "panic(0)\n"
	case g.inClosure || choice == 6:
		return "return\n"
	}
	return fmt.Sprintf("return %s, %s\n", g.expr("int", 1), g.expr("error", 1))
}

func (g *generator) closure() string {
	outer := *g
	g.inClosure, g.loops, g.gotos = true, nil, nil
	body := g.block()
	g.inClosure, g.loops, g.gotos = outer.inClosure, outer.loops, outer.gotos
	return "func() {\n" + body + "}"
}

func (g *generator) statement() string {
	t := g.pick(g.types...)
	switch choice := g.IntN(40); {
	case choice < 11:
		return g.assignment(t)
	case choice < 14:
		return see(g.varying(t, 1), t)
	case choice < 21:
		return g.ifStatement()
	case choice < 25:
		return g.loop()
	case choice < 27:
		return g.switchStatement()
	case choice < 31:
		return g.closureStatement()
	case choice < 33:
		return "w.Poke()\n"
	case choice < 35:
		return g.escape()
	case choice < 36:
		return g.gotoStatement()
	case choice < 37:
		return g.selectStatement()
	case choice < 38:
		return g.pick("defer w.Guard()\n", "defer w.Annotate(&err)\n", "defer w.See("+g.expr("int", 0)+")\n")
	}
	// The same statement twice is what several checks look for.
	twice := g.assignment(t)
	return twice + g.statements(g.IntN(2)) + twice
}

func see(e, t string) string {
	if isInteger(t) && t != "int" {
		e = "int(" + e + ")"
	} else if t == "float64" {
		e = e + " < 1"
	}
	return "w.See(" + e + ")\n"
}

func (g *generator) assignment(t string) string {
	target := g.place(t)
	switch choice := g.IntN(12); {
	case target == "":
		return see(g.varying(t, 1), t)
	case choice == 0:
		return fmt.Sprintf("%s, %s = w.Pair()\n", g.place("int"), g.place("error"))
	case choice == 1:
		other := g.place(t)
		return fmt.Sprintf("%s, %s = %[2]s, %[1]s\n", target, other)
	case choice == 2:
		return fmt.Sprintf("%s, %s = %s, %s\n", target, g.place("int"), g.expr(t, 0), g.expr("int", 0))
	case choice == 3 && isInteger(t):
		return target + g.pick("++\n", "--\n")
	case choice == 4 && isInteger(t):
		return fmt.Sprintf("%s %s %s\n", target, g.pick("+=", "-=", "*=", "|=", "&="), g.expr(t, 0))
	case choice < 6 && t == "map[int]int":
		return fmt.Sprintf("delete(%s, %s)\n", target, g.expr("int", 0))
	case choice < 5 && t == "[]int":
		return fmt.Sprintf("copy(%s, %s)\n", target, g.varying(t, 0))
	case choice < 5 && (t == "S" || t == "*S"):
		return "(" + target + ").Bump()\n"
	}
	return target + " = " + g.expr(t, 2) + "\n"
}

func (g *generator) ifStatement() string {
	var declared []variable
	header := g.varying("bool", 2)
	switch v := g.fresh("v"); {
	case g.IntN(8) > 0:
	case g.variableOf("any") != "":
		declared = []variable{{v, g.pick("int", "*S", "error", "string")}}
		header = fmt.Sprintf("%s, ok := %s.(%s); %sok", v, g.variableOf("any"), declared[0].typ, g.pick("", "!"))
	case g.variableOf("map[int]int") != "":
		declared = []variable{{v, "int"}}
		header = fmt.Sprintf("%s, ok := %s[%s]; %sok", v, g.variableOf("map[int]int"), g.expr("int", 0), g.pick("", "!"))
	}
	text := "if " + header + " {\n" + g.block(declared...)
	switch g.IntN(6) {
	case 0:
		return text + "} else {\n" + g.block(declared...) + "}\n"
	case 1:
		return text + "} else if " + g.varying("bool", 1) + " {\n" + g.block() + "}\n"
	case 2: // a repeated test
		return text + "}\n" + g.statements(g.IntN(2)) + "if " + header + " {\n" + g.block(declared...) + "}\n"
	}
	return text + "}\n"
}

const burnFuel = "if fuel++; fuel > 30 {\nbreak\n}\n"

func (g *generator) loop() string {
	i := variable{g.fresh("i"), "int"}
	declared, header, guard := []variable{i}, "", ""
	switch g.IntN(9) {
	case 0:
		declared, header, guard = nil, g.varying("bool", 1), burnFuel
	case 1:
		header, guard = fmt.Sprintf("%s := range %s", i.name, g.varying("int", 0)), burnFuel
	case 2, 3:
		header = i.name + " := range w.Seq"
	case 4:
		declared = append(declared, variable{g.fresh("v"), "int"})
		header = fmt.Sprintf("%s, %s := range %s", i.name, declared[1].name, g.varying(g.pick("[]int", "[3]int"), 0))
	case 5:
		declared, header = nil, g.place("int")+" = range 3"
	case 6:
		header, guard = fmt.Sprintf("%s := %s; %[1]s >= 0; %[1]s--", i.name, g.expr("int", 1)), burnFuel
	default:
		header, guard = fmt.Sprintf("%s := 0; %[1]s %s %s; %[1]s++", i.name, g.pick("<", "<", "<=", "!="), g.expr("int", 1)), burnFuel
	}
	loop := &label{name: g.fresh("L")}
	g.loops = append(g.loops, loop)
	text := "for " + header + " {\n" + guard + g.block(declared...) + "}\n"
	g.loops = g.loops[:len(g.loops)-1]
	if loop.used {
		return loop.name + ":\n" + text
	}
	return text
}

func (g *generator) switchStatement() string {
	if v := g.variableOf("any"); v != "" && g.IntN(2) == 0 {
		text := "switch " + v + ".(type) {\n"
		for _, i := range g.Perm(6)[:3] {
			text += "case " + []string{"int", "string", "error", "Fault", "*S", "nil"}[i] + ":\n" + g.block()
		}
		return text + "}\n"
	}
	tagged, text := g.IntN(2) == 0, "switch {\n"
	if tagged {
		text = "switch " + g.varying("int", 1) + " {\n"
	}
	for _, i := range g.Perm(4)[:2] {
		if tagged {
			text += fmt.Sprintf("case %d:\n", i)
		} else {
			text += "case " + g.varying("bool", 1) + ":\n"
		}
		text += "{\n" + g.block() + "}\n" + g.pick("", "", "fallthrough\n")
	}
	return text + "default:\n" + g.block() + "}\n"
}

func (g *generator) selectStatement() string {
	comm := g.pick(g.place("int")+" = <-w.Chan()", "w.Chan() <- "+g.expr("int", 1), g.place("int")+", "+g.place("bool")+" = <-w.Chan()")
	return "select {\ncase " + comm + ":\n" + g.block() + "default:\n" + g.block() + "}\n"
}

func (g *generator) closureStatement() string {
	switch g.IntN(8) {
	case 0:
		return g.closure() + "()\n"
	case 1, 2:
		return "defer " + g.closure() + "()\n"
	case 3:
		return "defer " + strings.Replace(g.closure(), "{\n", "{\n_ = recover()\n", 1) + "()\n"
	case 4:
		return "w.Keep(" + g.closure() + ")\n"
	case 5: // a goroutine that is waited for
		done := g.fresh("done")
		return fmt.Sprintf("{\n%s := make(chan bool)\ngo func() {\ndefer close(%[1]s)\ndefer func() { _ = recover() }()\n%s()\n}()\n<-%[1]s\n}\n", done, g.closure())
	}
	name := g.fresh("f")
	text := "{\n" + name + " := " + g.closure() + "\n" + g.statements(g.IntN(3)) + g.pick("", "", "", "defer ") + name + "()\n"
	if g.IntN(2) == 0 {
		text += g.statements(g.IntN(3)) + name + "()\n"
	}
	return text + "}\n"
}

func (g *generator) escape() string {
	if t := g.pick("S", "[3]int", "[]int", "*S", "*int"); g.variableOf(t) != "" {
		return "w.Keep(" + fmt.Sprintf(map[string]string{"S": "&%s", "[3]int": "%s[:]", "[]int": "%s", "*S": "%s", "*int": "%s"}[t], g.variableOf(t)) + ")\n"
	}
	return "w.Keep(&" + g.addressable("int") + ")\n"
}

// gotoStatement writes a loop with two entries, which is irreducible.
func (g *generator) gotoStatement() string {
	first, second := g.fresh("G"), g.fresh("G")
	text := "{\nif " + g.varying("bool", 1) + " {\ngoto " + second + "\n}\n" + first + ":\n"
	g.gotos = append(g.gotos, second)
	text += "{\n" + g.block() + "}\n"
	g.gotos = g.gotos[:len(g.gotos)-1]
	return text + second + ":\n{\n" + g.block() + "}\nif fuel++; fuel < 30 && " + g.varying("bool", 0) + " {\ngoto " + first + "\n}\n}\n"
}

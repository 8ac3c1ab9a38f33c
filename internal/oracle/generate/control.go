package generate

import (
	"fmt"
	"slices"
)

// This file writes the branches, loops and jumps of a random program. Each form is a weight, a format, and the snippets
// that fill it in.

// A label names a loop. It is written only if it is used, since Go rejects an unused label.
type label struct {
	name string
	used bool
}

// jump writes a statement that leaves the current block.
func (g *generator) jump() string {
	inLoop := len(g.loops) > 0
	return g.choose(
		form(when(inLoop, 1), "%s\n", g.among("break", "continue")),
		form(when(inLoop, 3), "%s %s\n", g.among("break", "continue"), func() string {
			loop := g.loops[g.IntN(len(g.loops))]
			loop.used = true
			return loop.name
		}),
		form(when(len(g.gotos) > 0, 3), "goto %s\n", g.among(g.gotos...)),
		form(1, "panic(0)\n"),
		option{4, g.exit},
	)
}

// assertedType returns a type to test a value of type any for.
func (g *generator) assertedType() string {
	if g.generic && g.oneIn(3) {
		return "interface{ Put(int8) }" // whether Local has this method depends on a type argument
	}
	return g.pick(g.dynamicTypes()...)
}

// ifHeader returns what follows "if", and the variables that it declares.
func (g *generator) ifHeader() (header string, declared []variable) {
	v := g.newVariable(g.someType())
	truth := g.among("ok", "!ok")
	// declaring is the option o, whose header declares v with the type t.
	declaring := func(t string, o option) option {
		return option{o.weight, func() string {
			text := o.write()
			if text != "" {
				declared = []variable{{v.name, t}}
			}
			return text
		}}
	}
	asserted := g.pick(g.dynamicTypes()...)
	container := g.pick(g.types...)
	header = g.choose(
		option{24, g.varying("bool", 2)},
		form(2, "%s; %s", g.simpleAssignment, g.varying("bool", 1)),
		form(2, "_, ok := %s.(%s); %s", g.placeOf("any", reading), g.assertedType, truth),
		declaring(v.typ, form(1, v.name+" := %s; %s", g.varying(v.typ, 1), g.varying("bool", 1))),
		declaring(asserted,
			form(when(!isFunc(v.typ), 3), v.name+", ok := %s.("+asserted+"); %s", g.placeOf("any", reading), truth)),
		declaring(element(container), form(when(isMap(container), 8), v.name+", ok := %s[%s]; %s",
			g.placeOf(container, reading), g.among(g.key), truth)),
	)
	return header, declared
}

func (g *generator) ifStatement() string {
	since := len(g.places)
	header, declared := g.ifHeader()
	interference := g.interference(since)
	branch := func() string { return "{\n" + g.block(declared...) + "}" }
	test := g.among("if " + header)
	between := func() string { return g.choose(option{2, interference}, option{1, func() string { return g.some(1) }}) }
	return g.choose(
		form(3, "%s %s\n", test, branch),
		form(1, "%s %s else %s\n", test, branch, branch),
		form(1, "%s %s else if %s %s\n", test, branch, g.varying("bool", 1), branch),
		// A repeated test, with something in between that may or may not change its outcome.
		form(1, "%s %s\n%s%[1]s %[4]s\n", test, branch, between, branch),
		form(when(declared == nil, 1), "%s {\n%s}\n%s%[1]s %[4]s\n", test, g.jump, between, branch),
		form(when(declared == nil, 2), "%s {\n%s%[1]s %[3]s\n}\n", test, between, branch),
	)
}

// burnFuel starts the body of a loop that might otherwise never end. All such loops of a function share the counter.
const burnFuel = "if fuel++; fuel > 30 {\nbreak\n}\n"

// forStatement writes a loop whose header declares the given variables. Its body starts with first, which may be "".
func (g *generator) forStatement(header, first string, declared ...variable) string {
	loop := &label{name: g.fresh("L")}
	g.loops = append(g.loops, loop)
	text := "for " + header + " {\n" + first + g.block(declared...) + "}\n"
	g.loops = g.loops[:len(g.loops)-1]
	if loop.used {
		return loop.name + ":\n" + text
	}
	return text
}

func (g *generator) loop() string {
	i := g.newVariable("int")
	// loop turns an option for a header into one for the whole loop. guard is "" if the loop ends by itself.
	loop := func(header option, guard string, declared ...variable) option {
		return option{header.weight, func() string {
			text := header.write()
			if text != "" {
				return g.forStatement(text, guard, declared...)
			}
			return ""
		}}
	}
	// The post statement sees the variable of its loop.
	post := func() string {
		outer := g.scope
		defer func() { g.scope = outer }()
		g.variables = append(g.variables, i)
		g.places = append(g.places, i.asPlace())
		return g.choose(form(2, i.name+" = %s", g.expr("int", 0)), option{1, g.simpleAssignment})
	}
	list := g.someType()
	if !isSlice(list) && !isArray(list) {
		list = g.pick("[]int", "[3]int")
	}
	each := g.newVariable(element(list))
	index := g.among(i.name)
	return g.choose(
		loop(form(2, "%s", g.varying("bool", 1)), burnFuel),
		loop(form(1, " "), burnFuel), // a blank header, since "" would mean failure
		loop(form(4, "%s := 0; %[1]s %s %s; %[1]s++", index, g.among("<", "<", "<=", "!="), g.expr("int", 1)),
			burnFuel, i),
		loop(form(2, "%s := %s; %[1]s >= 0; %[1]s--", index, g.expr("int", 1)), burnFuel, i),
		loop(form(3, "%s := 0; %[1]s < 3; %s", index, post), burnFuel, i),
		loop(form(2, "%s := range %s", index, g.varying("int", 1)), burnFuel, i),
		loop(form(2, "%s = range 3", g.placeOf("int", assigning)), ""),
		loop(form(3, "%s, %s := range %s", index, g.among(each.name), g.varying(list, 1)), burnFuel, i, each),
		loop(form(1, "%s, %s = range %s",
			g.placeOf("int", assigning), g.placeOf(each.typ, assigning), g.varying(list, 1)), burnFuel),
		loop(form(3, "%s := range %s", index, g.varying(g.pick(list, "[3]int", "*[3]int"), 2)), burnFuel, i),
		loop(form(1, "%s := range %s", index, g.varying("string", 1)), burnFuel, i),
		loop(form(1, "%s := range w.Filled()", index), "", i),
		loop(form(2, "%s := range w.Seq", index), "", i),
		// The order of a map's entries is random, so this body only counts them.
		form(1, "for range %s {\nn++\n}\n", g.placeAmong(reading, "map[int]int", "map[int]S", "TMap")),
	)
}

// accumulation updates a variable in a loop, and nothing else mentions it. It may share memory with others, though.
func (g *generator) accumulation() string {
	v := g.newVariable(g.pick("int", "[]int", "[]int", "[2][]int", "[][]int", "Bag", "map[int]int", "map[int][]int"))
	first := g.choose(
		option{1, g.varying(v.typ, 1)},
		option{when(v.typ != "int", 3), func() string { return g.literal(v.typ) }},
	)
	// Step to an int or []int within v, and then forget those mentions, so that no other code repeats them.
	outer := g.scope
	p := v.asPlace()
	for partsOf(p.typ) != nil && p.typ != "[]int" {
		p = g.step(p, partsOf(p.typ)[g.IntN(len(partsOf(p.typ)))])
	}
	g.scope = outer
	update := g.choose(
		form(when(p.typ == "int", 1), "%s += %s\n", g.among(p.text), g.operand("int")),
		form(when(p.typ != "int", 3), "%s = append(%[1]s, %s)\n", g.among(p.text), g.operand("int")),
		form(when(p.typ != "int", 1), "%s[0] = %s\n", g.among(p.text), g.operand("int")),
	)
	return "{\n" + v.name + " := " + first + "\n" + g.forStatement("range 2", update) + "}\n"
}

// iteratorLoop ranges over a function, which most often shares variables with the body.
func (g *generator) iteratorLoop() string {
	over := func(f string) string {
		i := g.newVariable("int")
		if g.oneIn(2) {
			return g.forStatement(i.name+" := range "+f, "", i)
		}
		header := g.choose(
			form(3, "range %s", g.among(f)),
			form(1, "%s = range %s", g.placeOf("int", assigning), g.among(f)),
		)
		return g.forStatement(header, "")
	}
	if g.oneIn(2) {
		return over(g.choose(
			option{1, g.placeOf(iterator, reading)},
			option{1, func() string { return g.function(iterator) }},
		))
	}
	f := g.newVariable(iterator)
	return "{\n" + f.name + " := " + g.function(iterator) + "\n" + g.statements(g.IntN(2)) + over(f.name) + "}\n"
}

func (g *generator) typeSwitch() string {
	operand := g.placeOf("any", reading)()
	if operand == "" {
		return ""
	}
	cases := slices.Compact(append(g.dynamicTypes(), "Fault", "nil", "interface{ Put(int8) }"))
	text := "switch " + operand + ".(type) {\n"
	bound := g.newVariable("any")
	binds := g.oneIn(3)
	if binds {
		text = "switch " + bound.name + " := " + operand + ".(type) {\ndefault:\n" + g.block(bound)
	}
	for _, i := range g.Perm(len(cases))[:3] {
		var declared []variable
		if binds && slices.Contains(g.dynamicTypes(), cases[i]) {
			declared = []variable{{bound.name, cases[i]}}
		}
		text += "case " + cases[i] + ":\n" + g.block(declared...)
	}
	return text + "}\n"
}

func (g *generator) valueSwitch() string {
	tagged := g.oneIn(2)
	text := "switch {\n"
	if tagged {
		text = "switch " + g.varying("int", 1)() + " {\n"
	}
	// Two clauses, whose constants must differ.
	for _, i := range g.Perm(4)[:2] {
		match := g.choose(
			form(when(tagged, 4), fmt.Sprint(i)),
			form(when(tagged, 1), fmt.Sprint(i, ", ", i+4)),
			option{when(tagged, 1), g.varying("int", 1)},
			option{when(!tagged, 1), g.varying("bool", 1)},
		)
		text += "case " + match + ":\n{\n" + g.block() + "}\n" + g.pick("", "", "fallthrough\n")
	}
	return text + "default:\n" + g.block() + "}\n"
}

func (g *generator) switchStatement() string {
	return g.choose(option{1, g.typeSwitch}, option{1, g.valueSwitch})
}

// selectStatement writes a select with one channel, since a choice among several would be random.
func (g *generator) selectStatement() string {
	communication := g.choose(
		form(1, "%s = <-w.Chan()", g.placeOf("int", assigning)),
		form(1, "%s, %s = <-w.Chan()", g.placeOf("int", assigning), g.placeOf("bool", assigning)),
		form(1, "w.Chan() <- %s", g.expr("int", 1)),
	)
	return "select {\ncase " + communication + ":\n" + g.block() + "default:\n" + g.block() + "}\n"
}

// gotoStatement writes a loop with two entries, which is irreducible.
func (g *generator) gotoStatement() string {
	first, second := g.fresh("G"), g.fresh("G")
	text := "{\nif " + g.varying("bool", 1)() + " {\ngoto " + second + "\n}\n" + first + ":\n"
	g.gotos = append(g.gotos, second)
	text += "{\n" + g.block() + "}\n"
	g.gotos = g.gotos[:len(g.gotos)-1]
	text += second + ":\n{\n" + g.block() + "}\n"
	return text + "if fuel++; fuel < 30 && " + g.varying("bool", 0)() + " {\ngoto " + first + "\n}\n}\n"
}

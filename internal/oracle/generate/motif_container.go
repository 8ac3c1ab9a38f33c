package generate

import "fmt"

// This file writes the motifs about containers: templates of several statements for a random program, which lead to a
// proof or narrowly miss it. meanwhile writes the code in between, and its arguments are statements that spoil the
// fact.

// orGeneric returns t or, now and then in a generic function, the type parameter, whose core type must be t.
func (g *generator) orGeneric(t, parameter string) string {
	if g.generic && g.oneIn(2) {
		return parameter
	}
	return t
}

// emptyRange ranges over something that starts nil or empty.
func (g *generator) emptyRange() string {
	v := g.newVariable(g.pick(
		g.orGeneric("[]int", "TList"), "[]int", g.orGeneric("map[int]int", "TMap"), "map[int]int", "string", "int",
		iterator,
	))
	var firsts, spoilers []string
	switch {
	case isSlice(v.typ):
		firsts = []string{"nil", v.typ + "{}", "make(" + v.typ + ", 0, 4)", "w.Slice()[:0]"}
		spoilers = []string{"%s = append(%[1]s, 1)", "%s = %[1]s[:cap(%[1]s)]", "w.Load(&%s)"}
	case isMap(v.typ):
		firsts = []string{"nil", v.typ + "{}", "make(" + v.typ + ")", "make(" + v.typ + ", 4)"}
		spoilers = []string{
			"%s[0] = 1", "%s[n]++", "w.Keep(%s)\nw.Poke()", "func(m " + v.typ + ") {\nm[1] = 1\n}(%s)",
			"func() {\n%s[1] = 1\n}()", "delete(%s, 0)",
		}
	case v.typ == "string":
		firsts = []string{`""`, "w.String()[:0]"}
		spoilers = []string{"%s += w.String()"}
	case v.typ == "int":
		firsts = []string{"0", "-1", "min(n, 0)"}
		spoilers = []string{"%s++"}
	default: // an iterator
		firsts = []string{"nil"}
		spoilers = []string{"%s = w.Seq"}
	}
	return g.local(v, g.pick(firsts...), func() string {
		between := g.meanwhile(fmt.Sprintf(g.pick(spoilers...), v.name))
		loop := func() string {
			if isMap(v.typ) { // the order of its entries is random, so the body only counts them
				return "for range " + v.name + " {\nn++\n}\n"
			}
			return g.forStatement("range "+v.name, burnFuel)
		}
		return g.choose(form(4, "%s%s", between, loop), form(1, "for range 2 {\n%s%s}\n", loop, between))
	})
}

// countedLoops lists loop headers, as formats that take a counter and a list, each with the offset from the counter
// that is just out of range in the last iteration.
var countedLoops = []struct{ header, overrun string }{
	{"%s := 0; %[1]s <= len(%[2]s); %[1]s++", ""},
	{"%s := 0; %[1]s < len(%[2]s); %[1]s++", "+1"},
	{"%s := 1; len(%[2]s) >= %[1]s; %[1]s++", ""},
	{"%s := 0; %[1]s < len(%[2]s)-1; %[1]s++", "+2"},
	{"%s := 0; %[1]s <= len(%[2]s); %[1]s += 2", ""},
	{"%s := len(%[2]s) - 1; %[1]s >= 0; %[1]s--", "-1"},
	{"%s := len(%[2]s) - 1; %[1]s > 0; %[1]s--", "-2"},
	{"%s := range %s", "+1"},
	{"%s := range len(%s)", "+1"},
	{"%s := range len(%s) + 1", ""},
}

// countedLoop indexes with a counter that ends at the edge of a slice, or next to it.
// A break would spoil the proof, so World.Burn bounds the loop instead.
func (g *generator) countedLoop() string {
	list := g.newVariable(g.pick(g.orGeneric("[]int", "TList"), "[]int", "[]int", "string", "[3]int"))
	i := g.newVariable("int")
	return g.local(list, g.choose(option{1, g.varying(list.typ, 1)}, form(2, input(list.typ))), func() string {
		loop := countedLoops[g.IntN(len(countedLoops))]
		use := "w.See(" + list.name + "[" + i.name + g.pick(loop.overrun, loop.overrun, g.pick("", "+1", "-1")) + "])\n"
		first := g.choose(
			form(6, use),
			form(1, "if %s {\n"+use+"}\n", g.varying("bool", 0)),
			form(1, "if %s {\n%s}\n"+use, g.varying("bool", 0), g.among("continue\n", "break\n", i.name+"++\n")),
		)
		return g.forStatement(fmt.Sprintf(loop.header, i.name, list.name), "w.Burn()\n"+first, i)
	})
}

// bottomTestedLoop writes a loop whose first iteration runs even if its counter starts beyond the limit:
//
//	for { w.See(list[at]); at++; if at <= len(list) { continue }; break }
func (g *generator) bottomTestedLoop() string {
	offset := g.pick("", "+1", "-1")
	test := g.pick("at--\nif at >= len(list)", "at--\nif at >= 0", "at++\nif at <= len(list)")
	round := fmt.Sprintf("w.Burn()\nw.See(list[at%s])\n%s {\n", offset, test)
	again := g.fresh("G")
	return "{\nlist, at := w.Slice(), int(w.Int())\n" + g.pick(
		"for {\n"+round+"continue\n}\nbreak\n}\n",
		"for range 2 {\n"+again+":\n"+round+"goto "+again+"\n}\n}\n",
	) + "}\n"
}

// makeAndAppend appends to a slice that is made with a length.
func (g *generator) makeAndAppend() string {
	v := g.newVariable(g.orGeneric("[]int", "TList"))
	s := g.among(v.name)
	made := "make(" + v.typ + ", " + g.pick("1", "2", "3", "2, 8", "2, 8") + ")"
	fill := func() string {
		return fmt.Sprintf(g.pick(
			"%s[0] = 1", "copy(%s, []int{1})", "w.Keep([]int(%s))\nw.Poke()", "w.Keep(&%s[0])\nw.Poke()",
			"%s = %[1]s[1:]", "%s = append(%[1]s[:0], 1)",
			"{\nalias := %s\nalias[0] = 1\n}", "{\nalias := append(%s, 1)\nalias[0] = 1\n}",
			"(Bag{List: %s}).List[0] = 1", "Put(&%s[0], 1)",
			"func() {\n%s[0] = 1\n}()", "func(s []int) {\ns[0] = 1\n}(%s)", "for i := range %s {\n%[1]s[i] = 1\n}",
			"w.See(len(%s))", "%s = "+made,
		), v.name)
	}
	between := func() string { return g.meanwhile(fill())() }
	grow := g.either(
		form(4, "%s = append(%[1]s, %s)\n", s, g.operand("int")),
		form(1, "%s = append(%[1]s, w.Slice()...)\n", s),
	)
	if g.oneIn(6) {
		return g.choose(form(1, "for %s := "+made+"; w.Bool(); {\nw.Burn()\n%s%s}\n", s, grow, between))
	}
	// The slice is kept out of the scope. mfplint takes nearly any mention for code that fills in its elements, so
	// random statements would leave no claim.
	return "{\n" + v.name + " := " + made + "\n" + g.choose(
		form(3, "%s%s%s", between, grow, between),
		form(3, "%sfor range 2 {\n%s%s}\n", between, grow, between),
		form(1, "for range 2 {\nif w.Bool() {\n%s = "+made+"\n}\n%s%s}\n", s, grow, between),
		form(1, "if %s {\n%s}\n%s%s", g.varying("bool", 0), grow, between, grow),
	) + "w.See(" + v.name + ")\n}\n"
}

// shortSlice converts or slices near the length or capacity of a slice.
func (g *generator) shortSlice() string {
	v := g.newVariable(g.orGeneric("[]int", "TList"))
	first := g.pick(
		"nil", v.typ+"{1, 2}", "make("+v.typ+", 2)", "make("+v.typ+", 2, 4)", "make("+v.typ+", 3, 4)", "w.Slice()",
		"w.Slice()[:2]", "w.Slice()[:1:2]", "new([3]int)[1:]",
	)
	return g.local(v, first, func() string {
		s := g.among(v.name)
		use := g.either(
			form(3, "w.See(%s(%s))\n", g.among("[0]int", "[2]int", "[3]int", "(*[0]int)", "(*[2]int)", "(*[3]int)"), s),
			form(1, "w.See((*[0]int)(%s) == nil)\n", s),
			form(3, "w.See(%s[%s])\n", s, g.among(":2", ":3", ":4", ":5", "3:", "1:3", ":2:3", ":2:5")),
			form(1, "w.See(%s[:%s(%[1]s)%[3]s])\n", s, g.among("len", "cap"), g.among(" ", "+1")),
		)
		between := g.meanwhile(
			v.name+" = append("+v.name+", 1)", v.name+" = "+v.name+"[1:]", v.name+" = "+v.name+"[:1]",
		)
		return g.choose(
			form(3, "%s%s%s", between, use, between),
			form(1, "if len(%s) %s {\n%s}\n", s, g.among("< 3", "<= 3", "> 1"), use),
		)
	})
}

// innerMap uses an entry of a new map of maps, slices or pointers.
func (g *generator) innerMap() string {
	inner := g.pick("map[int]int", "map[int]int", "[]int", "*S")
	v := g.newVariable("map[int]" + inner)
	return g.local(v, g.pick(v.typ+"{}", "make("+v.typ+")"), func() string {
		entry := v.name + "[" + g.key + "]"
		made := g.literal(inner)
		between := g.meanwhile(
			entry+" = "+made, v.name+"[1] = "+made, "w.Keep("+v.name+")\nw.Poke()",
			"{\nalias := "+v.name+"\nalias[0] = "+made+"\n}",
		)
		use := g.either(
			form(when(!isPointer(inner), 2), entry+"[0]%s\n", g.among(" = 1", "++")),
			form(when(isPointer(inner), 2), entry+".A = 1\n"),
			form(1, "w.See("+entry+" == nil)\n"),
			form(1, "if "+entry+" == nil {\n"+entry+" = %s\n}\n", g.among(made)),
		)
		return g.choose(form(3, "%s%s", between, use), form(1, "for range 2 {\n%s%s}\n", use, between))
	})
}

// nilChannel uses a channel that may be nil, only where that cannot block. Its name, pipe, is in
// [IsScaffolding], so that shrinking cannot make it block.
func (g *generator) nilChannel() string {
	use := g.either(
		form(3, "select {\ncase %s:\n%sdefault:\n%s}\n",
			g.among("<-pipe", "n = <-pipe", "pipe <- 1"), g.plainBlock, g.plainBlock),
		form(1, "if len(pipe) > 0 {\nw.See(<-pipe)\n}\n"),
		form(1, "if len(pipe) < cap(pipe) {\npipe <- 1\n}\n"),
		form(1, "if pipe != nil {\nclose(pipe)\nfor range pipe {\nn++\n}\n}\n"),
		form(1, "close(pipe)\n"),
	)
	between := g.meanwhile("pipe = w.Chan()", "pipe = make(chan int, 1)", "pipe = nil", "Put(&pipe, w.Chan())")
	return g.choose(form(1, "{\nvar pipe chan int\n%s%s%s%sw.See(pipe == nil)\n}\n", between, use, between, use))
}

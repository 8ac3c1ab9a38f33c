package generate

// This file writes the motifs about errors: templates of several statements for a random program, which lead to a
// proof or narrowly miss it. meanwhile writes the code in between, and its arguments are statements that spoil the
// fact.

// droppedError overwrites the named error while a call is deferred, which sees the first value only if a panic
// comes between:
//
//	defer w.Annotate(&err); err = w.Err(); w.Poke(); err = w.Err()
func (g *generator) droppedError() string {
	deferred := g.either(
		option{3, g.deferStatement},
		form(6, "defer %s\n", g.among(
			"func() {\nw.See(err)\n}()",
			"func() {\n_ = recover()\n}()",
			"func() {\nif recover() != nil {\nw.See(err)\n}\n}()",
			"func() {\nif recover() != nil {\nerr = Fault(2)\n}\n}()",
			"w.Guard()", "w.Annotate(&err)", "w.Poke()", "Input[func()](w)()",
		)),
		form(1, "defer %s.Step()\n", g.stepper),
	)
	fails := g.either(
		form(3, "err = w.Err()\n"),
		form(1, "%s, err = w.Pair()\n", g.placeOf("int", assigning)),
		form(1, "err = %s\n", g.writer("error")),
	)
	between := g.meanwhile(
		"w.Poke()", "w.Poke()", "w.See(err)", "w.Keep(&err)", "func() {\ndefer w.Guard()\nw.Poke()\n}()",
	)
	return g.choose(
		form(3, "%s%s%s%s", deferred, fails, between, fails),
		form(1, "%s%s%s%s", fails, deferred, between, fails),
		form(1, "%s%sif %s {\n%s}\n%s", deferred, fails, g.varying("bool", 0), g.jump, fails),
	)
}

// errorSearch uses what errors.As or errors.AsType has found, or has not.
func (g *generator) errorSearch() string {
	target := g.pick("*Flaw", "*Flaw", "interface{ error; Unwrap() error }")
	searched := g.either(option{4, g.varying("error", 0)}, form(2, "w.Err()"), form(1, "error(nil)"))
	use := g.either(
		form(3, "w.See(found %s nil)\n", g.among("==", "!=")),
		form(2, "if found != nil {\n%s}\n", g.plainBlock),
		form(1, "w.See(found.Unwrap())\n"),
		form(when(isPointer(target), 1), "w.See(found.Cause)\n"),
	)
	earlier := g.meanwhile("found = &Flaw{}", "errors.As(w.Err(), &found)", "w.Keep(func() {\nfound = &Flaw{}\n})")
	return g.choose(
		form(3, "{\nvar found "+target+"\n%sif %serrors.As(%s, &found) {\n%s} else {\n%s%s}\n}\n",
			earlier, g.among(" ", "!"), searched, use, g.meanwhile("w.Poke()"), use),
		form(2, "if found, ok := errors.AsType["+target+"](%s); %s {\n%s} else {\n%s}\n",
			searched, g.among("ok", "!ok"), use, use),
		form(1, "{\nvar found Fault\nw.See(errors.As(%s, &found))\nw.See(found == 0)\n}\n", searched),
	)
}

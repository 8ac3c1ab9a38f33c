package generate

import "slices"

// motif writes a motif into the random program: a template of several statements that leads to a proof which
// independent random choices seldom reach. Each motif has variants for which the proof narrowly fails.
func (g *generator) motif() string {
	return g.choose(
		option{5, g.droppedError},
		option{3, g.errorSearch},
		option{3, g.emptyRange},
		option{5, g.countedLoop},
		option{2, g.bottomTestedLoop},
		option{4, g.makeAndAppend},
		option{2, g.shortSlice},
		option{2, g.innerMap},
		option{2, g.nilChannel},
		option{3, g.usedComparison},
		option{3, g.repeatedLogic},
		option{3, g.copyAndCompare},
		option{when(g.generic, 8), g.genericArithmetic},
		option{when(g.generic, 3), g.genericNil},
	)
}

// local writes a block that gives v its first value, and goes on in its scope.
func (g *generator) local(v variable, first string, rest func() string) string {
	return "{\nvar " + v.name + " " + v.typ + " = " + first + "\n" + g.with([]variable{v}, rest) + "}\n"
}

// meanwhile returns a snippet for the code between the cause of a fact and its use. It is often blank, and often one of
// the spoilers, statements that invalidate the fact, which may run only on some paths.
func (g *generator) meanwhile(spoilers ...string) snippet {
	return func() string {
		return g.choose(
			form(5, "\n"), // blank, since "" would mean failure
			option{2, func() string { return g.some(1) }},
			form(when(spoilers != nil, 2), "%s\n", g.among(spoilers...)),
			form(when(spoilers != nil, 2), "if %s {\n%s\n}\n", g.varying("bool", 0), g.among(spoilers...)),
		)
	}
}

// either returns a snippet that chooses among options each time, from a copy since choose overwrites its slice.
func (g *generator) either(options ...option) snippet {
	return func() string { return g.choose(slices.Clone(options)...) }
}

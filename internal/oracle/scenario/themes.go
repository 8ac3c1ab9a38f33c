package scenario

import (
	"fmt"
	"slices"
)

// This file holds the themes from which random functions are composed. Their code uses the parameters in [Signature],
// and calls package stage. An entry that is listed twice is drawn twice as often, and s.Sum++ is a harmless filler.

// A theme holds the code from which a function is composed around one value that can be misused, such as a pointer or a
// mutex.
type theme struct {
	declarations       []string
	openings, closings []string // for the start and the end of the function
	actions            []string // statements for anywhere in between
	tests              []string // conditions on the value
}

// join adds another theme, unless it would declare the same variables.
func (t *theme) join(other theme) {
	if slices.ContainsFunc(other.declarations, func(d string) bool { return slices.Contains(t.declarations, d) }) {
		return
	}
	t.declarations = append(t.declarations, other.declarations...)
	t.openings = append(t.openings, other.openings...)
	t.closings = append(other.closings, t.closings...) // what is opened last is closed first
	t.actions = append(t.actions, other.actions...)
	t.tests = append(t.tests, other.tests...)
}

// themes lists the makers of themes.
var themes = []func(*generator) theme{
	pointer, pointer, field, failure, failure, length, search, mutex, mutex, rwMutex, file, file,
}

// dereferences returns statements that fail if p is nil, and some that only seem to.
func dereferences(p string) []string {
	return []string{
		"s.Sum += " + p + ".N", p + ".N++", "Use(" + p + ")", p + ".Bump()", "defer Use(" + p + ")",
		"UseIfAny(" + p + ")", "UseIf(" + p + ", a)",
	}
}

// pointer is the theme of a local pointer that may be nil.
func pointer(g *generator) theme {
	t := theme{
		declarations: []string{
			g.pick("var p *Item", "var p *Item", "p := given", "p := given", "p := Find()", "p := FindAgain()"),
			"q := &Item{}", "_, _ = p, q",
		},
		actions: append(dereferences("p"), "p = &Item{}", "p = &Item{}",
			"p = Find()", "p = OrNew(p)", "p = nil", "p = q", "p, q = q, p", "q.N++"),
		tests:    []string{"p == nil", "p != nil"},
		closings: []string{g.pick(dereferences("p")...)},
	}
	if g.oneIn(4) {
		t.declarations[0] = g.pick(
			"p, ok := Table()[1]", "p, ok := Anything().(*Item)", "p, ok := Lookup()",
		) + "\n_ = ok"
		t.tests = append(t.tests, "ok", "!ok", "!ok")
	} else if g.oneIn(2) {
		t.openings = []string{fmt.Sprintf("if %s {\np = &Item{}\n}", g.pick(g.inputs...))}
	}
	return t
}

// field is the theme of a field that may be nil.
func field(g *generator) theme {
	return theme{
		actions: append(dereferences("s.Head"), "s.Head = &Item{}", "s.Head = Find()",
			"s.Refill()", "Refilled(&s.Head)"),
		tests:    []string{"s.Head == nil", "s.Head != nil"},
		closings: []string{g.pick(dereferences("s.Head")...)},
	}
}

// failure is the theme of a result that comes with an error.
func failure(g *generator) theme {
	calls := []string{"Load()", "Load()", "LoadAgain()", "LoadPartly()", "LoadIfAny()"}
	uses := dereferences("v")
	if g.oneIn(4) {
		calls = []string{`os.Stat("name")`}
		uses = []string{"_ = v.Size()", "flag = v.IsDir()"}
	}
	return theme{
		declarations: []string{"v, err := " + g.pick(calls...), "_, _ = v, err"},
		actions: append(slices.Clone(uses), "v, err = "+g.pick(calls...), "v, _ = "+g.pick(calls...),
			"err = Step()", "err = nil", "if err != nil {\nreturn err\n}"),
		tests: []string{
			"err != nil", "err != nil", "err == nil", "errors.Is(err, ErrGone)", "err == ErrGone", "v != nil",
		},
		closings: []string{g.pick(uses...)},
	}
}

// length is the theme of an index near the length of a slice.
func length(g *generator) theme {
	k := 1 + g.IntN(3)
	at := func(format string) string { return fmt.Sprintf(format, k) } // fills in the length k
	uses := []string{
		at("s.Sum += xs[%d]"), at("s.Sum += xs[%d-1]"), at("s.Sum += xs[len(xs)-%d-1]"), at("_ = xs[%d+1:]"),
		"s.Sum += xs[0]",
	}
	t := theme{
		declarations: []string{"i := 0", "_ = i"},
		actions:      append(slices.Clone(uses), "xs = append(xs, 1)", "if i < len(xs) {\ni++\ns.Sum += xs[i]\n}"),
		tests: []string{
			at("len(xs) > %d"), at("len(xs) >= %d"), at("len(xs) == %d"), at("len(xs) != %d"), "len(xs) == 0",
			"i < len(xs)",
		},
		closings: []string{g.pick(uses...)},
	}
	if !g.oneIn(4) {
		t.openings = []string{at("if len(xs) < %d {\nreturn ErrGone\n}")}
	}
	return t
}

// search is the theme of an index from a search that may fail.
func search(g *generator) theme {
	uses := []string{"_ = text[:at]", "_ = text[at:]", "_ = text[at+1:]", "s.Sum += int(text[at])"}
	return theme{
		declarations: []string{`at := strings.Index(text, ":")`, "_ = at"},
		actions:      append(slices.Clone(uses), "at = 0", "at++", `at = strings.LastIndex(text, ":")`),
		tests:        []string{"at < 0", "at >= 0", "at == -1", "at > 0", "at != 0", `text == ""`},
		closings:     []string{g.pick(uses...)},
	}
}

// mutex is the theme of a mutex, in a field or a global variable, that may be left locked or be locked twice.
func mutex(g *generator) theme {
	mu := g.pick("s.Mu", "s.Mu", "s.Mu", "TableMu")
	lock, unlock := mu+".Lock()", mu+".Unlock()"
	t := theme{
		openings: []string{lock},
		actions: []string{
			lock, unlock, unlock + "\n" + lock, "defer " + unlock,
			"defer func() {\n" + unlock + "\n}()", "s.Sum++", "s.Sum++",
			"if err := Step(); err != nil {\nreturn err\n}", "if " + mu + ".TryLock() {\n" + unlock + "\n}",
		},
		closings: []string{unlock},
	}
	if mu == "s.Mu" {
		t.actions = append(t.actions, "s.Acquire()", "s.Release()", "s.Count()",
			"s.CountAgain()", "s.CountIf(a)", "s.Pause()")
	}
	return t
}

// rwMutex is the theme of a mutex that has both a read lock and a write lock.
func rwMutex(g *generator) theme {
	mode := g.pick("s.RW.", "s.RW.R")
	return theme{
		openings: []string{mode + "Lock()"},
		actions: []string{
			"s.RW.Lock()", "s.RW.Unlock()", "s.RW.RLock()", "s.RW.RUnlock()", "defer " + mode + "Unlock()",
			mode + "Unlock()\n" + mode + "Lock()", "s.Read()", "s.Write()", "s.Sum++", "s.Sum++", "s.Sum++",
		},
		closings: []string{mode + "Unlock()"},
	}
}

// file is the theme of a file that may be left open.
func file(g *generator) theme {
	open := "f, problem = " + g.pick(
		`os.Open("name")`, `os.Open("name")`, "OpenLog()",
	) + "\nif problem != nil {\nreturn problem\n}"
	t := theme{
		declarations: []string{"var f *os.File", "var problem error", "_, _ = f, problem"},
		openings:     []string{open},
		actions: []string{
			"f.Close()", "defer f.Close()", "defer func() {\nf.Close()\n}()", "Finish(f)", "FinishIf(f, a)",
			"s.File = f", "Flush(f)",
			"if err := f.Sync(); err != nil {\nreturn err\n}", "problem = Step()", "f.Close()\n" + open, "s.Sum++",
		},
		tests: []string{"f != nil", "problem != nil"},
	}
	if !g.oneIn(6) {
		t.closings = []string{g.pick("f.Close()", "f.Close()", "Finish(f)", "return f.Close()")}
	}
	return t
}

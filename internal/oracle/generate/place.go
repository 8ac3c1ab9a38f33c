package generate

import (
	"fmt"
	"slices"
	"strings"
)

// A place is a variable, or something that is reached from one.
type place struct {
	text, typ string
	allows    use
}

// A use is what is done with a place. Each allows those before it.
type use int

const (
	reading use = iota
	assigning
	addressing
)

const (
	mostSteps = 3 // the most selections, indexes and dereferences from one place to the next
	focus     = 6 // the index of the variable with the most parts, which is chosen more often than the others
)

func (v variable) place() place { return place{v.name, v.typ, addressing} }

// origin returns a place to start from: often one of the last few that were mentioned.
func (g *generator) origin() place {
	switch {
	case len(g.places) > 0 && g.oneIn(2):
		return g.places[len(g.places)-1-g.IntN(min(len(g.places), 4))]
	case len(g.variables) > focus && g.oneIn(4):
		return g.variables[focus].place()
	case g.oneIn(40):
		return variable{"Global", "int"}.place()
	}
	return g.variables[g.IntN(len(g.variables))].place()
}

// mention notes that code has used p.
func (g *generator) mention(p place) place {
	if len(p.text) < longestRepeat {
		g.places = append(g.places, p)
	}
	return p
}

// step returns the place that is part p of whole.
func (g *generator) step(whole place, p part) place {
	g.mention(whole)
	next := place{typ: p.typ, allows: addressing}
	if strings.HasSuffix(p.format, "]") {
		next.text = fmt.Sprintf(p.format, whole.text, g.index(whole.typ))
	} else {
		next.text = fmt.Sprintf(p.format, whole.text)
	}
	if p.access == entry {
		next.allows = assigning
	} else if p.access == inside && whole.allows != addressing {
		next.allows = reading
	}
	return next
}

// index returns an index or key for a container of the given type. For an array it is always in range.
func (g *generator) index(container string) string {
	index := g.choose(
		form(24, g.key), form(4, "%s", g.among("0", "1", "n")),
		form(3, "%s", g.varying(keyType(container), 0)),
		option{g.weights.writers, g.writer("int")},
	)
	isConstant := index == "0" || index == "1"
	if isArray(strings.TrimPrefix(container, "*")) && !isConstant {
		return index + "&1"
	}
	return index
}

// somePlace returns a place of any type.
func (g *generator) somePlace() place { return g.somePart(g.origin()) }

// somePart returns p, or a place that is reached from it.
func (g *generator) somePart(p place) place {
	for range mostSteps {
		parts := partsOf(p.typ)
		if parts == nil || g.oneIn(2) {
			break
		}
		p = g.step(p, parts[g.IntN(len(parts))])
	}
	return g.mention(p)
}

// placeFor returns a place of any type that allows the use.
func (g *generator) placeFor(u use) place {
	for {
		p := g.somePlace()
		if p.allows >= u {
			return p
		}
	}
}

// place is an operand: a place of type t that allows the use, if one can be found.
func (g *generator) place(t string, u use) func() string {
	return func() string {
		for range 8 {
			p := g.origin()
			if !reaches(p.typ, t, mostSteps) {
				continue
			}
			for left := mostSteps - 1; p.typ != t; left-- {
				parts := slices.DeleteFunc(slices.Clone(partsOf(p.typ)), func(next part) bool {
					return !reaches(next.typ, t, left)
				})
				direct := slices.DeleteFunc(slices.Clone(parts), func(next part) bool { return next.typ != t })
				if len(direct) > 0 && !g.oneIn(4) {
					parts = direct
				}
				p = g.step(p, parts[g.IntN(len(parts))])
			}
			if p.allows >= u {
				return g.mention(p).text
			}
		}
		return ""
	}
}

// placeAmong is like place, for one of several types.
func (g *generator) placeAmong(u use, types ...string) func() string {
	return func() string {
		for _, i := range g.Perm(len(types)) {
			text := g.place(types[i], u)()
			if text != "" {
				return text
			}
		}
		return ""
	}
}

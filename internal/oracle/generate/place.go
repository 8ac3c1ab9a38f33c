package generate

import (
	"fmt"
	"slices"
	"strings"
)

// This file chooses the places that a random program reads and writes, such as v1.Next.A or v2[n]. It favours those
// that were mentioned lately, since the analyses prove most where code uses one place again.

// A place is a variable, or something that is reached from one.
type place struct {
	text, typ string // the source of the place, and of its type
	allows    use    // the most that Go allows
}

// A use is what is done with a place. Each allows those before it.
type use int

const (
	reading use = iota
	assigning
	addressing
)

const (
	// mostSteps is the most selections, indexes and dereferences from one place to the next.
	mostSteps = 3

	// focus is the index in scope.variables of the last main variable, after n, err and four others. [Function] gives
	// it a nested or generic type. That tends to have the most parts, so it is chosen more often than the others.
	focus = 6
)

func (v variable) asPlace() place { return place{v.name, v.typ, addressing} }

// origin returns a place to start from: often one of the last few that were mentioned.
func (g *generator) origin() place {
	switch {
	case len(g.places) > 0 && g.oneIn(2):
		return g.places[len(g.places)-1-g.IntN(min(len(g.places), 4))]
	case len(g.variables) > focus && g.oneIn(4):
		return g.variables[focus].asPlace()
	case g.oneIn(40): // the one global variable of package world
		return variable{"Global", "int"}.asPlace()
	}
	return g.variables[g.IntN(len(g.variables))].asPlace()
}

// mention returns p, and lets origin choose it again. A long place is not kept, or the places that are built on it
// would grow without bound.
func (g *generator) mention(p place) place {
	if len(p.text) < longestRepeat {
		g.places = append(g.places, p)
	}
	return p
}

// step returns the place that is the given part of whole: a field, an element, or what whole points to. It notes whole
// as mentioned.
func (g *generator) step(whole place, piece part) place {
	g.mention(whole)
	next := place{typ: piece.typ, allows: addressing}
	if strings.HasSuffix(piece.format, "]") {
		next.text = fmt.Sprintf(piece.format, whole.text, g.index(whole.typ))
	} else {
		next.text = fmt.Sprintf(piece.format, whole.text)
	}
	if piece.access == mapEntry {
		next.allows = assigning // m[k] has no address
	} else if piece.access == inside && whole.allows != addressing {
		next.allows = reading // so a field or array element inside it, such as m[k].A, cannot even be assigned
	}
	return next
}

// index returns an index or key for a container of the given type. For an array it is always in range.
func (g *generator) index(container string) string {
	index := g.choose(
		form(24, g.key), // the function's usual index, so that its accesses often meet
		form(4, "%s", g.among("0", "1", "n")),
		form(3, "%s", g.varying(keyType(container), 0)), // a place or an input, with no operator
		option{g.weights.writers, g.writer("int")},      // a call that may write a variable
	)
	isConstant := index == "0" || index == "1"
	if isArray(strings.TrimPrefix(container, "*")) && !isConstant {
		// Every array has at least two elements, and no index above needs parentheses.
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

// placeOf returns a snippet for a place of type t that allows the use. The snippet writes "" if a few tries find none.
func (g *generator) placeOf(t string, u use) snippet {
	return func() string {
		const tries = 8
		for range tries {
			p := g.origin()
			if !reaches(p.typ, t, mostSteps) {
				continue
			}
			// Step only to parts from which t can still be reached, and mostly straight to one of type t.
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

// placeAmong is like placeOf, for one of several types.
func (g *generator) placeAmong(u use, types ...string) snippet {
	return func() string {
		for _, i := range g.Perm(len(types)) {
			text := g.placeOf(types[i], u)()
			if text != "" {
				return text
			}
		}
		return ""
	}
}

package model

import (
	_ "embed"
	"errors"
	"fmt"
	"go/token"
	"iter"
	"slices"
	"strconv"
	"strings"
)

// This file reads the language of models: the clauses that a project declares, and the files builtin.txt and
// guesses.txt. A line of those is a subject, a colon and clauses:
//
//	Open: owes Close, unreliable

// parseClauses reads a list of clauses with commas between them.
func parseClauses(text string) (clauses []clause, err error) {
	for written := range strings.SplitSeq(text, ",") {
		words := strings.Fields(written)
		if len(words) == 0 {
			return nil, errors.New("a clause is empty")
		}
		verb, ok := verbSpelled(words[0])
		if !ok {
			return nil, fmt.Errorf("no clause starts with %q", words[0])
		}
		c := clause{verb, words[1:]}
		if err := c.check(); err != nil {
			return nil, err
		}
		clauses = append(clauses, c)
	}
	return clauses, nil
}

func verbSpelled(word string) (Verb, bool) {
	for verb := range verbCount {
		if grammar[verb].word == word {
			return verb, true
		}
	}
	return 0, false
}

// check says what is wrong with the arguments of c.
func (c clause) check() error {
	kind := grammar[c.verb].arguments
	switch {
	case kind == nothing && len(c.arguments) > 0:
		return fmt.Errorf("%q takes no argument, but has %q", c.verb, c.arguments[0])
	case kind == parameters && len(c.arguments) == 0:
		return fmt.Errorf("%q needs a parameter", c.verb)
	case kind == members && len(c.arguments) == 0:
		return fmt.Errorf("%q needs a name", c.verb)
	}
	for _, argument := range c.arguments {
		number, err := strconv.Atoi(argument)
		isPosition := err == nil && number > 0 && kind != members
		isCall := argument == ItsCall && c.verb == Owes
		if !token.IsIdentifier(argument) && !isPosition && !isCall {
			return fmt.Errorf("%q is no argument for %q", argument, c.verb)
		}
	}
	return nil
}

// ItsCall stands in place of a method, after "owes", for calling a result that is a function.
const ItsCall = "()"

// statements yields each line of a data file that is not blank or a comment, cut at the colon that starts its clauses.
// A line without one has no clauses. The files are ours, so it panics on a malformed clause.
func statements(text string) iter.Seq2[string, []clause] {
	return func(yield func(subject string, clauses []clause) bool) {
		for line := range strings.Lines(text) {
			line = strings.TrimSpace(line)
			if line == "" || strings.HasPrefix(line, "#") {
				continue
			}
			subject, written, hasClauses := strings.Cut(line, ": ")
			var clauses []clause
			if hasClauses {
				var err error
				clauses, err = parseClauses(written)
				if err != nil {
					panic(fmt.Sprintf("in the model %q: %v", line, err))
				}
			}
			if !yield(subject, clauses) {
				return
			}
		}
	}
}

//go:embed builtin.txt
var builtinText string

// builtin holds the built-in models by the path of their package.
var builtin = parsePackages(builtinText)

// A member names a function, variable or type within its package, or a method with the type that declares it.
type member struct{ receiver, name string }

// packageModels holds the built-in models of one package.
type packageModels struct {
	members  map[member][]clause
	everyOne []clause // those that hold for all its functions and methods
}

// of returns the clauses for a function or method.
func (p *packageModels) of(m member) []clause { return concat(p.members[m], p.everyOne) }

// parsePackages reads the text of builtin.txt. A line "package path" begins the models of a package, and its own
// clauses hold for every function there. The subject of any other line lists members, as F or T.M.
func parsePackages(text string) map[string]*packageModels {
	packages := map[string]*packageModels{}
	var current *packageModels
	for subject, clauses := range statements(text) {
		if path, ok := strings.CutPrefix(subject, "package "); ok {
			current = &packageModels{members: map[member][]clause{}, everyOne: clauses}
			packages[path] = current
			continue
		}
		for name := range strings.FieldsSeq(subject) {
			m := member{name: name}
			if receiver, method, ok := strings.Cut(name, "."); ok {
				m = member{receiver, method}
			}
			current.members[m] = concat(current.members[m], clauses)
		}
	}
	return packages
}

// owedIn returns the methods that any of the models says are owed, sorted.
func owedIn(packages map[string]*packageModels) (methods []string) {
	for _, pkg := range packages {
		for _, clauses := range pkg.members {
			methods = append(methods, owedMethods(clauses)...)
		}
	}
	slices.Sort(methods)
	return slices.Compact(methods)
}

// owedMethods returns the methods that the "owes" clauses name.
func owedMethods(clauses []clause) (methods []string) {
	for _, c := range clauses {
		if c.verb == Owes {
			methods = append(methods, c.arguments...)
		}
	}
	return methods
}

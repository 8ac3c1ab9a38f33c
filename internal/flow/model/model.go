// Package model says what a call does, where that is stated as data and not inferred from a body.
//
// A model is a list of clauses about one function, variable or type:
//
//	os.Open:         owes Close, unreliable
//	net/http.Post:   owes Close, takes body
//
// Each clause is a [Verb] with its arguments. What is believed of a call comes from the first of these that speaks:
//
//  1. a model that the project declares
//  2. a built-in model, from builtin.txt
//  3. the summary that package interproc infers from a visible body
//  4. the model of the result's type
//  5. a guess from the name, from guesses.txt
//
// [Table.Of] gives the first two, which are all that a proof may rest on. [Table.OfUnseen] adds the last two.
// A function that has no model may read and change everything it can reach.
package model

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A Table holds the built-in models and those that a project declares. It never changes, so goroutines can share it.
type Table struct {
	declared map[string][]clause // by qualified name, such as example.com/log.Logger.Die
	releases []string            // every method that some model says is owed, sorted
}

// Builtin is the table in which nothing is declared.
var Builtin = &Table{releases: owedIn(builtin)}

// Declare returns a copy of t in which the named function or method also has the given clauses.
func (t *Table) Declare(name, clauses string) (*Table, error) {
	qualified, err := normalName(name)
	if err != nil {
		return nil, err
	}
	parsed, err := parseClauses(clauses)
	if err != nil {
		return nil, fmt.Errorf("the model of %s: %w", name, err)
	}
	return t.with(qualified, parsed), nil
}

// WithNoReturn returns a copy of t in which the named functions never return.
func (t *Table) WithNoReturn(names FuncNames) *Table {
	for _, name := range names {
		t = t.with(name, []clause{{verb: NoReturn}})
	}
	return t
}

// with returns a copy of t in which the function with the qualified name also has the clauses.
func (t *Table) with(name string, clauses []clause) *Table {
	declared := map[string][]clause{}
	maps.Copy(declared, t.declared)
	declared[name] = slices.Concat(declared[name], clauses)
	releases := slices.Concat(t.releases, owedMethods(clauses))
	slices.Sort(releases)
	return &Table{declared, slices.Compact(releases)}
}

// String lists the declared models. Two tables that have the same text give the same answers.
func (t *Table) String() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(t.declared)) {
		fmt.Fprintf(&text, "%s: %s\n", name, Entry{clauses: t.declared[name]})
	}
	return text.String()
}

// Of returns the declared and built-in model of fn, which may be nil for an unknown callee.
func (t *Table) Of(fn *types.Func) Entry {
	if fn == nil || fn.Pkg() == nil {
		return Entry{}
	}
	var clauses []clause
	if pkg := builtin[fn.Pkg().Path()]; pkg != nil {
		clauses = pkg.of(member{Receiver(fn), fn.Name()})
	}
	if len(t.declared) > 0 {
		clauses = concat(t.declared[qualifiedName(fn)], clauses)
	}
	return Entry{fn, clauses}
}

// OfUnseen is like [Table.Of] for a function whose body is not visible. It adds what the type of the first result
// is said to owe, and then what the name suggests. No proof may rest on it.
func (t *Table) OfUnseen(fn *types.Func) Entry {
	if fn == nil {
		return Entry{}
	}
	clauses := t.Of(fn).clauses
	if results := fn.Signature().Results(); results.Len() > 0 {
		for _, c := range t.OfType(results.At(0).Type()).clauses {
			if c.verb == Owes {
				clauses = concat(clauses, []clause{c})
			}
		}
	}
	return Entry{fn, concat(clauses, Guess(fn).clauses)}
}

// OfType returns the model of the named type that typ is or points to.
func (t *Table) OfType(typ types.Type) Entry {
	if pointer, ok := types.Unalias(typ).(*types.Pointer); ok {
		typ = pointer.Elem()
	}
	if named, ok := types.Unalias(typ).(*types.Named); ok {
		return builtinMember(named.Obj())
	}
	return Entry{}
}

// OfVariable returns the model of obj, if that is a variable of some package. obj may be nil.
func (t *Table) OfVariable(obj types.Object) Entry {
	if v, ok := obj.(*types.Var); ok && v.Pkg() != nil && v.Parent() == v.Pkg().Scope() {
		return builtinMember(v)
	}
	return Entry{}
}

// builtinMember returns the built-in model of a type or variable. A project can declare models only for functions.
func builtinMember(obj types.Object) Entry {
	if pkg := builtin[packageOf(obj)]; pkg != nil {
		return Entry{clauses: pkg.members[member{name: obj.Name()}]}
	}
	return Entry{}
}

// Releases returns every method that some model says is owed, such as Close. The result must not be changed.
func (t *Table) Releases() []string { return t.releases }

// MissingFrom returns the names of the declared models that have the path of pkg, but match no function in it.
func (t *Table) MissingFrom(pkg *types.Package) (missing []string) {
	for _, name := range slices.Sorted(maps.Keys(t.declared)) {
		local, isHere := strings.CutPrefix(name, pkg.Path()+".")
		if !isHere || strings.Contains(local, "/") { // the name is of another package, whose path only starts alike
			continue
		}
		fn, ok := lookUp(pkg, local).(*types.Func)
		if !ok || qualifiedName(fn) != name { // a promoted method goes by the type that declares it
			missing = append(missing, name)
		}
	}
	return missing
}

// concat is slices.Concat, but allocates nothing in the usual case that one list is empty.
func concat(a, b []clause) []clause {
	switch {
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	}
	return slices.Concat(a, b)
}

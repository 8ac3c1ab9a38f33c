package model

import (
	"go/types"
	"iter"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// An Entry is the model of one function, variable or type. The zero Entry says nothing.
type Entry struct {
	fn      *types.Func // whose parameters and results the clauses name; nil for a variable or type
	clauses []clause    // those with the most authority first
}

// A clause is one statement of a model.
type clause struct {
	verb      Verb
	arguments []string
}

// IsEmpty reports whether e says nothing.
func (e Entry) IsEmpty() bool { return len(e.clauses) == 0 }

// Func returns the function that e is the model of, or nil.
func (e Entry) Func() *types.Func { return e.fn }

// Has reports whether e has a clause with any of the verbs. What is [Pure] is also [Harmless].
func (e Entry) Has(verbs ...Verb) bool {
	for _, c := range e.clauses {
		if slices.Contains(verbs, c.verb) || c.verb == Pure && slices.Contains(verbs, Harmless) {
			return true
		}
	}
	return false
}

// Members returns the methods or fields that the first clause with the verb names. The result must not be changed.
func (e Entry) Members(verb Verb) []string {
	for _, c := range e.clauses {
		if c.verb == verb {
			return c.arguments
		}
	}
	return nil
}

// Positions returns the operands or the results that the clauses with the verb name. The verb must be one that takes
// parameters or results, and e the model of a function.
func (e Entry) Positions(verb Verb) (set Positions) {
	for _, c := range e.clauses {
		if c.verb != verb {
			continue
		}
		if len(c.arguments) == 0 { // a clause without arguments names the first result
			set = set.With(0)
		}
		for _, argument := range c.arguments {
			set = set.With(e.positionOf(verb, argument))
		}
	}
	return set
}

// positionOf returns the index of the operand or result that an argument of the verb names, or -1.
func (e Entry) positionOf(verb Verb, argument string) int {
	signature := e.fn.Signature()
	if grammar[verb].arguments == results {
		return indexIn(signature.Results(), argument)
	}
	index := indexIn(signature.Params(), argument)
	switch {
	case signature.Recv() == nil:
		return index
	case argument == "receiver":
		return 0
	case index < 0:
		return -1
	}
	return index + 1 // the receiver is operand 0
}

// indexIn returns the index of the variable that has this name, or this number counted from 1; or -1.
func indexIn(variables *types.Tuple, argument string) int {
	for i := range variables.Len() {
		if variables.At(i).Name() == argument || strconv.Itoa(i+1) == argument {
			return i
		}
	}
	return -1
}

// String spells e in the language of models.
func (e Entry) String() string {
	var clauses []string
	for _, c := range e.clauses {
		words := append([]string{c.verb.String()}, c.arguments...)
		clauses = append(clauses, strings.Join(words, " "))
	}
	return strings.Join(clauses, ", ")
}

// Positions is a set of the operands of a call, or of its results, by index. The receiver is operand 0.
// No set has an index above 63, so nothing is ever believed of those.
type Positions uint64

// AllPositions has every index that a set can have.
const AllPositions = ^Positions(0)

// Has reports whether i is in the set.
func (p Positions) Has(i int) bool { return i >= 0 && p&(1<<i) != 0 }

// With returns the set with i added, unless i is negative.
func (p Positions) With(i int) Positions {
	if i < 0 {
		return p
	}
	return p | 1<<i
}

// Without returns the set with i taken out. i must not be negative.
func (p Positions) Without(i int) Positions { return p &^ (1 << i) }

// All yields the members in rising order.
func (p Positions) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := uint64(p); rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(rest)) {
				return
			}
		}
	}
}

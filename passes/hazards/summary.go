package hazards

import (
	"fmt"

	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
)

// nilness is what each function does with nil arguments, and when it returns nil.
var nilness = &interproc.Summary[summary]{
	Name:     "nilness",
	Lattice:  summaries{},
	Model:    modelled,
	Infer:    infer,
	Describe: describe,
}

// A summary holds sets of operands and of results. The zero summary says nothing, and stands for an unknown callee.
type summary struct {
	// These hold on every path, so a join intersects them.
	Dereferences model.Positions `json:",omitzero"` // the operands without which no path returns
	NeverNil     model.Positions `json:",omitzero"` // the results that are never nil
	MakesError   bool            `json:",omitzero"` // its only result is an error that it constructs or wraps

	// These hold of the results on some path, so a join unites them.
	NilAlone        model.Positions `json:",omitzero"` // nil without an error, and not because of an argument
	NilOnFailure    model.Positions `json:",omitzero"` // nil with an error
	UsableOnFailure model.Positions `json:",omitzero"` // not nil with an error
	TypedNil        model.Positions `json:",omitzero"` // a nil pointer in an interface
}

// summaries is the lattice of [summary]: a product of powersets, so it is finite.
type summaries struct{}

// Bottom is the identity of Join: the sets that a join intersects are full, and the others empty.
func (summaries) Bottom() summary {
	return summary{Dereferences: model.AllPositions, NeverNil: model.AllPositions, MakesError: true}
}

func (summaries) Copy(_, src summary) summary { return src }

func (summaries) Join(dst, src summary) (summary, bool) {
	joined := summary{
		Dereferences:    dst.Dereferences & src.Dereferences,
		NeverNil:        dst.NeverNil & src.NeverNil,
		MakesError:      dst.MakesError && src.MakesError,
		NilAlone:        dst.NilAlone | src.NilAlone,
		NilOnFailure:    dst.NilOnFailure | src.NilOnFailure,
		UsableOnFailure: dst.UsableOnFailure | src.UsableOnFailure,
		TypedNil:        dst.TypedNil | src.TypedNil,
	}
	return joined, joined != dst
}

// modelled returns the summary that a model states, if it says anything about nil.
func modelled(_ *interproc.Pass, entry model.Entry) (summary, bool) {
	s := summary{NilAlone: entry.Positions(model.Nilable), UsableOnFailure: entry.Positions(model.Partial)}
	s.MakesError = entry.Has(model.MakesError, model.NonNil)
	return s, s != summary{}
}

// A possibilities is a set of the things that one result may be. Each is one of the sets in a [summary].
type possibilities uint8

const (
	nilAlone possibilities = 1 << iota
	nilOnFailure
	usableOnFailure
	typedNil
)

// sets returns the sets of results in the order of the possibilities.
func (s *summary) sets() [4]*model.Positions {
	return [...]*model.Positions{&s.NilAlone, &s.NilOnFailure, &s.UsableOnFailure, &s.TypedNil}
}

// result returns what the i'th result may be.
func (s summary) result(i int) (may possibilities) {
	for bit, set := range s.sets() {
		if set.Has(i) {
			may |= 1 << bit
		}
	}
	return may
}

// allow adds to what the i'th result may be.
func (s *summary) allow(i int, may possibilities) {
	for bit, set := range s.sets() {
		if may&(1<<bit) != 0 {
			*set = set.With(i)
		}
	}
}

// describe puts a summary into words, given the names of the operands.
func describe(s summary, operands []string) (clauses []string) {
	for i, name := range operands {
		if s.Dereferences.Has(i) {
			clauses = append(clauses, "always dereferences "+name)
		}
	}
	if s.NeverNil == model.AllPositions { // it is still at bottom, since it only ever calls itself
		return clauses
	}
	for i := range (s.NeverNil | s.NilAlone | s.NilOnFailure | s.UsableOnFailure | s.TypedNil).All() {
		say := func(set model.Positions, words string) {
			if set.Has(i) {
				clauses = append(clauses, fmt.Sprint("result ", i+1, " ", words))
			}
		}
		say(s.NilAlone, "can be nil without an error")
		say(s.NilOnFailure, "can be nil with an error")
		say(s.UsableOnFailure, "can be usable with an error")
		say(s.TypedNil, "can hold a nil pointer")
		say(s.NeverNil, "is never nil")
	}
	return clauses
}

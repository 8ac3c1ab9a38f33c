// Package summary says what a function does for its callers, as far as the path checks need to know.
//
// This is Sharir and Pnueli's functional approach: each summary is inferred from
// those of the callees, until none changes. Summaries cross the packages of one
// module as facts. The standard library speaks through package contract, and of
// anything else nothing is known. No proof uses a summary.
package summary

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A Summary is that of one function.
type Summary struct {
	Module  string
	Params  []Param // the receiver first
	Results []Result
	Locks   []Lock

	// Writes holds the names of the fields and globals that it may set, among those that can be nil.
	Writes    []string // sorted
	WritesAny bool     // there are too many to list

	Refuses bool // every path sends an error reply

	// Habit is how the callers in its own package treat a first result that can be nil.
	Habit Habit
}

// A Param says what a function does with an argument.
type Param uint8

const (
	Dereferenced Param = 1 << iota // on every path, or it panics for nil
	Closed                         // on some path
	OnlyRead                       // it is a resource, and no path closes it or hands it on
)

// A Result says what a function may return.
type Result uint8

const (
	NilAlone     Result = 1 << iota // nil without an error, and not because of an argument
	NilOnFailure                    // nil with an error
	UsableOnFailure
	TypedNil // a nil pointer in an interface
	NeverNil
	Opened // a resource that it has opened and kept no hold of
)

// A Habit counts the calls that test a result for nil, and those that use it untested.
type Habit struct{ Tested, Trusted int }

// AFact makes a Summary an analysis fact.
func (*Summary) AFact() {}

// Param returns the zero Param for a variadic operand, or if s is nil.
func (s *Summary) Param(i int) Param {
	if s == nil || i >= len(s.Params) {
		return 0
	}
	return s.Params[i]
}

// Result returns the zero Result if s is nil.
func (s *Summary) Result(i int) Result {
	if s == nil || i >= len(s.Results) {
		return 0
	}
	return s.Results[i]
}

func (s *Summary) mayWrite(name string) bool {
	return s != nil && (s.WritesAny || slices.Contains(s.Writes, name))
}

func (s *Summary) String() string { return "summary" }

// Describe words s, a clause for each thing that it says. fn is the function that it is of.
func (s *Summary) Describe(fn *types.Func) (clauses []string) {
	params := slices.Collect(fn.Signature().Params().Variables())
	if recv := fn.Signature().Recv(); recv != nil {
		params = slices.Insert(params, 0, recv)
	}
	say := func(holds bool, format string, subject string) {
		if holds {
			clauses = append(clauses, fmt.Sprintf(format, subject))
		}
	}
	for i, p := range s.Params {
		say(p&Dereferenced != 0, "always dereferences %s", params[i].Name())
		say(p&Closed != 0, "closes %s", params[i].Name())
		say(p&OnlyRead != 0, "neither closes nor keeps %s", params[i].Name())
	}
	for i, r := range s.Results {
		name := fmt.Sprint("result ", i+1)
		say(r&NilAlone != 0, "%s can be nil without an error", name)
		say(r&NilOnFailure != 0, "%s can be nil with an error", name)
		say(r&UsableOnFailure != 0, "%s can be usable with an error", name)
		say(r&TypedNil != 0, "%s can hold a nil pointer", name)
		say(r&NeverNil != 0, "%s is never nil", name)
		say(r&Opened != 0, "%s must be closed", name)
	}
	for _, l := range s.Locks {
		name := l.Global[strings.LastIndex(l.Global, "/")+1:] + l.Path
		if l.Param >= 0 {
			name = params[l.Param].Name() + l.Path
		}
		say(l.Takes != NoMode, "always locks %s", name)
		say(l.Needs != NoMode, "unlocks %s for its caller", name)
		say(l.Leaves.Mode() != NoMode, "returns with %s held", name)
		say(l.Leaves == Unknown, "may leave %s either way", name)
	}
	say(len(s.Writes) > 0, "may set %s", strings.Join(s.Writes, ", "))
	say(s.Refuses, "%s", "always sends an error reply")
	return clauses
}

// Package sham runs a function on all its inputs, and notes where it goes wrong.
// It stands in for packages sync and os, so that no fault hangs or ends the program.
package sham

import (
	"runtime"
	"slices"
	"strings"
)

// SubjectFile is the name of the file that holds the functions under test. All line numbers refer to it.
const SubjectFile = "subject.go"

// A Kind is a way to go wrong.
type Kind int

// These are the kinds. The last two happen when the function returns.
const (
	NilPanic Kind = iota + 1
	IndexPanic
	SecondLock
	BadUnlock
	LeftLocked
	LeftOpen
)

// A Fault is what a finding says can happen.
type Fault struct {
	Kind  Kind
	Line  int
	Cited []int // the other lines that the finding names
}

// An Outcome says how near any input has come to a fault.
type Outcome byte

// These are the outcomes, from worst to best.
const (
	Unreached Outcome = iota
	Masked            // only after another fault, which would have stopped a real program
	Reached
)

// A choice is one input of a run: the value taken, out of among possible values.
type choice struct{ taken, among int }

var (
	wanted   []Fault   // the faults to look for
	outcomes []Outcome // the best outcome so far for each wanted fault
	choices  []choice  // the inputs of the current run, in the order of their use
	run      state
)

// A state is what is known of the current run.
type state struct {
	chosen    int  // how many choices the run has used
	hasFailed bool // a fault has happened that would have stopped a real program
	deferral  int  // the line of the defer statement whose call is running
	exit      int  // the line of the return statement, or 0 if none has been reached
	mutexes   map[*RWMutex]*holds
	files     []*File
}

// Replay calls subject with each sequence of answers that [Choose] can give it, until all the faults are reached. It
// returns the outcome of each fault. There must be at least one.
func Replay(subject func(), faults []Fault) []Outcome {
	wanted = faults
	outcomes = make([]Outcome, len(faults))
	choices = nil
	for more := true; more && slices.Min(outcomes) < Reached; more = advance() {
		run = state{mutexes: map[*RWMutex]*holds{}}
		Attempt(subject)
		noteLeftovers()
	}
	return outcomes
}

// advance moves to the next sequence of choices, depth first, and reports whether there is one.
func advance() bool {
	for ; len(choices) > 0; choices = choices[:len(choices)-1] {
		last := &choices[len(choices)-1]
		last.taken++
		if last.taken < last.among {
			return true
		}
	}
	return false
}

// Choose returns the next input, which is below n.
func Choose(n int) int {
	if run.chosen == len(choices) {
		choices = append(choices, choice{among: n})
	}
	run.chosen++
	return choices[run.chosen-1].taken
}

// Attempt runs a statement, and goes on if it panics.
func Attempt(statement func()) {
	defer func() { notePanic(recover()) }()
	statement()
}

// Return precedes a return statement, and records its line as the run's exit.
func Return() { run.exit = currentLine() }

// Enter and [Leave] are deferred around each defer statement:
//
//	defer sham.Leave(); defer f(); defer sham.Enter(line)
//
// So Enter runs just before f, and lets a fault in f count for that line. It also records and stops an earlier panic.
func Enter(line int) {
	notePanic(recover())
	run.deferral = line
}

// Leave runs just after a deferred call. It records and stops a panic of that call, and undoes [Enter].
func Leave() {
	notePanic(recover())
	run.deferral = 0
}

// notePanic records a recovered panic as a fault. It panics again if the panic is not of a known kind.
func notePanic(value any) {
	if value == nil {
		return
	}
	err, _ := value.(runtime.Error)
	switch {
	case err != nil && strings.Contains(err.Error(), "nil pointer"):
		fail(NilPanic)
	case err != nil && strings.Contains(err.Error(), "out of range"):
		fail(IndexPanic)
	default:
		panic(value)
	}
}

// fail notes a fault at the current line, which a real program would not survive.
func fail(kind Kind) {
	noteHere(kind)
	run.hasFailed = true
}

// noteHere records a fault at the current line. In a deferred call, the line of the defer statement matches too.
func noteHere(kind Kind) {
	line := currentLine()
	note(kind, func(f Fault) bool { return f.Line == run.deferral || f.Line == line })
}

// noteLeftovers records the mutexes and files that the run still holds at its end. A finding matches only if it names
// both the return and the line that acquired the resource.
func noteLeftovers() {
	left := func(kind Kind, acquiredLine int) {
		note(kind, func(f Fault) bool {
			isAtExit := f.Line == run.exit && slices.Contains(f.Cited, acquiredLine)
			return isAtExit || f.Line == acquiredLine && slices.Contains(f.Cited, run.exit)
		})
	}
	for _, h := range run.mutexes {
		for _, lockLine := range slices.Concat(h.writers, h.readers) {
			left(LeftLocked, lockLine)
		}
	}
	for _, f := range run.files {
		if !f.isClosed {
			left(LeftOpen, f.openLine)
		}
	}
}

// note improves the outcome of each wanted fault that has the given kind and matches.
func note(kind Kind, matches func(Fault) bool) {
	outcome := Reached
	if run.hasFailed {
		outcome = Masked
	}
	for i, f := range wanted {
		if f.Kind == kind && matches(f) {
			outcomes[i] = max(outcomes[i], outcome)
		}
	}
}

// currentLine returns the innermost line on the stack that is in [SubjectFile], or 0 if there is none.
func currentLine() int {
	var stack [32]uintptr
	frames := runtime.CallersFrames(stack[:runtime.Callers(2, stack[:])])
	for {
		frame, more := frames.Next()
		if strings.HasSuffix(frame.File, "/"+SubjectFile) {
			return frame.Line
		}
		if !more {
			return 0
		}
	}
}

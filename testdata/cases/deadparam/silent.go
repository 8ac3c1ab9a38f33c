package deadparam

import (
	"strings"
	"testing"
)

// Normalised reads the parameter on the right of its own assignment.
func Normalised(host string) string {
	host = strings.ToLower(host)
	return host
}

// OverwrittenOnOnePath keeps the caller's value unless the flag is set.
func OverwrittenOnOnePath(indent string, compact bool) string {
	if compact {
		indent = ""
	}
	return indent
}

// OverwrittenInLoop keeps the caller's value when there are no overrides.
func OverwrittenInLoop(theme string, overrides []string) string {
	for _, o := range overrides {
		theme = o
	}
	return theme
}

// ReadByEarlierClosure reads the incoming value in a closure called before the assignment.
func ReadByEarlierClosure(owner, heir string, audit func(string)) {
	record := func() { audit(owner) }
	record()
	owner = heir
	record()
}

// SeenByDeferOnPanic shows the incoming value to the deferred closure if resolve panics.
func SeenByDeferOnPanic(target string, resolve func() string, record func(string)) {
	defer func() { record(target) }()
	target = resolve()
}

// AssignedInSkippedCode reads the parameter before assigning it, in code that never runs.
func AssignedInSkippedCode(t *testing.T, flags []string, run func([]string)) {
	t.Skip("too slow")
	t.Parallel()
	flags = append(flags, "-race")
	run(flags)
}

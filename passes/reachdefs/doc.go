// Package reachdefs reports assignments that do not arrive where they are needed.
//
// It solves reaching definitions forward over the variables of a function.
// Other analyzers can require it for use-def chains: see [Result].
//
// # shadowed
//
// Only the zero value that a variable was declared with reaches this read, and
// on the way an inner declaration of the same name and type took the assignment.
//
//	var src io.Reader
//	if path != "" {
//		src, err := open(path)
//		…
//	}
//	consume(src) // src is still nil here: line 3 declares another src
//
// Shadowing alone is not reported. Nor is a read that every path reaches only
// after finding the inner variable to be zero too, as with a checked inner err.
//
// # stuckloop
//
// No definition inside the loop reaches its condition, so the loop runs either
// never or for ever.
//
//	for c := first; c < cols; r++ { // nothing in the loop changes c or cols
//		paint(r, c)
//	}
//
// A loop that has another way out may be using its condition as a guard. It is
// reported only if the condition tests a variable that the for clause declares.
//
// # lasterror
//
// Each round of a loop overwrites an error that nothing in the loop reads, so
// the code after the loop sees only the last one.
//
//	for _, c := range closers {
//		err = c.Close() // each round overwrites err unread
//	}
//	return err
//
// Loops that keep the last error on purpose are silent: those that retry until
// another result is good, and those that make the error themselves.
//
// # makeappend
//
// A slice is made with a length and then appended to, and nothing in the function
// sets the elements that it was made with.
//
//	names := make([]string, len(users))
//	for _, u := range users {
//		names = append(names, u.name) // this appends after len(users) empty names
//	}
//
// By default the length must be the number of elements that are appended. Other
// zeros may be padding, and are reported only under -strict.
package reachdefs

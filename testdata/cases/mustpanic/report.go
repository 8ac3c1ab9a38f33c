// Package mustpanic holds operations that panic whenever they are reached.
package mustpanic

type account struct {
	name   string
	active bool
	limits map[string]int
}

// FieldInNilBranch reads a field of the pointer it has just found to be nil.
func FieldInNilBranch(a *account) string {
	if a == nil {
		return "unknown account " + a.name // want `mustpanic: a\.name always panics: a is nil after the test at line 12`
	}
	return a.name
}

// AndInsteadOfOr reads the field only when the pointer is nil.
func AndInsteadOfOr(a *account) bool {
	return a == nil && !a.active // want `mustpanic: a\.active always panics: a is nil after the test a == nil`
}

// MessageOfNilError calls a method on an error known to be nil.
func MessageOfNilError(fetch func() (int, error)) string {
	status, err := fetch()
	if err != nil {
		return "unreachable host"
	}
	if status >= 500 {
		return err.Error() // want `mustpanic: err\.Error\(\) always panics: err is nil after the test at line 26`
	}
	return "ok"
}

// ResultOfFailedAssertion uses the nil pointer that a failed assertion yields.
func ResultOfFailedAssertion(v any) string {
	a, ok := v.(*account)
	if !ok {
		return "not an account: " + a.name // want `mustpanic: a\.name always panics: a is nil after the test at line 38`
	}
	return a.name
}

// ResultOfFailedLookup uses the nil pointer that a missing key yields.
func ResultOfFailedLookup(byName map[string]*account, name string) {
	if a, ok := byName[name]; !ok {
		a.active = true // want `mustpanic: a\.active always panics: a is nil after the test at line 46`
	}
}

// NilMapInLoop writes to a named result that was never made.
func NilMapInLoop(words []string) (position map[string]int) {
	for i, word := range words {
		position[word] = i // want `mustpanic: writing position\[word\] always panics: position is nil since its declaration at line 52`
	}
	return position
}

// NilMapField writes to a map field that the literal left out.
func NilMapField(name string) *account {
	a := &account{name: name}
	a.limits["daily"] = 100 // want `mustpanic: writing a\.limits\["daily"\] always panics: a\.limits is nil since its declaration at line 61`
	return a
}

// NilCallback calls the hook only when there is none.
func NilCallback(onClose func()) {
	if onClose == nil {
		onClose() // want `mustpanic: onClose\(\) always panics: onClose is nil after the test at line 68`
	}
}

// CountNeverRaised divides by a count that the loop forgets to increase.
func CountNeverRaised(samples []int) int {
	total, count := 0, 0
	for _, s := range samples {
		total += s
	}
	return total / count // want `mustpanic: total / count always panics: count is 0, as nothing assigns count after line 75`
}

// IndexAtLength reads one past the last element.
func IndexAtLength(stack []int) int {
	top := len(stack)
	return stack[top] // want `mustpanic: stack\[top\] always panics: top equals len\(stack\) from line 84`
}

// FirstOfEmpty reads the first element only when there is none.
func FirstOfEmpty(args []string) string {
	if len(args) == 0 {
		return args[0] // want `mustpanic: args\[0\] always panics: len\(args\) is 0 after the test at line 90`
	}
	return "help"
}

// EmptyAndFirstByte reads the first byte only when the string is empty.
func EmptyAndFirstByte(line string) bool {
	return len(line) == 0 && line[0] == '#' // want `mustpanic: line\[0\] always panics: len\(line\) is 0 after the test len\(line\) == 0`
}

// CapacityIsNotLength indexes a slice that has capacity but no elements.
func CapacityIsNotLength(ids []int32) []int64 {
	wide := make([]int64, 0, len(ids))
	for i, id := range ids {
		wide[i] = int64(id) // want `mustpanic: wide\[i\] always panics: len\(wide\) is 0 from line 103`
	}
	return wide
}

// ThirdOfTwo reads a third field after checking that there are two.
func ThirdOfTwo(fields []string) string {
	if len(fields) != 2 {
		return ""
	}
	return fields[2] // want `mustpanic: fields\[2\] always panics: len\(fields\) is 2 after the test at line 112`
}

// CutShortString slices eight bytes from a string known to be shorter.
func CutShortString(digest string) string {
	if len(digest) < 8 {
		return digest[:8] // want `mustpanic: digest\[:8\] always panics: len\(digest\) is at most 7 after the test at line 120`
	}
	return digest
}

// AssertionOfWrongType asserts int64 on a value that holds an int or a string.
func AssertionOfWrongType(id int, name string) int64 {
	var key any = id
	if name != "" {
		key = name
	}
	return key.(int64) // want `mustpanic: key\.\(int64\) always panics: key holds int or string on every path from lines 128 and 130`
}

// LoopOnePastEnd panics in its last round, though not in the earlier ones.
func LoopOnePastEnd(samples []int) int {
	total := 0
	for i := 0; i <= len(samples); i++ {
		total += samples[i] // want `mustpanic: samples\[i\] panics in the last round of the loop at line 138, where i is past the end`
	}
	return total
}

type ledger struct {
	owner *account
	label interface{ String() string }
}

// FieldFoundNil reads through a field that it has just found to be nil.
func FieldFoundNil(l *ledger) bool {
	return l.owner == nil && l.owner.active // want `mustpanic: l\.owner\.active always panics: l\.owner is nil after the test l\.owner == nil`
}

// InterfaceFieldFoundNil calls a method on the field only when the field is nil.
func InterfaceFieldFoundNil(l *ledger) string {
	if l.label == nil {
		return l.label.String() // want `mustpanic: l\.label\.String\(\) always panics: l\.label is nil after the test at line 156`
	}
	return ""
}

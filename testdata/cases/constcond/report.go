// Package constcond holds conditions decided by constants in local variables.
package constcond

// FlagNeverSet leaves the loop on a match without setting found.
func FlagNeverSet(names []string, want string, visit func(string)) string {
	found := false
	for _, name := range names {
		if name == want {
			break
		}
		visit(name)
	}
	if found { // want `constcond: found is always false: nothing assigns it after line 6, so the body never runs`
		return "present"
	}
	return "absent"
}

// ShadowedFlag sets an inner cached, so the outer one stays false.
func ShadowedFlag(key string, lookup func(string) (string, bool), emit func(string)) {
	var cached bool
	if key != "" {
		value, cached := lookup(key)
		if cached {
			emit(value)
		}
	}
	if cached { // want `constcond: cached is always false: nothing assigns it after line 21 \(line 23 declares another cached\), so the body never runs`
		return
	}
	emit("miss")
}

// SameOnAllBranches gives port the same value on both branches.
func SameOnAllBranches(secure bool, note func(string)) int {
	var port int
	if secure {
		note("encrypted")
		port = 443
	} else {
		note("plain")
		port = 443
	}
	if port == 80 { // want `constcond: port == 80 is always false: port is 443 on every path from lines 39 and 42, so the body never runs`
		note("upgrade advised")
	}
	return port
}

// SetOnlyInDeadBranch counts flushes only under a flag that is never raised.
func SetOnlyInDeadBranch(rows []string, write func(string), flush func()) string {
	dirty := false
	flushes := 0
	for _, row := range rows {
		write(row)
		if dirty { // want `constcond: dirty is always false: nothing assigns it after line 52, so the body never runs`
			flush()
			flushes++
		}
	}
	if flushes != 0 { // want `constcond: flushes != 0 is always false: flushes is 0 from line 53, so the body never runs`
		return "flushed"
	}
	return "buffered"
}

// SelfSustainingLoop changes level only when it has already changed.
func SelfSustainingLoop(ticks int, sample func(int)) {
	level := 1
	for range ticks {
		if level != 1 { // want `constcond: level != 1 is always false: level is 1 from line 69, so the body never runs`
			level = 2
		}
		sample(level)
	}
}

// KnownFromEnclosingTest tests for PUT where method is known to be POST.
func KnownFromEnclosingTest(method string) int {
	if method == "POST" {
		if method == "PUT" { // want `constcond: method == "PUT" is always false: method is "POST" after the test at line 80, so the body never runs`
			return 200
		}
		return 201
	}
	return 405
}

// StaleOkInElseIf reuses the ok of the first lookup for the second.
func StaleOkInElseIf(local, shared map[string]int, key string) int {
	if v, ok := local[key]; ok {
		return v
	} else if w := shared[key]; ok { // want `constcond: ok is always false: it is false after the test at line 91, so the body never runs`
		return w
	}
	return -1
}

// ReadOnlyCapture shares strict with a closure that only reads it.
func ReadOnlyCapture(each func(func(string)), note func(string, bool)) int {
	strict := false
	each(func(item string) { note(item, strict) })
	if strict { // want `constcond: strict is always false: nothing assigns it after line 101, so the body never runs`
		return 1
	}
	return 0
}

type options struct {
	retries int
	label   string
}

// LocalStructField never sets the retries field that it tests.
func LocalStructField(label string, run func(string)) {
	opts := options{label: label}
	run(opts.label)
	if opts.retries != 0 { // want `constcond: opts\.retries != 0 is always false: nothing assigns opts after line 116, so the body never runs`
		run(opts.label + " again")
	}
}

// CorrelatedFlags raises exactly one of two flags on each path.
func CorrelatedFlags(readOnly bool, open func(read, write bool)) string {
	var read, write bool
	if readOnly {
		read = true
	} else {
		write = true
	}
	open(read, write)
	if read == write { // want `constcond: read == write is always false: that is so on each path \(true == false from line 127, false == true from line 129\), so the body never runs`
		return "duplex"
	}
	return "simplex"
}

// CaseNeverAssigned has a case for a state that no path assigns.
func CaseNeverAssigned(started bool) string {
	state := "idle"
	if started {
		state = "running"
	}
	switch state {
	case "stopped": // want `constcond: case "stopped" never matches: on the paths that get here state is "idle" \(line 140\) or "running" \(line 142\), so the body never runs`
		return "restart"
	case "running":
		return "wait"
	}
	return "start"
}

// ToggleNeverAssigned declares trace and tests it but never assigns it.
func ToggleNeverAssigned(step string, note func(string)) {
	trace := false
	if trace { // want `constcond: trace is always false: nothing assigns it after line 155, so the body never runs`
		note("enter " + step)
	}
	note(step)
}

// CounterNeverIncremented forgets attempts++, so the limit is never reached.
func CounterNeverIncremented(try func() bool) bool {
	attempts := 0
	for !try() {
		if attempts == 5 { // want `constcond: attempts == 5 is always false: nothing assigns attempts after line 164, where it is 0, so the body never runs`
			return false
		}
	}
	return true
}

// Package suppress holds suppression comments.
package suppress

// OnTheLine silences one line.
func OnTheLine(load func() int) int {
	n := load() //mfplint:ignore deadstore it warms the cache
	n = load()  // want `deadstore`
	n = load()
	return n
}

// AboveTheStatement silences all of a statement, and no more.
func AboveTheStatement(load func() int, deep bool) (n int) {
	// The directive may have company.
	//mfplint:ignore deadstore,constcond,liveness for the debugger // want `suppression: this directive suppresses nothing for constcond`
	if deep {
		n = load()
	}
	n = load() // want `deadstore`
	n = load()
	return n
}

// AboveTheFunction is silent throughout.
//
//mfplint:ignore deadstore it shows the mistake
func AboveTheFunction(load func() int) int {
	n := load()
	n = load()
	n = load()
	return n
}

// WrongDirectives silence nothing.
func WrongDirectives(load func() int) int {
	//mfplint:ignore deadstor a typo // want `suppression: this directive names the unknown check "deadstor"`
	n := load() // want `deadstore`
	/* want `suppression: this directive gives no reason` */ //mfplint:ignore deadstore
	n = load() // want `deadstore`
	/* want `suppression: this directive names no check` */ //mfplint:ignore
	//mfplint:disable deadstore no such verb // want `suppression: unknown directive //mfplint:disable`
	n = load() // want `deadstore`
	//mfplint:ignore recomputed its check has not run
	n = load()
	return n
}

// Peers are honoured for the checks that replace theirs.
func Peers(load func() int) int {
	n := load() //nolint:mfplint
	n = load()  //nolint:errcheck,ineffassign // an old decision
	n = load()  //nolint:wastedassign
	n = load()  //nolint:staticcheck
	n = load()  //nolint
	//lint:ignore SA4006 an old decision
	n = load()
	//lint:ignore SA4* an old decision
	n = load()
	n = load() //nolint:errcheck // want `deadstore`
	//lint:ignore SA4009 another check
	n = load() // want `deadstore`
	n = load()
	return n
}

//lint:ignore SA4009 staticcheck reports this on the signature
func PeerAboveSignature(n int) int {
	n = 1
	return n
}

func PeerOnSignature(n int) int { //nolint:staticcheck
	n = 1
	return n
}

// Family names a check that can prove the same as the one that reports.
func Family(short bool) int {
	n := 1
	if short {
		n = 2
	}
	if n == 0 { //mfplint:ignore constcond there may be none one day
		return -1
	}
	return n
}

package model

// A Verb is the first word of a clause. The comment on each constant starts with its spelling and its arguments:
//
//	P  a parameter, by its name or its number from 1, or the word "receiver"
//	R  a result, by its name or its number from 1; the first if none is given
//	M  the name of a method or field
type Verb uint8

// These verbs are documented promises, on which a proof may rest.
const (
	Harmless    Verb = iota // harmless: it changes nothing, and does not synchronise
	Pure                    // pure: it is harmless, and equal operands give an equal result that shares nothing mutable
	Costly                  // costly: its result is worth keeping in a variable
	Picky                   // picky: it panics on some operands, although it is harmless
	NonNil                  // nonnil: its only result, or the variable, is never nil
	Position                // position: it returns -1, or an offset that is at most the length of its first operand
	NonNegative             // nonnegative: its only result is at least 0
	Sign                    // sign: it returns -1, 0 or 1
	Exits                   // exits: it ends the process without running deferred calls
	NoReturn                // noreturn: it never returns, if only by convention
	NoRecover               // norecover: the function, or one of this type, does not call recover when it is deferred
	Wraps                   // wraps: it annotates an error operand, which should not be nil
	Classifies              // classifies: it returns false if its first operand is a nil error and no other is nil
	Formats                 // formats: its first operand is a printf format
	Fills                   // fills: it sets what its second operand points to only if it returns true
	Finds                   // finds: its first result is zero unless its second is true

	firstPathVerb
)

// These verbs serve only to find paths.
const (
	Owes         = iota + firstPathVerb // owes M…: unless it fails, one must be called on the result that has them
	Part                                // part M: what a value of this type owes is owed on that field
	Takes                               // takes P…: the callee becomes the owner of these
	Calls                               // calls P…: it always calls these before it returns, and does not keep them
	MayCall                             // maycall P…: it may call them before it returns, and does not keep them
	Drains                              // drains: it releases its receiver when it returns false
	Nilable                             // nilable R…: these results can be nil without an error
	Partial                             // partial R…: these results can be used although the call fails
	NilSafe                             // nilsafe: its receiver may be nil
	Unreliable                          // unreliable: it can fail whatever its operands are
	Logs                                // logs: it only records its operands
	Refuses                             // refuses: it sends an error reply
	SetsStatus                          // setsstatus P: it starts a reply with this status code
	Flushes                             // flushes: it only sends what has been written already
	Locks                               // locks: it locks its receiver
	Unlocks                             // unlocks: it unlocks its receiver
	Shared                              // shared: the lock that it takes or releases is for reading
	Tries                               // tries: it locks only if it returns true
	BorrowsLocks                        // borrowslocks: it affects a mutex operand only as its other clauses say

	firstGuessVerb
)

// These verbs are for guesses, and say no more than a name can.
const (
	MayOwe       = iota + firstGuessVerb // mayowe: its first result may be a new resource
	MayRelease                           // mayrelease: it may release, or take over, any resource among its operands
	MayKeep                              // maykeep: it may keep using a reader or writer after it returns
	MayUnlock                            // mayunlock: its receiver may be a mutex of some other kind, which it releases
	MayNotReturn                         // maynotreturn: it seems never to return
	MayRecover                           // mayrecover: it seems to call recover when it is deferred
	MakesError                           // makeserror: it constructs the error that it returns, which is no outcome
	Asserts                              // asserts: it seems to return true for a nil error
	Probes                               // probes: its failure is an answer, such as that there is no such file
	Acquires                             // acquires: it is meant to return with a mutex held

	verbCount
)

// An argumentKind says what may follow a verb.
type argumentKind uint8

const (
	nothing argumentKind = iota
	parameters
	results
	members
)

// grammar gives the spelling of each verb, and what follows it.
var grammar = [verbCount]struct {
	word      string
	arguments argumentKind
}{
	Harmless: {word: "harmless"}, Pure: {word: "pure"}, Costly: {word: "costly"}, Picky: {word: "picky"},
	NonNil: {word: "nonnil"}, Position: {word: "position"}, NonNegative: {word: "nonnegative"}, Sign: {word: "sign"},
	Exits: {word: "exits"}, NoReturn: {word: "noreturn"}, NoRecover: {word: "norecover"},
	Wraps: {word: "wraps"}, Classifies: {word: "classifies"}, Formats: {word: "formats"},
	Fills: {word: "fills"}, Finds: {word: "finds"},

	Owes: {"owes", members}, Part: {"part", members}, Takes: {"takes", parameters}, Drains: {word: "drains"},
	Calls: {"calls", parameters}, MayCall: {"maycall", parameters},
	Nilable: {"nilable", results}, Partial: {"partial", results},
	NilSafe: {word: "nilsafe"}, Unreliable: {word: "unreliable"}, Logs: {word: "logs"},
	Refuses: {word: "refuses"}, SetsStatus: {"setsstatus", parameters}, Flushes: {word: "flushes"},
	Locks: {word: "locks"}, Unlocks: {word: "unlocks"}, Shared: {word: "shared"}, Tries: {word: "tries"},
	BorrowsLocks: {word: "borrowslocks"},

	MayOwe: {word: "mayowe"}, MayRelease: {word: "mayrelease"}, MayKeep: {word: "maykeep"},
	MayUnlock: {word: "mayunlock"}, MayNotReturn: {word: "maynotreturn"}, MayRecover: {word: "mayrecover"},
	MakesError: {word: "makeserror"}, Asserts: {word: "asserts"},
	Probes: {word: "probes"}, Acquires: {word: "acquires"},
}

// String returns the spelling of v.
func (v Verb) String() string { return grammar[v].word }

// Package contract is the one table of what mfplint believes about calls.
// Any function that is not in it may read and change everything it can reach.
package contract

import (
	"go/types"
	"slices"
	"strings"
)

// A Contract is a set of documented promises.
type Contract uint32

const (
	Harmless     Contract = 1 << iota // changes nothing, and does not synchronise
	repeatable                        // equal operands give an equal result that shares nothing mutable
	Costly                            // worth keeping in a variable
	Picky                             // is harmless, but panics on some operands
	NonNil                            // the only result is never nil
	Position                          // returns -1 or an offset that is at most len of the first operand
	NonNegative                       // the only result is at least 0
	Sign                              // returns -1, 0 or 1
	Exits                             // ends the process without running deferred calls
	Stops                             // never returns, although it is an interface method
	NeverRecover                      // does not call recover when deferred
	Wraps                             // annotates an error operand, which should not be nil
	Classifies                        // returns false if its first operand is a nil error (and any other is not nil)
	Formats                           // takes a printf format first
	Fills                             // sets what its second operand points to only if it returns true
	Finds                             // its first result is zero unless its second is true

	// The rest serve only to find paths.
	Opens      // its first result must be closed, or the Body of that
	Adopts     // it keeps using, or closes, a reader or writer that it is given
	Drains     // it closes its receiver when it returns false
	MayBeNil   // its first result can be nil without an error
	Partial    // its first result can be used although it fails
	NilSafe    // its receiver may be nil
	Unreliable // it can fail whatever its operands are
	Logs       // it only records its operands
	Refuses    // it sends an error reply
	Locks
	Unlocks
	Shares // with one of those two: it is for reading
	Tries  // with Locks: only if it returns true

	Pure = Harmless | repeatable
)

// Has reports whether c makes every promise in promises.
func (c Contract) Has(promises Contract) bool { return c&promises == promises }

type member struct{ receiver, name string }

var byPackage = func() map[string]map[member]Contract {
	index := map[string]map[member]Contract{}
	add := func(path string, groups map[Contract]string) {
		if index[path] == nil {
			index[path] = map[member]Contract{}
		}
		for promises, names := range groups {
			for name := range strings.FieldsSeq(names) {
				m := member{name: name}
				if receiver, method, ok := strings.Cut(name, "."); ok {
					m = member{receiver, method}
				}
				index[path][m] |= promises
			}
		}
	}
	for path, groups := range table {
		add(path, groups)
	}
	for path, groups := range pathTable {
		add(path, groups)
	}
	return index
}()

// Of returns the contract of fn, which may be nil for an unknown callee.
func Of(fn *types.Func) Contract {
	if fn == nil || fn.Pkg() == nil {
		return 0
	}
	members := byPackage[fn.Pkg().Path()]
	if members == nil {
		return 0
	}
	return members[member{Receiver(fn), fn.Name()}] | members[member{name: "*"}]
}

// Receiver returns the name of the type that fn is a method of, if any.
func Receiver(fn *types.Func) string {
	recv := fn.Signature().Recv()
	if recv == nil {
		return ""
	}
	t := types.Unalias(recv.Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named.Obj().Name()
	}
	return "interface"
}

// IsType reports whether t is, or points to, the type of that name in the package with the given path.
func IsType(t types.Type, path, name string) bool {
	var obj *types.TypeName
	switch t := t.(type) {
	case *types.Pointer:
		return IsType(t.Elem(), path, name)
	case *types.Named:
		obj = t.Obj()
	case *types.Alias:
		obj = t.Obj()
	}
	return obj != nil && obj.Name() == name && packageOf(obj) == path
}

// IsCancelFunc reports whether t is the type of one of context's cancel functions.
func IsCancelFunc(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && packageOf(named.Obj()) == "context" && strings.HasPrefix(named.Obj().Name(), "Cancel")
}

// sentinels lists the error variables that are never nil.
var sentinels = map[string]string{
	"bufio":        "ErrBufferFull ErrTooLong",
	"context":      "Canceled DeadlineExceeded",
	"database/sql": "ErrNoRows ErrTxDone",
	"io":           "EOF ErrClosedPipe ErrShortBuffer ErrShortWrite ErrUnexpectedEOF",
	"io/fs":        "ErrClosed ErrExist ErrInvalid ErrNotExist ErrPermission",
	"net":          "ErrClosed",
	"net/http":     "ErrNoCookie ErrServerClosed",
	"os":           "ErrClosed ErrDeadlineExceeded ErrExist ErrInvalid ErrNotExist ErrPermission",
}

// IsSentinel reports whether obj is a standard error value such as io.EOF.
func IsSentinel(obj types.Object) bool {
	names := sentinels[packageOf(obj)]
	return names != "" && slices.Contains(strings.Fields(names), obj.Name())
}

func packageOf(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	return obj.Pkg().Path()
}

// IsStandard reports whether obj is from the documented standard library, whose paths have no dot in their first element.
// A module's own may not either, so ask only about other modules.
func IsStandard(obj types.Object) bool {
	first, _, _ := strings.Cut(packageOf(obj), "/")
	isPrivate := first == "cmd" || first == "vendor" || strings.Contains(packageOf(obj), "internal")
	return first != "" && !strings.Contains(first, ".") && !isPrivate
}

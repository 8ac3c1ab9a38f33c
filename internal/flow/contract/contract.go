// Package contract is the one table of what mfplint believes about calls.
// Any function that is not in it may read and change everything it can reach.
package contract

import (
	"go/types"
	"slices"
	"strings"
)

// A Contract is a set of documented promises.
type Contract uint16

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

	Pure = Harmless | repeatable
)

// Has reports whether c makes every promise in promises.
func (c Contract) Has(promises Contract) bool { return c&promises == promises }

const (
	searches = "Index IndexAny IndexByte IndexRune LastIndex LastIndexAny LastIndexByte"
	tests    = "Contains ContainsAny ContainsRune EqualFold"
	trims    = "Trim TrimLeft TrimRight TrimSpace"
	cuts     = "Cut CutPrefix CutSuffix Fields Split SplitAfter SplitAfterN SplitN"
	wrappers = "Wrap Wrapf WithMessage WithMessagef WithStack"
)

// table lists, by package, the functions and methods that make each promise.
// The name * stands for the whole package.
var table = map[string]map[Contract]string{
	"bufio": {NonNil: "NewReader NewScanner NewWriter", NeverRecover: "*"},
	"bytes": {
		Pure: "Equal HasPrefix HasSuffix", Pure | Costly: tests, Pure | Costly | Position: searches,
		Pure | Sign: "Compare", Pure | NonNegative: "Count Buffer.Len",
		Harmless: trims + " " + cuts + " TrimPrefix TrimSuffix", NonNil: "NewBuffer NewBufferString NewReader",
	},
	"compress/gzip": {NeverRecover: "*"},
	"context":       {Harmless | NonNil: "Background TODO"},
	"database/sql":  {NeverRecover: "*"},
	"errors":        {Harmless | NonNil: "New", Classifies: "As", Pure | Picky | Classifies: "Is"},
	"fmt":           {NonNil | Wraps | Formats: "Errorf", NeverRecover: "*"},
	"log":           {NeverRecover: "*"},
	"math": {
		Pure:          "Abs Ceil Float32bits Float32frombits Float64bits Float64frombits Floor Inf IsInf IsNaN Max Min Round Signbit Trunc",
		Pure | Costly: "Atan2 Cos Exp Hypot Log Log10 Log2 Mod Pow Sin Sqrt Tan",
	},
	"math/bits": {Pure | NonNegative: "LeadingZeros LeadingZeros32 LeadingZeros64 Len Len32 Len64 OnesCount OnesCount32 OnesCount64 " +
		"TrailingZeros TrailingZeros32 TrailingZeros64"},
	"net":               {NeverRecover: "*"},
	"net/http/httptest": {NeverRecover: "*"},
	"os":                {Exits: "Exit", Pure | Classifies: "IsExist IsNotExist IsPermission", Classifies: "IsTimeout", NeverRecover: "*"},
	"path":              {Pure: "IsAbs", Pure | Costly: "Base Clean Dir Ext Join"},
	"path/filepath":     {Pure: "IsAbs", Pure | Costly: "Base Clean Dir Ext FromSlash Join ToSlash"},
	"runtime":           {NeverRecover: "*"},
	"slices":            {Pure | Costly: "Contains Equal", Pure | Costly | Position: "Index", Position: "IndexFunc", Picky: "Contains Equal Index"},
	"sort":              {NonNegative: "SearchInts SearchStrings"},
	"strconv": {
		Pure | Costly: "FormatFloat FormatInt FormatUint Itoa Quote", Pure: "FormatBool", Picky: "FormatFloat FormatInt FormatUint",
		Harmless: "Atoi ParseBool ParseFloat ParseInt ParseUint Unquote",
	},
	"strings": {
		Pure: "HasPrefix HasSuffix TrimPrefix TrimSuffix", Pure | Costly | Position: searches,
		Pure | Costly: tests + " " + trims + " Join Repeat Replace ReplaceAll ToLower ToTitle ToUpper",
		Pure | Sign:   "Compare", Pure | Costly | NonNegative: "Count", Pure | NonNegative: "Builder.Len",
		Position: "IndexFunc LastIndexFunc", Harmless: cuts, NonNil: "NewReader NewReplacer", Picky: "Repeat",
	},
	"sync":        {NeverRecover: "*"},
	"sync/atomic": {NeverRecover: "*"},
	"syscall":     {Exits: "Exit", NeverRecover: "*"},
	"testing":     {Stops: "TB.FailNow TB.Fatal TB.Fatalf TB.Skip TB.SkipNow TB.Skipf"},
	"time":        {Pure: "Time.After Time.Before Time.Equal Time.IsZero", NeverRecover: "*"},
	"unicode":     {Pure: "IsControl IsDigit IsLetter IsLower IsNumber IsPrint IsPunct IsSpace IsUpper ToLower ToUpper"},
	"unicode/utf8": {
		Pure | Costly | NonNegative: "RuneCount RuneCountInString", Pure | Costly: "Valid ValidString",
		Pure: "RuneLen RuneStart ValidRune", Harmless: "DecodeLastRune DecodeLastRuneInString DecodeRune DecodeRuneInString",
	},

	// These return nil for a nil error. Nothing else is assumed about them.
	"github.com/pkg/errors":         {Wraps: wrappers},
	"github.com/cockroachdb/errors": {Wraps: wrappers},
}

type member struct{ receiver, name string }

var byPackage = func() map[string]map[member]Contract {
	index := map[string]map[member]Contract{}
	for path, groups := range table {
		index[path] = map[member]Contract{}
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

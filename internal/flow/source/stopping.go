package source

import (
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
)

// Stopping holds the functions that the project says never return. They stop only by convention.
// Like the flag of an analyzer it is one for the process, and must be set before any package is analysed.
var Stopping FuncNames

// FuncNames is a sorted set of names such as example.com/log.Die and example.com/log.Logger.Die.
// It implements flag.Value.
type FuncNames []string

func (n *FuncNames) String() string { return strings.Join(*n, ",") }

// receiverInBrackets is how go/types and the runtime spell a method: (*log.Logger).Die and log.(*Logger).Die.
var receiverInBrackets = regexp.MustCompile(`\(\*?([^()]+)\)\.`)

// Set reads a comma-separated list.
func (n *FuncNames) Set(list string) error {
	var names FuncNames
	for written := range strings.SplitSeq(list, ",") {
		written = strings.TrimSpace(written)
		if written == "" {
			continue
		}
		name := receiverInBrackets.ReplaceAllString(written, "$1.")
		dot := strings.LastIndexByte(name, '.')
		if isQualified := dot > 0 && token.IsIdentifier(name[dot+1:]); !isQualified || strings.ContainsAny(name, "()[]* \t\n") {
			return fmt.Errorf("%q does not name a function: write it as example.com/log.Die or example.com/log.Logger.Die", written)
		}
		names = append(names, name)
	}
	slices.Sort(names)
	*n = slices.Compact(names)
	return nil
}

func (n *FuncNames) has(fn *types.Func) bool {
	if len(*n) == 0 || fn.Pkg() == nil {
		return false
	}
	name := fn.Name()
	if receiver := contract.Receiver(fn.Origin()); receiver != "" {
		name = receiver + "." + name
	}
	_, found := slices.BinarySearch(*n, fn.Pkg().Path()+"."+name)
	return found
}

// MissingFrom returns the names that would be in pkg, but are not declared there.
func (n *FuncNames) MissingFrom(pkg *types.Package) (missing []string) {
	for _, name := range *n {
		local, isHere := strings.CutPrefix(name, pkg.Path()+".")
		if !isHere || strings.Contains(local, "/") {
			continue
		}
		first, method, isMethod := strings.Cut(local, ".")
		obj := pkg.Scope().Lookup(first)
		if isMethod && obj != nil {
			obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, pkg, method)
		}
		if fn, ok := obj.(*types.Func); !ok || !n.has(fn) {
			missing = append(missing, name)
		}
	}
	return missing
}

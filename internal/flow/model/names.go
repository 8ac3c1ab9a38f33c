package model

import (
	"fmt"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// This file spells the names by which models refer to functions, and tells which package a name is from.

// FuncNames is a sorted set of names such as example.com/log.Die and example.com/log.Logger.Die.
// It implements flag.Value.
type FuncNames []string

// String returns the names with commas between them.
func (n *FuncNames) String() string { return strings.Join(*n, ",") }

// Set replaces the names with those in a comma-separated list.
func (n *FuncNames) Set(list string) error {
	var names FuncNames
	for written := range strings.SplitSeq(list, ",") {
		written = strings.TrimSpace(written)
		if written == "" {
			continue
		}
		name, err := normalName(written)
		if err != nil {
			return err
		}
		names = append(names, name)
	}
	slices.Sort(names)
	*n = slices.Compact(names)
	return nil
}

// receiverInBrackets is how go/types and the runtime spell a method: (*log.Logger).Die and log.(*Logger).Die.
var receiverInBrackets = regexp.MustCompile(`\(\*?([^()]+)\)\.`)

// normalName converts the name of a function, as a user has written it, to the spelling of [qualifiedName].
func normalName(written string) (string, error) {
	name := receiverInBrackets.ReplaceAllString(written, "$1.")
	dot := strings.LastIndexByte(name, '.')
	isQualified := dot > 0 && token.IsIdentifier(name[dot+1:])
	if !isQualified || strings.ContainsAny(name, "()[]* \t\n") {
		const advice = "write it as example.com/log.Die or example.com/log.Logger.Die"
		return "", fmt.Errorf("%q does not name a function: %s", written, advice)
	}
	return name, nil
}

// qualifiedName returns the name of fn in the form example.com/log.Die, or example.com/log.Logger.Die for a method.
func qualifiedName(fn *types.Func) string {
	if receiver := Receiver(fn.Origin()); receiver != "" {
		return packageOf(fn) + "." + receiver + "." + fn.Name()
	}
	return packageOf(fn) + "." + fn.Name()
}

// lookUp returns what a name such as Die or Logger.Die stands for in pkg, or nil.
func lookUp(pkg *types.Package, name string) types.Object {
	first, method, isMethod := strings.Cut(name, ".")
	obj := pkg.Scope().Lookup(first)
	if isMethod && obj != nil {
		obj, _, _ = types.LookupFieldOrMethod(obj.Type(), true, pkg, method)
	}
	return obj
}

// Receiver returns the name of the type that fn is a method of, or "interface" if that type has no name. It is empty if
// fn is not a method.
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

// IsType reports whether t is, or points to, the type or alias of that name in the package with the given path.
func IsType(t types.Type, path, name string) bool {
	isIt := func(obj *types.TypeName) bool { return obj.Name() == name && packageOf(obj) == path }
	switch t := t.(type) {
	case *types.Pointer:
		return IsType(t.Elem(), path, name)
	case *types.Named:
		return isIt(t.Obj())
	case *types.Alias:
		return isIt(t.Obj()) || IsType(t.Rhs(), path, name)
	}
	return false
}

// IsStandard reports whether obj is from the documented standard library, whose paths have no dot in their first
// element. The path of the user's own module may have no dot either, so the caller must rule out that module first.
func IsStandard(obj types.Object) bool {
	first, _, _ := strings.Cut(packageOf(obj), "/")
	isPrivate := first == "cmd" || first == "vendor" || strings.Contains(packageOf(obj), "internal")
	return first != "" && !strings.Contains(first, ".") && !isPrivate
}

// packageOf returns the path of the package that declares obj. It is empty for nil, and for what Go predeclares.
func packageOf(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	return obj.Pkg().Path()
}

package nilflow

// Both components are finite sets, so every ascending chain is short.

import (
	"cmp"
	"go/constant"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A nilness is the set of what a value can be. A boolean counts as nil when it is false.
type nilness uint8

const (
	isNil nilness = 1 << iota
	nonNil
	either = isNil | nonNil
)

type nilnesses struct{}

func (nilnesses) Bottom() nilness                       { return 0 }
func (nilnesses) Copy(_, src nilness) nilness           { return src }
func (nilnesses) Join(dst, src nilness) (nilness, bool) { return dst | src, src&^dst != 0 }

// A typeSet says what an interface holds if it is not nil. Its bits index [domain.types].
type typeSet struct {
	open     bool   // any type that its static type allows
	members  uint64 // or else one of these
	excluded uint64 // it has failed the tests for these
}

type typeSets struct{}

func (typeSets) Bottom() typeSet             { return typeSet{excluded: 1<<64 - 1} }
func (typeSets) Copy(_, src typeSet) typeSet { return src }

func (typeSets) Join(dst, src typeSet) (typeSet, bool) {
	joined := typeSet{open: dst.open || src.open, excluded: dst.excluded & src.excluded}
	if !joined.open {
		joined.members = dst.members | src.members
	}
	return joined, joined != dst
}

type (
	fact = monotone.Pair[nilness, typeSet]
	env  = valueflow.Env[fact]
)

// only returns the fact that says nothing beyond n.
func only(n nilness) fact {
	if n&nonNil == 0 {
		return fact{First: n, Second: typeSets{}.Bottom()}
	}
	return fact{First: n, Second: typeSet{open: true}}
}

func truth(b bool) nilness {
	if b {
		return nonNil
	}
	return isNil
}

type domain struct {
	monotone.Product[nilness, typeSet]
	pkg      *source.Package
	types    []types.Type
	captured map[*valueflow.Value]nilness // by the steps of enclosing functions
	foreign  uint64                       // the types whose methods another package declares
	bits     map[types.Type]uint64        // 0 for a type that is not followed
}

// newDomain numbers the types that f stores in interfaces, if it tests for any or always is set.
func newDomain(f *valueflow.Func, captured map[*valueflow.Value]nilness, always bool) *domain {
	d := &domain{Product: monotone.Product[nilness, typeSet]{First: nilnesses{}, Second: typeSets{}}, pkg: f.Source.Pkg, captured: captured}
	isTest := func(v *valueflow.Value) bool { return v.Op == valueflow.TypeTest || v.Op == valueflow.Assert }
	if !always && !slices.ContainsFunc(f.Values, isTest) {
		return d
	}
	d.bits = map[types.Type]uint64{}
	for _, v := range f.Values {
		if _, seen := d.bits[v.Target()]; v.Target() == nil || seen {
			continue
		}
		d.bits[v.Target()] = 0
		i := slices.IndexFunc(d.types, func(t types.Type) bool { return types.Identical(t, v.Target()) })
		if i < 0 && len(d.types) < 64 && !source.IsGeneric(v.Target()) {
			i, d.types = len(d.types), append(d.types, v.Target())
			if name := source.TypeName(v.Target()); name != nil && name.Pkg() != nil && name.Pkg() != f.Source.Pkg.Types {
				d.foreign |= 1 << i
			}
		}
		if i >= 0 && !d.pkg.IdentityVaries(v.Target()) {
			d.bits[v.Target()] = 1 << i
		}
	}
	return d
}

func (d *domain) Default(v *valueflow.Value) fact {
	switch {
	case v.Op == valueflow.Const && v.Class == valueflow.Bool:
		return only(truth(constant.BoolVal(v.Constant())))
	case v.Op == valueflow.Const && v.Nilable():
		return only(isNil)
	case v.Op == valueflow.Inherited:
		step, _ := v.Capture()
		return only(cmp.Or(d.captured[step], either))
	case v.Op == valueflow.Box && d.bits[v.Target()] != 0:
		return fact{First: nonNil, Second: typeSet{members: d.bits[v.Target()]}}
	case v.Op == valueflow.Box, v.Op == valueflow.Fresh, v.Op == valueflow.MakeSlice:
		return only(nonNil)
	}
	return only(either)
}

// passing returns the followed types that pass a test for target.
func (d *domain) passing(target types.Type) (set uint64) {
	iface := source.Under[*types.Interface](target)
	if iface == nil {
		return d.bits[target]
	}
	for i, t := range d.types {
		if types.Implements(t, iface) {
			set |= 1 << i
		}
	}
	return set
}

// unsure returns the types for which another build, or another version of their
// package, could change the outcome of a test for target. Probing for a method is how code copes with that.
func (d *domain) unsure(target types.Type) uint64 {
	if iface := source.Under[*types.Interface](target); iface != nil && iface.NumMethods() > 0 {
		return d.foreign | d.varying(target)
	}
	return 0
}

// varying returns those for which another build could.
func (d *domain) varying(target types.Type) (set uint64) {
	if iface := source.Under[*types.Interface](target); iface != nil {
		for i, t := range d.types {
			if d.pkg.MethodsVary(t, iface) {
				set |= 1 << i
			}
		}
	}
	return set
}

func (d *domain) typesIn(set uint64) (list []types.Type) {
	for i, t := range d.types {
		if set&(1<<i) != 0 {
			list = append(list, t)
		}
	}
	return list
}

// Package nilness is the domain of whether a value is nil, and of what an interface holds.
package nilness

// A [Fact] is a pair: First is the [Set] of nil and non-nil, and Second the types that an interface may hold. Both are
// finite sets, so every ascending chain is short. A First of 0, the empty set, means that no execution gets there.

import (
	"cmp"
	"go/constant"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// A Set is the set of what a value can be. A boolean counts as nil when it is false.
type Set uint8

const (
	Nil Set = 1 << iota
	NonNil
	Either = Nil | NonNil
)

type sets struct{}

func (sets) Bottom() Set                   { return 0 }
func (sets) Copy(_, src Set) Set           { return src }
func (sets) Join(dst, src Set) (Set, bool) { return dst | src, src&^dst != 0 }

// A typeSet says what an interface holds if it is not nil. Its bits index Domain.types.
type typeSet struct {
	open     bool   // it may hold any type that its static type allows
	members  uint64 // if not open, it holds one of these types
	excluded uint64 // it has failed the tests for these types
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
	Fact  = monotone.Pair[Set, typeSet]
	Env   = valueflow.Env[Fact]
	State = valueflow.State[Fact]
)

// only returns the fact that says nothing beyond n.
func only(n Set) Fact {
	if n&NonNil == 0 {
		return Fact{First: n, Second: typeSets{}.Bottom()}
	}
	return Fact{First: n, Second: typeSet{open: true}}
}

// Truth returns the set for a boolean.
func Truth(b bool) Set {
	if b {
		return NonNil
	}
	return Nil
}

// A Domain implements [valueflow.Domain] for one function.
type Domain struct {
	monotone.Product[Set, typeSet]
	pkg      *source.Package
	types    []types.Type             // the followed types, which have a bit in a typeSet; at most 64
	captured map[*valueflow.Value]Set // the nil-ness of captured values, by the Capture steps of enclosing functions
	foreign  uint64                   // the types whose methods another package declares
	bits     map[types.Type]uint64    // the bit of each type; 0 for a type that is not followed
}

// NewDomain returns the domain for f. It follows dynamic types only if f has a type test or assertion, or always is
// set. captured, which may be nil, gives the nil-ness of the values that enclosing functions capture.
func NewDomain(f *valueflow.Graph, captured map[*valueflow.Value]Set, always bool) *Domain {
	d := &Domain{
		Product:  monotone.Product[Set, typeSet]{First: sets{}, Second: typeSets{}},
		pkg:      f.Source.Pkg,
		captured: captured,
	}
	isTest := func(v *valueflow.Value) bool { return v.Is(valueflow.TypeTest, valueflow.Assert) }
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
		// A type that looks different may be the same as a generic one in some instance, or as one whose identity
		// varies in some build. So neither gets a bit.
		if i < 0 && len(d.types) < 64 && !source.IsGeneric(v.Target()) {
			i = len(d.types)
			d.types = append(d.types, v.Target())
			name := source.TypeName(v.Target())
			if name != nil && name.Pkg() != nil && name.Pkg() != f.Source.Pkg.Types {
				d.foreign |= 1 << i
			}
		}
		if i >= 0 && !d.pkg.IdentityVaries(v.Target()) {
			d.bits[v.Target()] = 1 << i
		}
	}
	return d
}

// Default returns what is known of v from how it is made, before anything is learned.
func (d *Domain) Default(v *valueflow.Value) Fact {
	switch {
	case v.Op == valueflow.Const && v.Class == valueflow.Bool:
		return only(Truth(constant.BoolVal(v.Constant())))
	case v.Op == valueflow.Const && v.Nilable():
		return only(Nil)
	case v.Op == valueflow.Inherited:
		step, _ := v.Capture()
		return only(cmp.Or(d.captured[step], Either))
	case v.Op == valueflow.Box && d.bits[v.Target()] != 0:
		return Fact{First: NonNil, Second: typeSet{members: d.bits[v.Target()]}}
	case v.Op == valueflow.Box, v.Op == valueflow.Fresh, v.Op == valueflow.MakeSlice:
		return only(NonNil)
	}
	return only(Either)
}

// passing returns the followed types that pass a test for target.
func (d *Domain) passing(target types.Type) (set uint64) {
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
// package, could change the outcome of a test for target. A test for a method, as in
// w.(http.Flusher), is how code copes with such differences, so nothing is concluded about it for those types.
func (d *Domain) unsure(target types.Type) uint64 {
	if iface := source.Under[*types.Interface](target); iface != nil && iface.NumMethods() > 0 {
		return d.foreign | d.varying(target)
	}
	return 0
}

// varying returns the types for which another build could change the outcome of a test for target.
func (d *Domain) varying(target types.Type) (set uint64) {
	if iface := source.Under[*types.Interface](target); iface != nil {
		for i, t := range d.types {
			if d.pkg.MethodsVary(t, iface) {
				set |= 1 << i
			}
		}
	}
	return set
}

// Types returns all the types that an interface can hold if it is not nil, or false if they are not known.
func (d *Domain) Types(known Fact) ([]types.Type, bool) {
	return d.typesIn(known.Second.members), !known.Second.open
}

func (d *Domain) typesIn(set uint64) (list []types.Type) {
	for i, t := range d.types {
		if set&(1<<i) != 0 {
			list = append(list, t)
		}
	}
	return list
}

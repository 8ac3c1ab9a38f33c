package nilness

import (
	"go/constant"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Eval applies the step v, and reports whether any execution gets past it. It is monotone. It is not distributive,
// since a comparison of two values forgets which of their states go together.
func (d *Domain) Eval(v *valueflow.Value, e Env) bool {
	result := only(Either)
	switch v.Op {
	case valueflow.Deref:
		// defer f() with a nil f panics only when the function ends, so execution gets past the statement.
		return v.Access() == valueflow.DeferredCall || !d.Fails(v, e)
	case valueflow.Survived:
		return d.survive(v.Args[0], e)
	case valueflow.Assert:
		known := d.Tested(e.Get(v.Args[0]), v.Target(), true)
		if known.First == 0 || v.Clash() != nil {
			return false
		}
		if v.Class == valueflow.Interface {
			result = known
		}
	case valueflow.TypeTest:
		var outcomes Set
		for _, passes := range []bool{false, true} {
			if d.MayGo(v, passes, e) {
				outcomes |= Truth(passes)
			}
		}
		result = only(outcomes)
	case valueflow.Binary:
		x, y := e.Get(v.Args[0]).First, e.Get(v.Args[1]).First
		if isTracked(v.Args[0]) && v.IsComparison() {
			result = only(compare(x, y, v.Token(), v.Args[0].Class == valueflow.Bool))
		}
	case valueflow.Unary:
		if x := e.Get(v.Args[0]).First; v.Class == valueflow.Bool && x != Either {
			result = only(x ^ Either)
		}
	case valueflow.Slice:
		if v.Class == valueflow.SliceClass { // s[i:j] is nil exactly if s is
			result = only(e.Get(v.Args[0]).First)
		}
	case valueflow.Append:
		if e.Get(v.Args[0]).First == NonNil || hasElements(v.Args[1]) {
			result = only(NonNil)
		}
	case valueflow.Call:
		if v.Model().Has(model.NonNil) {
			result = only(NonNil)
		} else if IsClassifiedNil(v, e) {
			result = only(Truth(false))
		}
	default:
		return true
	}
	e.Set(v, result)
	return result.First != 0
}

// MayGo reports whether the assertion or type test v can have the given outcome.
func (d *Domain) MayGo(v *valueflow.Value, passes bool, e Env) bool {
	return !(passes && v.Clash() != nil) && d.Tested(e.Get(v.Args[0]), v.Target(), passes).First != 0
}

// Decides reports whether nil-ness or dynamic types alone give the condition v its value.
func (d *Domain) Decides(v *valueflow.Value, e Env) bool {
	switch {
	case v.Op == valueflow.TypeTest:
		return d.MayGo(v, true, e) != d.MayGo(v, false, e)
	case v.IsComparison() && v.Args[0].Nilable():
		return compare(e.Get(v.Args[0]).First, e.Get(v.Args[1]).First, v.Token(), false) != Either
	}
	return IsClassifiedNil(v, e)
}

// survive learns what must be so if the step v has not panicked.
func (d *Domain) survive(v *valueflow.Value, e Env) bool {
	switch v.Op {
	case valueflow.Deref:
		return Restrict(v.Args[0], NonNil, e)
	case valueflow.Assert:
		return d.Assume(valueflow.Fact{X: v.Args[0], Op: token.EQL, Type: v.Target()}, e)
	}
	return true
}

// isTracked reports whether the domain has facts about v.
func isTracked(v *valueflow.Value) bool { return v.Nilable() || v.Class == valueflow.Bool }

// hasElements recognises the slice that holds the arguments of append(s, x).
func hasElements(v *valueflow.Value) bool {
	return v.IsWholeSlice() && v.Args[0].IsArray() && constant.Sign(v.Args[0].Constant()) > 0
}

// IsClassifiedNil reports whether v is a call such as errors.Is that asks what kind of error a nil error is, and so
// returns false. A second operand must be known not to be nil, since errors.Is(nil, nil) is true.
func IsClassifiedNil(v *valueflow.Value, e Env) bool {
	classifiesNil := v.Model().Has(model.Classifies) && e.Get(v.Args[0]).First == Nil
	return classifiesNil && (len(v.Args) == 1 || e.Get(v.Args[1]).First == NonNil)
}

// compare returns the possible outcomes of x op y, for == or !=. Two values that are not nil are known to be equal only
// if they are booleans.
func compare(x, y Set, op token.Token, booleans bool) Set {
	mayDiffer := x == NonNil && y == NonNil && !booleans
	if mayDiffer || x == Either || y == Either {
		return Either
	}
	return Truth((x == y) == (op == token.EQL))
}

// Restrict learns that v is in a set, and reports whether it can be.
func Restrict(v *valueflow.Value, allowed Set, e Env) bool {
	known := e.Get(v)
	if known.First&^allowed != 0 {
		known.First &= allowed
		if known.First == Nil {
			known = only(Nil)
		}
		e.Set(v, known)
	}
	return known.First != 0
}

// Tested returns what is known of an interface after it has passed or failed a test for target.
func (d *Domain) Tested(known Fact, target types.Type, passed bool) Fact {
	set, bit := &known.Second, d.bits[target]
	switch {
	case bit == 0 && passed: // target is not followed, but no nil interface passes a test
		known.First &= NonNil
	case bit == 0:
	case passed:
		known.First &= NonNil
		set.members &= d.passing(target) | d.unsure(target)
		// No value passes this test if it has failed a test that target itself would pass: what is no io.Reader is no
		// *os.File either.
		for _, failed := range d.typesIn(set.excluded) {
			if d.passing(failed)&^d.varying(failed)&bit != 0 {
				*set = typeSets{}.Bottom()
			}
		}
		if set.open && !types.IsInterface(target) {
			set.open = false
			set.members = bit
		}
	default:
		set.members &^= d.passing(target) &^ d.unsure(target)
		set.excluded |= bit
	}
	if known.First&NonNil == 0 || !set.open && set.members == 0 {
		return only(known.First &^ NonNil)
	}
	return known
}

// Assume learns from f, a type test or a comparison such as p != nil, and reports whether f can hold.
func (d *Domain) Assume(f valueflow.Fact, e Env) bool {
	if f.Type != nil {
		known := d.Tested(e.Get(f.X), f.Type, f.Op == token.EQL)
		e.Set(f.X, known)
		return known.First != 0
	}
	if !isTracked(f.X) || !isTracked(f.Y) {
		return true
	}
	x, y := e.Get(f.X).First, e.Get(f.Y).First
	if f.Op == token.EQL {
		return Restrict(f.X, y, e) && Restrict(f.Y, x, e)
	}
	// differsFrom returns what a value can be if it is unequal to one in n.
	differsFrom := func(n Set) Set {
		if n == Nil || n == NonNil && f.X.Class == valueflow.Bool {
			return n ^ Either
		}
		return Either
	}
	return Restrict(f.X, differsFrom(y), e) && Restrict(f.Y, differsFrom(x), e)
}

// Fails reports whether the step v always panics or blocks.
func (d *Domain) Fails(v *valueflow.Value, e Env) bool {
	return v.Op == valueflow.Deref && e.Get(v.Args[0]).First == Nil ||
		v.Op == valueflow.Assert && !d.MayGo(v, true, e)
}

package nilflow

import (
	"go/constant"
	"go/token"
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// Eval is monotone. It is not distributive, since a comparison of two values
// forgets which of their states go together.
func (d *domain) Eval(v *valueflow.Value, e env) bool {
	result := only(either)
	switch v.Op {
	case valueflow.Deref:
		return v.Access() == valueflow.DeferredCall || !d.panics(v, e)
	case valueflow.Survived:
		return d.survive(v.Args[0], e)
	case valueflow.Assert:
		known := d.tested(e.Get(v.Args[0]), v.Target(), true)
		if known.First == 0 {
			return false
		}
		if v.Class == valueflow.Interface {
			result = known
		}
	case valueflow.TypeTest:
		var outcomes nilness
		for _, passes := range []bool{false, true} {
			if d.tested(e.Get(v.Args[0]), v.Target(), passes).First != 0 {
				outcomes |= truth(passes)
			}
		}
		result = only(outcomes)
	case valueflow.Binary:
		if x, y := e.Get(v.Args[0]).First, e.Get(v.Args[1]).First; isTracked(v.Args[0]) && v.IsComparison() {
			result = only(compare(x, y, v.Token(), v.Args[0].Class == valueflow.Bool))
		}
	case valueflow.Unary:
		if x := e.Get(v.Args[0]).First; v.Class == valueflow.Bool && x != either {
			result = only(x ^ either)
		}
	case valueflow.Slice:
		if v.Class == valueflow.SliceClass {
			result = only(e.Get(v.Args[0]).First)
		}
	case valueflow.Append:
		if e.Get(v.Args[0]).First == nonNil || hasElements(v.Args[1]) {
			result = only(nonNil)
		}
	case valueflow.Call:
		if v.Contract().Has(contract.NonNil) {
			result = only(nonNil)
		} else if isClassifiedNil(v, e) {
			result = only(truth(false))
		}
	default:
		return true
	}
	e.Set(v, result)
	return result.First != 0
}

// survive learns what must be so if the step v has not panicked.
func (d *domain) survive(v *valueflow.Value, e env) bool {
	switch v.Op {
	case valueflow.Deref:
		return restrict(v.Args[0], nonNil, e)
	case valueflow.Assert:
		return d.Assume(valueflow.Fact{X: v.Args[0], Op: token.EQL, Type: v.Target()}, e)
	}
	return true
}

func isTracked(v *valueflow.Value) bool { return v.Nilable() || v.Class == valueflow.Bool }

// hasElements recognises the slice that holds the arguments of append(s, x).
func hasElements(v *valueflow.Value) bool {
	return v.IsWholeSlice() && v.Args[0].IsArray() && constant.Sign(v.Args[0].Constant()) > 0
}

// isClassifiedNil reports whether v asks what kind of error a nil one is.
func isClassifiedNil(v *valueflow.Value, e env) bool {
	classifiesNil := v.Contract().Has(contract.Classifies) && e.Get(v.Args[0]).First == isNil
	return classifiesNil && (len(v.Args) == 1 || e.Get(v.Args[1]).First == nonNil)
}

// compare returns the outcomes of x op y. Two values that are not nil are equal only if they are booleans.
func compare(x, y nilness, op token.Token, booleans bool) nilness {
	if mayDiffer := x == nonNil && y == nonNil && !booleans; mayDiffer || x == either || y == either {
		return either
	}
	return truth((x == y) == (op == token.EQL))
}

func restrict(v *valueflow.Value, allowed nilness, e env) bool {
	known := e.Get(v)
	if known.First&^allowed != 0 {
		if known.First &= allowed; known.First == isNil {
			known = only(isNil)
		}
		e.Set(v, known)
	}
	return known.First != 0
}

// tested returns what is known of an interface after it has passed or failed a test for target.
func (d *domain) tested(known fact, target types.Type, passed bool) fact {
	set, bit := &known.Second, d.bits[target]
	switch {
	case bit == 0 && passed:
		known.First &= nonNil
	case bit == 0:
	case passed:
		known.First &= nonNil
		set.members &= d.passing(target) | d.unsure(target)
		for _, failed := range d.typesIn(set.excluded) {
			if d.passing(failed)&^d.varying(failed)&bit != 0 {
				*set = typeSets{}.Bottom()
			}
		}
		if set.open && !types.IsInterface(target) {
			set.open, set.members = false, bit
		}
	default:
		set.members &^= d.passing(target) &^ d.unsure(target)
		set.excluded |= bit
	}
	if known.First&nonNil == 0 || !set.open && set.members == 0 {
		return only(known.First &^ nonNil)
	}
	return known
}

func (d *domain) Assume(f valueflow.Fact, e env) bool {
	if f.Type != nil {
		known := d.tested(e.Get(f.X), f.Type, f.Op == token.EQL)
		e.Set(f.X, known)
		return known.First != 0
	}
	if !isTracked(f.X) || !isTracked(f.Y) {
		return true
	}
	x, y := e.Get(f.X).First, e.Get(f.Y).First
	if f.Op == token.EQL {
		return restrict(f.X, y, e) && restrict(f.Y, x, e)
	}
	differsFrom := func(n nilness) nilness {
		if n == isNil || n == nonNil && f.X.Class == valueflow.Bool {
			return n ^ either
		}
		return either
	}
	return restrict(f.X, differsFrom(y), e) && restrict(f.Y, differsFrom(x), e)
}

// panics reports whether no execution gets past the step v.
func (d *domain) panics(v *valueflow.Value, e env) bool {
	return v.Op == valueflow.Deref && e.Get(v.Args[0]).First == isNil ||
		v.Op == valueflow.Assert && d.tested(e.Get(v.Args[0]), v.Target(), true).First == 0
}

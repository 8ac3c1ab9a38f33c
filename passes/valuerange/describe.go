package valuerange

import (
	"fmt"
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/facts/ranges"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/suite/view"
)

// This file spells ranges for mfplint explain. The messages of the checks share its names and relations.

// describe returns the range of v as text, leaving out the bounds that only its type gives. It returns "" if no bound
// is left.
func describe(name string, v *valueflow.Value, bounds monotone.Interval) string {
	limit := ranges.Wide.Limit(v)
	isNarrow := v.Bits != 0 && v.Bits < 64
	// For a wide type, an upper bound close to the limit is left out too.
	nearLimit := limit.Hi.Sub(monotone.Signed(1 << 16))
	// low and high say which bounds are worth showing.
	low := bounds.Lo != limit.Lo
	high := bounds.Hi.Less(nearLimit) || isNarrow && bounds.Hi != limit.Hi
	switch {
	case bounds.IsPoint():
		return fmt.Sprintf("%s = %v", name, bounds.Lo)
	case high && (low || limit.Lo.Sign() == 0):
		return fmt.Sprintf("%s in [%v, %v]", name, bounds.Lo, bounds.Hi)
	case high:
		return fmt.Sprintf("%s <= %v", name, bounds.Hi)
	case low && monotone.Signed(-1<<62).Less(bounds.Lo): // a bound near the least int64 says nothing
		return fmt.Sprintf("%s >= %v", name, bounds.Lo)
	}
	return ""
}

func explain(fn *source.Func, pos token.Pos) *view.Solution {
	return view.OfValues(fn, pos, func(_ *facts.Product, name string, v *valueflow.Value, all facts.Env) string {
		e := all.Ranges
		if !ranges.IsMeasured(v) || v.Class == valueflow.Bool {
			return ""
		}
		name = measureName(name, v)
		text := describe(name, v, ranges.Of(v, e))
		// Add the distance from the base, the one other value that v may be related to, if that has a spelling.
		known := e.Get(v)
		if known.Base == nil || known.Base.Node == nil && known.Base.Name() == "" {
			return text
		}
		relation := relationText(known.Distance, measureName(nameOf(known.Base), known.Base))
		switch {
		case relation == "":
			return text
		case text == "":
			return name + relation
		}
		return text + ", " + name + relation
	})
}

func nameOf(v *valueflow.Value) string {
	if v.Name() != "" {
		return v.Name()
	}
	return source.Text(v.Node)
}

// measureName returns the name of the quantity that the range of v is about: len(name) for a sequence, and otherwise
// name.
func measureName(name string, v *valueflow.Value) string {
	if ranges.IsSequence(v) {
		return "len(" + name + ")"
	}
	return name
}

// relationText returns the inequality, such as " < other", that a distance from other implies, or "" if there is none.
// It also returns "" for an exact distance, which mostly repeats the assignment that it comes from.
func relationText(distance monotone.Interval, other string) string {
	switch {
	case distance.IsPoint():
		return ""
	case distance.Hi.Sign() < 0:
		return " < " + other
	case distance.Hi.Sign() == 0:
		return " <= " + other
	case distance.Lo.Sign() > 0:
		return " > " + other
	case distance.Lo.Sign() == 0:
		return " >= " + other
	}
	return ""
}

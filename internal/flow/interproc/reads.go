package interproc

import (
	"cmp"
	"slices"
)

// Reads lists what a result was computed from, beside the body of its function. The result holds for as long as
// those things give the same digest: see [Function.Holds]. The zero Reads never holds.
type Reads struct {
	Summaries []SummaryKey
	Sums      []SumKey
	Digest    Digest
}

// A SummaryKey names one summary of one of a function's [Record.Callees]. It is a single number, with the [InputID] in
// the low byte and the callee's index above, since a large package has hundreds of thousands to load.
type SummaryKey uint32

func summaryKey(callee int, input InputID) SummaryKey {
	return SummaryKey(callee)<<8 | SummaryKey(input)
}
func (k SummaryKey) callee() int    { return int(k >> 8) }
func (k SummaryKey) input() InputID { return InputID(k) }

// A SumKey names the sum of one index for one object.
type SumKey struct {
	Input InputID
	Of    Symbol
}

func (k SumKey) compare(other SumKey) int {
	return cmp.Or(cmp.Compare(k.Input, other.Input), k.Of.compare(other.Of))
}

// Reads returns what has been read through p so far.
func (p *Pass) Reads() Reads {
	s := p.session
	slices.Sort(s.summaries)
	slices.SortFunc(s.sums, SumKey.compare)
	r := Reads{Summaries: slices.Clone(slices.Compact(s.summaries)), Sums: slices.Clone(slices.Compact(s.sums))}
	// Compact has zeroed the tails of the session's slices, and p may be used further.
	s.summaries = s.summaries[:len(r.Summaries)]
	s.sums = s.sums[:len(r.Sums)]
	r.Digest = p.body.function.digestOf(r)
	return r
}

// Holds reports whether all that a result for f has read is still the same. The callees of f must have been solved.
func (f *Function) Holds(r Reads) bool { return r.Digest != 0 && r.Digest == f.digestOf(r) }

// digestOf hashes the context of f, and the values that the keys of r have now. It returns 0 if one of them has none.
func (f *Function) digestOf(r Reads) Digest {
	data := f.context.appendTo(make([]byte, 0, 256))
	for _, key := range r.Summaries {
		for target := range f.callees[key.callee()].bodies {
			v := target.value(key.input())
			if v == nil { // this run does not compute that summary, or the callee is no longer visible
				return 0
			}
			data = v.digest().appendTo(data)
		}
	}
	for _, key := range r.Sums {
		if f.graph.sums == nil { // this run does not compute the indexes
			return 0
		}
		for _, text := range f.graph.sumsAt(key) {
			data = appendString(data, text)
		}
	}
	return digestOf(data)
}

// digestContext hashes what every result for f depends on implicitly, without reading it through a [Pass]:
// which callees are visible, and those of their effects that can change the traces of f.
func (f *Function) digestContext() Digest {
	data := make([]byte, 0, 256)
	for _, callee := range f.callees {
		data = append(data, bit(callee.isVisible), bit(callee.isCrowded), byte(len(callee.targets)))
		data = append(data, bit(callee.effects.SetsAny), bit(f.AsksIfStops && callee.effects.MayStop))
		for _, name := range callee.effects.Sets {
			if f.Reads.has(name) {
				data = appendString(data, name)
			}
		}
	}
	return digestOf(data)
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}

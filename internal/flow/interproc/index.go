package interproc

import (
	"go/types"
	"maps"
	"slices"
)

// An Index sums up what the functions of a package do with each function, variable or field: how many of the calls of
// a function test its result, say. What one function contributes is its part. Parts are cached like summaries, and a
// check that reads a sum is run again only if that sum changes.
//
// Tests and generated code add nothing, since not every driver sees them. V must survive encoding/json, and its zero
// value must be the sum of nothing.
type Index[V any] struct {
	Name string
	Uses []Input // the summaries that Collect reads

	// Sum must be commutative and associative, and must not change its arguments.
	Sum func(a, b V) V

	// Collect calls add for each thing that the function of p, or a literal in it, contributes. It may read no index.
	Collect func(p *Pass, add func(types.Object, V))
}

// Of returns the sum for obj over the package of p, plus that over the package which declares obj, if it is a direct
// import.
func (x *Index[V]) Of(p *Pass, obj types.Object) (sum V) {
	key := SumKey{p.plan().idOf(x), symbolOf(p.Func.Pkg, obj)}
	p.session.sums = append(p.session.sums, key)
	for _, text := range p.body.function.graph.sumsAt(key) {
		if text != "" {
			sum = x.Sum(sum, decode[V](text))
		}
	}
	return sum
}

// A term is what one function adds to the sum for one object.
type term[V any] struct {
	Of    Symbol
	Value V
}

// The methods below let the solver handle an index without knowing V.

func (x *Index[V]) name() string  { return x.Name }
func (x *Index[V]) uses() []Input { return x.Uses }

// collect returns the part of one function, which is empty if it adds nothing.
func (x *Index[V]) collect(p *Pass) string {
	sums := map[Symbol]V{}
	x.Collect(p, func(obj types.Object, v V) {
		symbol := symbolOf(p.Func.Pkg, obj)
		sums[symbol] = x.Sum(sums[symbol], v)
	})
	if len(sums) == 0 {
		return ""
	}
	var terms []term[V]
	for _, symbol := range slices.SortedFunc(maps.Keys(sums), Symbol.compare) {
		terms = append(terms, term[V]{symbol, sums[symbol]})
	}
	return encode(terms)
}

// sum adds up the parts of all the functions.
func (x *Index[V]) sum(parts []string) map[Symbol]string {
	sums := map[Symbol]V{}
	for _, part := range parts {
		for _, t := range decode[[]term[V]](part) {
			sums[t.Of] = x.Sum(sums[t.Of], t.Value)
		}
	}
	texts := make(map[Symbol]string, len(sums))
	for symbol, sum := range sums {
		texts[symbol] = encode(sum)
	}
	return texts
}

// SumIndexes adds up the indexes, once every component has been solved. No check may read one before.
func (g *CallGraph) SumIndexes() {
	g.sums = map[SumKey]string{}
	for _, x := range g.plan.indexes {
		id := g.plan.idOf(x)
		var parts []string
		for _, f := range g.Functions {
			for _, r := range f.Results {
				if r.Input == id && r.Value != "" {
					parts = append(parts, r.Value)
				}
			}
		}
		for symbol, sum := range x.sum(parts) {
			g.sums[SumKey{id, symbol}] = sum
		}
	}
}

// sumsAt returns the encoded sums of this package and of the one that declares the object. Either may be empty.
func (g *CallGraph) sumsAt(key SumKey) [2]string {
	if g.sums == nil {
		panic("an index is read before it has been summed")
	}
	home := g.directImport(key.Of.Package)
	return [2]string{g.sums[key], home.sum(SumKey{key.Input, Symbol{Name: key.Of.Name}})}
}

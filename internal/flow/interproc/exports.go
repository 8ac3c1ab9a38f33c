package interproc

import (
	"go/token"
	"io"
	"maps"
	"slices"
	"strings"
)

// Exports is what a package offers to its importers, and to its own test variant. It is plain data.
// A nil *Exports offers nothing.
type Exports struct {
	Functions map[string]*Summaries // by [Record.Name]
	Sums      []Sum                 // for the package's own objects, sorted
	Types     []NamedType

	base *Exports // for a test variant, the exports of its package without tests; otherwise nil
}

// Summaries holds all the summaries of one function.
type Summaries struct {
	IsStub  bool // it is a method that only stands in for a real one; see [isStub]
	Effects Effects
	Values  []string // encoded, by [InputID]; empty where the plan did not ask for one
}

// A Sum is the encoded conclusion of one index about one object.
type Sum struct {
	Key   SumKey
	Value string
}

// Exports returns the summaries of the functions that are [Function.Kept], and the sums. The graph must be complete.
func (g *CallGraph) Exports() *Exports {
	e := &Exports{Functions: map[string]*Summaries{}, Types: g.Declarations.Types}
	for _, f := range g.Functions {
		if f.Kept {
			e.Functions[f.Name] = f.node.summaries()
		}
	}
	for _, key := range slices.SortedFunc(maps.Keys(g.sums), SumKey.compare) {
		if key.Of.Package == "" {
			e.Sums = append(e.Sums, Sum{key, g.sums[key]})
		}
	}
	return e
}

// Over layers e, the exports of a test variant, over base, those of its package without tests: what e lacks is looked
// up in base. Either may be nil, and the result is not.
func (e *Exports) Over(base *Exports) *Exports {
	var both Exports
	if e != nil {
		both = *e
	}
	both.base = base
	return &both
}

// function returns the summaries of the function with that [Record.Name], or nil.
func (e *Exports) function(name string) *Summaries {
	if e == nil {
		return nil
	}
	if s := e.Functions[name]; s != nil {
		return s
	}
	return e.base.function(name)
}

// declarations returns the types of the package. A test variant has the same as its base.
func (e *Exports) declarations() Declarations {
	if e == nil {
		return Declarations{}
	}
	return Declarations{Types: e.Types}
}

// sum returns the encoded sum for key, or "" if there is none.
func (e *Exports) sum(key SumKey) string {
	if e == nil {
		return ""
	}
	i, found := slices.BinarySearchFunc(e.Sums, key, func(s Sum, key SumKey) int { return s.Key.compare(key) })
	if found {
		return e.Sums[i].Value
	}
	return e.base.sum(key)
}

// Hash writes all that other packages can read of e, in a fixed order.
func (e *Exports) Hash(w io.Writer) {
	if e == nil {
		return
	}
	var data []byte
	for _, name := range slices.Sorted(maps.Keys(e.Functions)) {
		if isExported(name) {
			data = e.Functions[name].appendTo(appendString(data, name))
		}
	}
	for _, sum := range e.Sums {
		if isExported(sum.Key.Of.Name) {
			data = appendString(data, encode(sum))
		}
	}
	_, _ = w.Write(appendString(data, encode(e.Types)))
	e.base.Hash(w)
}

func (s *Summaries) appendTo(data []byte) []byte {
	data = appendString(append(data, bit(s.IsStub)), encode(s.Effects))
	for _, text := range s.Values {
		data = appendString(data, text)
	}
	return data
}

// isExported reports whether the last part of a [Symbol.Name] is exported.
func isExported(name string) bool { return token.IsExported(name[strings.LastIndexByte(name, '.')+1:]) }

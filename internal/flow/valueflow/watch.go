package valueflow

import (
	"go/token"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file serves the watched form, which [Watched] returns: a [Func] with a [Watch] step for every expression, so
// that what is known can be shown in terms of the source.

// FuncAt returns the innermost watched form in fn that contains pos.
func FuncAt(fn *source.Func, pos token.Pos) *Func {
	funcs := Watched(fn)
	inner := funcs[0]
	for _, f := range funcs {
		if source.Contains(f.Node, pos) && f.Node.Pos() > inner.Node.Pos() {
			inner = f
		}
	}
	return inner
}

// Start returns the position of the first code in a block of a watched form,
// or in the blocks that follow it. Blocks are numbered alike in the plain form, so block may come from that.
func (f *Graph) Start(block int) token.Pos {
	for range f.Blocks {
		for _, v := range f.Blocks[block].Values {
			if v.Op == Watch && v.Pos.IsValid() {
				return v.Pos
			}
		}
		if len(f.Blocks[block].succs) == 0 {
			break
		}
		block = f.Blocks[block].succs[0]
	}
	return f.Node.End() - 1
}

// IsInMemory reports whether a [Watch] is of something that has just been loaded or stored.
func (v *Value) IsInMemory() bool { return v.detail == inMemory{} }

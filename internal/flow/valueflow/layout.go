package valueflow

import (
	"go/constant"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/monotone"
)

// This file lays out the blocks of a [Graph] before any is lowered. They are go/ssa's, with two changes: a block ends
// at a call that does not return, and a range over a function becomes a loop again. go/ssa has turned that into a call,
// whose closure is here called the loop body:
//
//	for x := range seq { … }   →   seq(func(x T) bool { …; return true })

// A segment is the part of a go/ssa block that becomes one [Block].
type segment struct {
	from     *ssa.BasicBlock
	instrs   []ssa.Instruction
	iterator *ssa.Call // if not nil, the call of an iterator, which runs at the start of the segment
}

// A layout is the flow graph of a function with its range-over-func bodies spliced in:
//
//	before → iterator ⇄ body
//	             ↓       ↓ (break, return, goto)
//	      iterator finishes → after
type layout struct {
	segments []segment                  // by the index of their Block
	first    map[*ssa.Function][]int    // for each go/ssa block, by its index, the Block of its first segment
	bound    map[*ssa.FreeVar]ssa.Value // what each free variable of a loop body is bound to
	stopping map[token.Pos]bool         // the calls that end their block, by opening parenthesis

	spareBlocks []Block // room for the next blocks, which saves an allocation for each
}

func isLoopBody(fn *ssa.Function) bool { return fn.Synthetic == "range-over-func yield" }

// loopBodyOf returns the closure of the loop body if instr calls the iterator of a range over a function, or nil.
func loopBodyOf(instr ssa.Instruction) *ssa.MakeClosure {
	if call, ok := instr.(*ssa.Call); ok && len(call.Call.Args) == 1 {
		if closure, ok := call.Call.Args[0].(*ssa.MakeClosure); ok && isLoopBody(closure.Fn.(*ssa.Function)) {
			return closure
		}
	}
	return nil
}

// stops reports whether instr is a call that does not return.
func (l *layout) stops(instr ssa.Instruction) bool {
	call, ok := instr.(*ssa.Call)
	return ok && l.stopping[call.Pos()]
}

// arrange makes the blocks and the flow graph of f from fn.
func (l *layout) arrange(f *Graph, fn *ssa.Function) {
	l.first = map[*ssa.Function][]int{}
	l.splice(f, fn, -1, -1) // fn is no loop body
	f.Flow = monotone.NewGraph(len(f.Blocks),
		func(n int) int { return len(f.Blocks[n].succs) },
		func(n, i int) int { return f.Blocks[n].succs[i] })
}

// add appends to f a block for the segment s.
func (l *layout) add(f *Graph, s segment) *Block {
	if len(l.spareBlocks) == 0 {
		l.spareBlocks = make([]Block, 2) // the head of a loop, and the block after it
	}
	block := &l.spareBlocks[0]
	block.Index = len(f.Blocks)
	l.spareBlocks = l.spareBlocks[1:]
	f.Blocks = append(f.Blocks, block)
	l.segments = append(l.segments, s)
	return block
}

// splice adds the blocks of fn to f. If fn is a loop body, again and done are the indexes of blocks: its return true
// goes to again, for another round, and its return false to done, after the loop. Otherwise both are -1.
func (l *layout) splice(f *Graph, fn *ssa.Function, again, done int) {
	first := make([]int, len(fn.Blocks))
	l.spareBlocks = make([]Block, len(first))
	l.segments = slices.Grow(l.segments, len(first))
	f.Blocks = slices.Grow(f.Blocks, len(first))
	for i, b := range fn.Blocks {
		first[i] = l.add(f, segment{from: b, instrs: b.Instrs}).Index
	}
	l.first[fn] = first
	for i, b := range fn.Blocks {
		current := f.Blocks[first[i]]
		// Split the block at each call of an iterator, and put the loop body between the halves.
		for at := 0; len(fn.AnonFuncs) > 0 && at < len(l.segments[current.Index].instrs); at++ {
			instrs := l.segments[current.Index].instrs
			closure := loopBodyOf(instrs[at])
			if closure == nil {
				continue
			}
			call := instrs[at].(*ssa.Call)
			body := closure.Fn.(*ssa.Function)
			l.segments[current.Index].instrs = instrs[:at]
			head := l.add(f, segment{from: b, iterator: call})
			after := l.add(f, segment{b, instrs[at+1:], call})
			if l.bound == nil {
				l.bound = map[*ssa.FreeVar]ssa.Value{}
			}
			for j, free := range body.FreeVars {
				l.bound[free] = closure.Bindings[j]
			}
			current.succs = []int{head.Index}
			head.succs = []int{len(f.Blocks), after.Index} // the body's entry is the next block to be added
			l.splice(f, body, head.Index, after.Index)
			current = after
			at = -1 // search the second half from its start
		}
		if at := slices.IndexFunc(l.segments[current.Index].instrs, l.stops); at >= 0 {
			l.segments[current.Index].instrs = l.segments[current.Index].instrs[:at+1]
			continue
		}
		current.succs = current.twoSuccs[:0]
		for _, next := range b.Succs {
			current.succs = append(current.succs, first[next.Index])
		}
		if ret, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok && again >= 0 {
			current.succs = []int{again}
			if more, ok := ret.Results[0].(*ssa.Const); ok && !constant.BoolVal(more.Value) {
				current.succs = []int{done}
			}
		}
	}
}

// resolve returns what v stands for if it is a variable that a loop body has captured.
func (l *layout) resolve(v ssa.Value) ssa.Value {
	for {
		free, ok := v.(*ssa.FreeVar)
		if !ok || l.bound[free] == nil {
			return v
		}
		v = l.bound[free]
	}
}

// blockOf returns the block that holds instr.
func (l *layout) blockOf(instr ssa.Instruction) int {
	first := l.first[instr.Parent()][instr.Block().Index]
	if len(l.first) > 1 && !slices.Contains(l.segments[first].instrs, instr) {
		for i, s := range l.segments {
			if s.from == instr.Block() && slices.Contains(s.instrs, instr) {
				return i
			}
		}
	}
	return first
}

// predecessorIndex returns the operand of a go/ssa phi that goes with e.
func (l *layout) predecessorIndex(e monotone.Edge) int {
	from, to := l.segments[e.From].from, l.segments[e.To].from
	i := slices.Index(to.Preds, from)
	if e.Index == 1 && from.Succs[0] == to {
		i += 1 + slices.Index(to.Preds[i+1:], from) // both edges of the branch lead to this block, so take the second
	}
	return i
}

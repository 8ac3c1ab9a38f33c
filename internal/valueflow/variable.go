package valueflow

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/monotone"
)

// A variable is storage that go/ssa left in memory: a local, something new, a
// captured variable or a global. It is private until its address escapes.
type variable struct {
	*usage
	shared    bool          // it is never private
	exposedIn monotone.Bits // the blocks that it may have escaped before
	escapedIn *Block        // the block being lowered, once it has escaped there
}

// A usage is what a function, with its loop bodies, does with an address.
type usage struct {
	loaded   bool
	stores   []*ssa.Store
	captures []*ssa.MakeClosure
	escapes  []ssa.Instruction // after these, unknown code may write it
	writers  []ssa.Instruction // calls and defers of closures that write it

	leaksAtExit bool // a deferred call gets its address
}

// usages caches them for all the functions of one declaration.
type usages map[ssa.Value]*usage

func (us usages) of(address ssa.Value) *usage {
	u := us[address]
	if u == nil {
		u = &usage{}
		us[address] = u
		us.follow(u, address)
	}
	return u
}

func (us usages) follow(u *usage, address ssa.Value) {
	for _, instr := range *address.Referrers() {
		switch instr := instr.(type) {
		case *ssa.DebugRef, *ssa.BinOp:
		case *ssa.UnOp:
			u.loaded = true
		case *ssa.FieldAddr:
			us.follow(u, instr)
		case *ssa.IndexAddr:
			us.follow(u, instr)
		case *ssa.Store:
			if instr.Val == address {
				u.escapes = append(u.escapes, instr)
			} else {
				u.stores = append(u.stores, instr)
			}
		case *ssa.Defer:
			// A deferred call holds the address, but cannot use it until the function returns.
			if _, own := address.(*ssa.Alloc); own && !isLoopBody(instr.Parent()) {
				u.writers, u.leaksAtExit = append(u.writers, instr), true
			} else {
				u.escapes = append(u.escapes, instr)
			}
		case *ssa.MakeClosure:
			us.capture(u, instr, address)
		default:
			u.escapes = append(u.escapes, instr)
		}
	}
}

func (us usages) capture(u *usage, closure *ssa.MakeClosure, address ssa.Value) {
	fn := closure.Fn.(*ssa.Function)
	if fn.Parent() == nil { // a method value
		u.escapes = append(u.escapes, closure)
		return
	}
	free := fn.FreeVars[slices.Index(closure.Bindings, address)]
	if isLoopBody(fn) {
		us.follow(u, free)
		return
	}
	u.captures = append(u.captures, closure)
	inner := us.of(free)
	switch calls, visible := callsOf(closure); {
	case inner.escapes == nil && inner.stores == nil && inner.writers == nil:
	case inner.escapes == nil && visible:
		u.writers = append(u.writers, calls...)
	default:
		u.escapes = append(u.escapes, closure)
	}
}

// callsOf returns the calls and defers of a closure, and whether it has no other use.
func callsOf(closure *ssa.MakeClosure) (calls []ssa.Instruction, visible bool) {
	for _, instr := range *closure.Referrers() {
		if _, ok := instr.(*ssa.DebugRef); ok {
			continue
		}
		call, ok := instr.(ssa.CallInstruction)
		_, concurrent := instr.(*ssa.Go)
		if !ok || concurrent || call.Common().Value != closure || slices.Contains(call.Common().Args, ssa.Value(closure)) {
			return nil, false
		}
		if _, deferred := instr.(*ssa.Defer); deferred && isLoopBody(instr.Parent()) {
			return nil, false
		}
		calls = append(calls, instr)
	}
	return calls, true
}

// origin follows a captured variable to its allocation, or returns nil.
// direct says that every closure on the way runs only when its maker calls it.
func origin(free *ssa.FreeVar) (alloc *ssa.Alloc, direct bool) {
	fn := free.Parent()
	for _, instr := range *fn.Referrers() {
		closure, ok := instr.(*ssa.MakeClosure)
		if !ok {
			continue
		}
		_, direct = callsOf(closure)
		switch outer := closure.Bindings[slices.Index(fn.FreeVars, free)].(type) {
		case *ssa.Alloc:
			return outer, direct
		case *ssa.FreeVar:
			alloc, further := origin(outer)
			return alloc, direct && further
		}
	}
	return nil, false
}

// isFinal reports whether alloc is written only before any closure captures it.
func (u *usage) isFinal(alloc *ssa.Alloc) bool {
	if u.escapes != nil || u.writers != nil || len(u.stores) > 8 {
		return false
	}
	instrs := alloc.Block().Instrs
	for _, store := range u.stores {
		if store.Block() != alloc.Block() {
			return false
		}
		at := slices.Index(instrs, ssa.Instruction(store))
		for _, instr := range instrs[slices.Index(instrs, ssa.Instruction(alloc)):at] {
			if _, ok := instr.(*ssa.MakeClosure); ok {
				return false
			}
		}
	}
	return true
}

// variableFor describes the storage at address, an Alloc, FreeVar or Global.
func (l *lowering) variableFor(address ssa.Value, home *Block) *variable {
	if _, ok := address.(*ssa.Global); ok {
		return &variable{usage: &usage{loaded: true}, shared: true}
	}
	v := &variable{usage: l.usages.of(address)}
	if free, ok := address.(*ssa.FreeVar); ok {
		alloc, direct := origin(free)
		v.shared = alloc == nil || !(direct && l.usages.of(alloc).escapes == nil && !l.usages.of(alloc).leaksAtExit || l.usages.of(alloc).isFinal(alloc))
	}
	if !v.loaded {
		v.shared = true // it could only be read through a pointer that has escaped
		return v
	}
	for _, instr := range v.escapes {
		l.escaping[instr] = append(l.escaping[instr], v)
		if v.exposedIn == nil {
			v.exposedIn = monotone.NewBits(len(l.f.Blocks))
		}
		for stack := []int{l.blockOf(instr)}; len(stack) > 0; {
			block := l.f.Blocks[stack[len(stack)-1]]
			stack = stack[:len(stack)-1]
			for _, next := range block.succs {
				// Going through the allocation again makes a new variable.
				if next != home.Index && !v.exposedIn.Has(next) {
					v.exposedIn.Add(next)
					stack = append(stack, next)
				}
			}
		}
		if _, ok := instr.(*ssa.Phi); ok {
			v.shared = true
		}
	}
	for _, instr := range v.writers {
		if _, deferred := instr.(*ssa.Defer); deferred {
			l.writtenAtExit = append(l.writtenAtExit, v)
		} else {
			l.writing[instr] = append(l.writing[instr], v)
		}
	}
	return v
}

// isPrivate reports whether v is a variable that nothing out of sight can write in the current block.
func (l *lowering) isPrivate(v *variable) bool {
	return v != nil && !v.shared && v.escapedIn != l.block && (v.exposedIn == nil || !v.exposedIn.Has(l.block.Index))
}

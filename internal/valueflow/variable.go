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
	loaded  bool
	stores  []*ssa.Store
	escapes []ssa.Instruction // after these, unknown code may write it
	writers []ssa.Instruction // calls and defers of closures that write it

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
	inner := us.of(free)
	u.loaded = u.loaded || inner.loaded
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

// origin follows a captured variable to its allocation, or returns nil. made
// is the outermost closure on the way, and direct says that each of them runs
// only when its maker calls it.
func origin(free *ssa.FreeVar) (alloc *ssa.Alloc, made *ssa.MakeClosure, direct bool) {
	fn := free.Parent()
	for _, instr := range *fn.Referrers() {
		closure, ok := instr.(*ssa.MakeClosure)
		if !ok {
			continue
		}
		_, direct = callsOf(closure)
		switch outer := closure.Bindings[slices.Index(fn.FreeVars, free)].(type) {
		case *ssa.Alloc:
			return outer, closure, direct
		case *ssa.FreeVar:
			alloc, made, further := origin(outer)
			return alloc, made, direct && further
		}
	}
	return nil, nil, false
}

// isFinal reports whether nothing writes a captured variable once its closure has been made.
func (us usages) isFinal(free *ssa.FreeVar) bool {
	alloc, made, _ := origin(free)
	if alloc == nil {
		return false
	}
	u := us.of(alloc)
	if u.escapes != nil || u.writers != nil || slices.ContainsFunc(u.stores, func(s *ssa.Store) bool { return s.Parent() != alloc.Parent() }) {
		return false
	}
	// A store before the allocation in its block would be to an older variable, which SSA cannot name.
	home, later := made.Block(), map[*ssa.BasicBlock]bool{}
	if slices.ContainsFunc(u.stores, func(s *ssa.Store) bool { return s.Block() != alloc.Block() }) {
		for stack := slices.Clone(home.Succs); len(stack) > 0; {
			block := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; !later[block] && block != alloc.Block() {
				later[block], stack = true, append(stack, block.Succs...)
			}
		}
	}
	return !slices.ContainsFunc(u.stores, func(s *ssa.Store) bool {
		return later[s.Block()] || s.Block() == home && slices.Index(home.Instrs, ssa.Instruction(s)) > slices.Index(home.Instrs, ssa.Instruction(made))
	})
}

// variableFor describes the storage at address, an Alloc, FreeVar or Global.
func (l *lowering) variableFor(address ssa.Value, home *Block) *variable {
	if _, ok := address.(*ssa.Global); ok {
		return &variable{usage: &usage{loaded: true}, shared: true}
	}
	v := &variable{usage: l.usages.of(address)}
	if free, ok := address.(*ssa.FreeVar); ok {
		alloc, _, direct := origin(free)
		v.shared = alloc == nil || !(direct && l.usages.of(alloc).escapes == nil && !l.usages.of(alloc).leaksAtExit || l.usages.isFinal(free))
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

package valueflow

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/sharing"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file decides, for each variable that lives in memory, where it is private: no unknown code has its address yet,
// so a call cannot change it. It also finds the captured variables that are final: never written once the closure is
// made.

// A variable is storage that go/ssa left in memory: a local, something new, a
// captured variable or a global. It is private until its address escapes.
type variable struct {
	*usage
	declared  token.Pos     // the position of its declaration, by which package sharing names it
	global    string        // its name, if it is a global
	shared    bool          // it is never private
	exposedIn monotone.Bits // the blocks on whose entry it may have escaped
	escapedIn *Block        // the block being lowered, once it has escaped there
}

// A usage is where a function, with its loop bodies, uses an address.
type usage struct {
	loaded  bool              // the function may read it
	stores  []*ssa.Store      // the stores that it, or the address of a part, is an operand of
	escapes []ssa.Instruction // after these, unknown code may write it
}

// usageOf returns the usage of address, which it computes once.
func (d *declaration) usageOf(address ssa.Value) *usage {
	u := d.usages[address]
	if u == nil {
		u = &usage{}
		d.usages[address] = u
		d.follow(u, address)
	}
	return u
}

// follow adds the uses of address to u. Every use counts as an escape unless it is known to be harmless.
func (d *declaration) follow(u *usage, address ssa.Value) {
	for _, instr := range *address.Referrers() {
		escapes := false
		switch instr := instr.(type) {
		case *ssa.DebugRef, *ssa.BinOp:
		case *ssa.UnOp:
			u.loaded = true
		case *ssa.FieldAddr:
			d.follow(u, instr)
		case *ssa.IndexAddr:
			d.follow(u, instr)
		case *ssa.Store:
			u.stores = append(u.stores, instr)
			escapes = instr.Val == address
		case *ssa.Defer:
			// In defer f(&x), nothing can use the address before the function ends, if x is its own and is deferred
			// once.
			_, own := address.(*ssa.Alloc)
			escapes = !own || !d.sharing.DefersOnce(instr.Pos())
		case *ssa.MakeClosure:
			escapes = d.capture(u, instr, address)
		default:
			_, isMap := address.(*ssa.MakeMap)
			escapes = !isMap || !onlyReads(instr, address) // a new map is followed too; see empty.go
			u.loaded = u.loaded || !escapes
		}
		if escapes {
			u.escapes = append(u.escapes, instr)
		}
	}
}

// capture follows address into a closure, and reports whether it escapes there.
func (d *declaration) capture(u *usage, closure *ssa.MakeClosure, address ssa.Value) bool {
	fn := closure.Fn.(*ssa.Function)
	//mfplint:ignore boundspath the closure refers to address, and can do so only by a binding
	free := fn.FreeVars[slices.Index(closure.Bindings, address)]
	if isLoopBody(fn) {
		d.follow(u, free)
		return false
	}
	lit := d.literalOf(fn)
	if lit == nil { // a method value
		return true
	}
	u.loaded = u.loaded || d.usageOf(free).loaded
	use := lit.Use(free.Pos())
	return use == sharing.Leaks || use == sharing.Writes && lit.Timing == sharing.Anytime
}

func (d *declaration) literalOf(fn *ssa.Function) *sharing.Literal {
	lit, _ := fn.Syntax().(*ast.FuncLit)
	return d.sharing.Literal(lit)
}

// origin follows a captured variable outwards to its allocation, and returns that with the outermost closure on the
// way. It returns nil if there is no allocation to be found.
func origin(free *ssa.FreeVar) (alloc *ssa.Alloc, made *ssa.MakeClosure) {
	fn := free.Parent()
	for _, instr := range *fn.Referrers() {
		if closure, ok := instr.(*ssa.MakeClosure); ok {
			//mfplint:ignore boundspath a free variable is among those of its parent
			switch outer := closure.Bindings[slices.Index(fn.FreeVars, free)].(type) {
			case *ssa.Alloc:
				return outer, closure
			case *ssa.FreeVar:
				return origin(outer)
			}
		}
	}
	return nil, nil
}

// isFinal reports whether nothing writes a captured variable once its closure has been made.
func (d *declaration) isFinal(free *ssa.FreeVar) bool {
	alloc, made := origin(free)
	if alloc == nil || !d.sharing.IsPrivate(free.Pos()) {
		return false
	}
	u := d.usageOf(alloc)
	if slices.ContainsFunc(u.stores, func(s *ssa.Store) bool { return s.Parent() != alloc.Parent() }) {
		return false
	}
	// A store before the allocation in its block would be to an older variable, which SSA cannot name.
	home := made.Block()
	later := map[*ssa.BasicBlock]bool{} // the blocks that can follow the closure without a new allocation
	if slices.ContainsFunc(u.stores, func(s *ssa.Store) bool { return s.Block() != alloc.Block() }) {
		for stack := slices.Clone(home.Succs); len(stack) > 0; {
			block := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if !later[block] && block != alloc.Block() {
				later[block] = true
				stack = append(stack, block.Succs...)
			}
		}
	}
	madeAt := slices.Index(home.Instrs, ssa.Instruction(made))
	return !slices.ContainsFunc(u.stores, func(s *ssa.Store) bool {
		if s.Block() == home && slices.Index(home.Instrs, ssa.Instruction(s)) > madeAt {
			return true
		}
		return later[s.Block()]
	})
}

// variableFor describes the storage at address, an Alloc, FreeVar, Global or MakeMap. home is the block that makes it.
func (l *lowering) variableFor(address ssa.Value, home *Block) *variable {
	if global, ok := address.(*ssa.Global); ok {
		return &variable{usage: &usage{loaded: true}, global: global.Name(), shared: true}
	}
	v := &variable{usage: l.usageOf(address), declared: address.Pos()}
	if free, ok := address.(*ssa.FreeVar); ok {
		v.shared = !l.sharing.IsPrivateIn(l.literalOf(free.Parent()), free.Pos()) && !l.isFinal(free)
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
		if _, ok := instr.(*ssa.Phi); ok { // the address gets a second name, by which stores are not followed
			v.shared = true
		}
	}
	return v
}

// isPrivate reports whether v, which may be nil, is a variable that no unknown code can write at this point.
func (l *lowering) isPrivate(v *variable) bool {
	if v == nil || v.shared {
		return false
	}
	escapedBefore := v.exposedIn != nil && v.exposedIn.Has(l.block.Index)
	return !escapedBefore && v.escapedIn != l.block
}

package varflow

import (
	"go/types"

	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/monotone"
)

// This file runs once all the graphs of a function are built. It decides which writes are shared: a closure, or the
// holder of a pointer, may read the value, so the write is not dead even if its own graph never reads it.

// observers records what all the graphs of a function together do with one captured variable.
//
// A read observes if it can see a value that another graph wrote. A read that follows a write with no call or
// synchronisation in between cannot. This tells closures that merely reuse an outer err from closures that share it:
//
//	func() { err = f(); check(err) } // reuses err: the read can see only the write beside it
//	func() { check(err) }            // observes err
type observers struct {
	addressed, addressedInClosure      bool // its address is taken: in any graph; in a graph that captures it
	observedInOwner, observedInClosure bool // a read observes it: in the declaring graph; in a capturing graph
	reassigned                         bool // it is written after its declaration
}

// findSharedWrites decides what each escape lets other code do, and which writes that code may see.
func (d *declaration) findSharedWrites() {
	shared := map[*types.Var]*observers{}
	for _, g := range d.graphs {
		for _, v := range g.Vars {
			if v.Captured && shared[v.Obj] == nil {
				shared[v.Obj] = &observers{}
			}
		}
	}
	for _, g := range d.graphs {
		involved := false
		for _, v := range g.Vars {
			v.observers = shared[v.Obj]
			involved = involved || v.observers != nil
		}
		if involved {
			g.findObservers()
		}
	}
	for _, g := range d.graphs {
		g.markSharedWrites()
	}
}

// findObservers adds what g does with each shared variable to its observers.
func (g *Graph) findObservers() {
	everything := monotone.Span{To: len(g.Vars)}
	// Find the variables that, on every path, have been replaced since the last call.
	justWritten := monotone.MFP(&monotone.Problem[monotone.Bits]{
		Graph:    g.Flow,
		Lattice:  monotone.Must{Size: len(g.Vars)},
		Boundary: monotone.NewBits(len(g.Vars)),
		Steps:    g.Steps,
		Transfer: monotone.GenKill(func(block, step int) (e monotone.Effect) {
			switch op := g.Op(block, step); {
			case op.Kind == Call:
				e.Kill = everything
			case op.Replaces() && op.Assign.Cause != Inherited:
				e.Gen = monotone.Only(op.Place.Var.Index)
			}
			return e
		}),
	})
	for _, block := range g.Blocks {
		// written holds the variables that have just been replaced. It is nil in a block that is not reached.
		note := func(step int, written monotone.Bits) {
			op := &block.Ops[step]
			if op.Place == nil || op.Place.Var.observers == nil {
				return
			}
			v, s := op.Place.Var, op.Place.Var.observers
			switch {
			case op.Kind == Escape && op.Observes:
				s.addressed = true
				s.addressedInClosure = s.addressedInClosure || v.Captured
			case op.Kind == Write && !op.Assign.Declares && op.Assign.Cause != Inherited:
				s.reassigned = true
			case op.Kind == Write && op.Assign.From != nil && source.IsLoop(op.Assign.Stmt):
				s.reassigned = true // a range declares it, but before Go 1.22 all rounds write one variable
			case op.Kind != Read || written != nil && written.Has(v.Index): // it observes nothing
			case v.Captured:
				s.observedInClosure = true
			default:
				s.observedInOwner = true
			}
		}
		justWritten.Replay(block.Index, note, nil)
		if !justWritten.Reached(block.Index) {
			for step := range block.Ops {
				note(step, nil)
			}
		}
	}
}

// markSharedWrites sets Exposed and Volatile on the variables of g, Observes on its escapes, and Shared on its writes.
func (g *Graph) markSharedWrites() {
	escapes := false
	visible := monotone.NewBits(g.Places) // the places that other code may read, on entry
	for _, v := range g.Vars {
		v.Exposed = v.Captured || v.escapes
		escapes = escapes || v.Exposed
		if s := v.observers; v.Captured {
			v.Volatile = s.reassigned || s.addressed
			if s.addressed || s.observedInOwner || s.observedInClosure {
				visible.AddSpan(v.Span)
			}
		}
	}
	if !escapes {
		return
	}
	for _, block := range g.Blocks {
		for i := range block.Ops {
			if op := &block.Ops[i]; op.Kind == Escape {
				v := op.Place.Var
				op.Observes = op.Observes || v.observers.observedInClosure || v.observers.addressedInClosure
				v.Volatile = v.Volatile || op.Mutates
			}
		}
	}
	// Find the places that, on some path, other code has been enabled to read.
	escaped := monotone.MFP(&monotone.Problem[monotone.Bits]{
		Graph: g.Flow, Lattice: monotone.May{Size: g.Places}, Boundary: visible, Steps: g.Steps,
		Transfer: monotone.GenKill(func(block, step int) (e monotone.Effect) {
			switch op := g.Op(block, step); {
			case op.Kind == Declare:
				e.Kill = op.Place.Span
			case op.Kind == Escape && op.Observes:
				e.Gen = op.Place.Span
			}
			return e
		}),
	})
	for _, block := range g.Blocks {
		escaped.Replay(block.Index, func(step int, visible monotone.Bits) {
			if op := &block.Ops[step]; op.Kind == Write {
				op.Assign.Shared = visible.HasAny(op.Place.Span)
			}
		}, nil)
	}
}

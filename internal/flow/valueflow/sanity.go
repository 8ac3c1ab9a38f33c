package valueflow

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Validate checks each value against the table of operations, and that its operands are defined before it.
func (f *Graph) Validate() error {
	var errs []error
	fail := func(v *Value, problem string) {
		errs = append(errs, fmt.Errorf("%s: %s %s", f.Source.Pkg.Fset.Position(v.Pos), v.Op, problem))
	}
	for _, v := range f.Values {
		operation := operations[v.Op]
		if v.detail != nil && reflect.TypeOf(v.detail) != reflect.TypeOf(operation.detail) {
			fail(v, fmt.Sprintf("has a detail of type %T", v.detail))
		}
		if !operation.allows(v.Args) {
			fail(v, "does not have the operands "+operation.operands)
		}
	}
	for _, index := range f.Flow.Order() {
		block := f.Blocks[index]
		for _, phi := range block.Phis {
			if len(phi.Args) != len(f.Flow.In(index)) {
				fail(phi, "does not have one operand for each edge")
			}
		}
		for i, v := range block.Values {
			if !v.Op.IsStep() || v.Block != block {
				fail(v, "is not a step of its block")
			}
			if slices.ContainsFunc(v.Args, func(arg *Value) bool { return !f.precedes(arg, block, i) }) {
				fail(v, "comes before its operand")
			}
		}
	}
	return errors.Join(errs...)
}

// allows reports whether args fit o.operands, in which a name in brackets is optional and "…" is any number.
func (o operation) allows(args []*Value) bool {
	if o.operands == "…" {
		return !slices.Contains(args, nil)
	}
	names := strings.Fields(o.operands)
	for i, name := range names {
		if missing := i >= len(args) || args[i] == nil; missing && !strings.HasPrefix(name, "[") {
			return false
		}
	}
	return len(args) <= len(names)
}

// precedes reports whether v has its value by the given step of block.
func (f *Graph) precedes(v *Value, block *Block, step int) bool {
	switch {
	case v == nil || !v.Op.IsStep() && v.Op != Phi:
		return true
	case v.Block == block:
		return !slices.Contains(block.Values[step:], v)
	}
	return f.Dominates(v.Block, block)
}

package valueflow

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file describes the operands of the events in a [Trace].

// operands returns the [Operand] for each value. It looks through a conversion to an interface.
func (l *lowering) operands(values ...ssa.Value) []Operand {
	operands := make([]Operand, len(values))
	for i, x := range values {
		o := Operand{Type: x.Type()}
		if change, ok := x.(*ssa.ChangeInterface); ok {
			x = change.X
		} else if box, ok := x.(*ssa.MakeInterface); ok {
			x = box.X
			o.Boxed = true
		}
		o.Value = l.value(x)
		o.Inner = x.Type()
		o.Place = l.placeOf(x)
		o.Whole = o.Place.Root
		if o.Whole == nil || o.Place.Path == "" {
			o.Whole = o.Value
		}
		operands[i] = o
	}
	return operands
}

// placeOf returns the place that x is, points to or was loaded from.
func (l *lowering) placeOf(x ssa.Value) Place {
	field := func(of ssa.Value, index int) Place {
		p := l.placeOf(of)
		if fields := structOf(of.Type()); fields != nil {
			p.Path = p.Path + "." + fields.Field(index).Name()
			p.Owner = ""
			if name := source.TypeName(of.Type()); name != nil {
				p.Owner = name.Name()
			}
			return p
		}
		return Place{Root: l.value(x)}
	}
	switch x := l.resolve(x).(type) {
	case *ssa.Global:
		return Place{Global: x.Object().Pkg().Path() + "." + x.Name()}
	case *ssa.FieldAddr:
		return field(x.X, x.Field)
	case *ssa.Field:
		return field(x.X, x.Field)
	case *ssa.UnOp:
		if free, ok := l.resolve(x.X).(*ssa.FreeVar); ok && l.tracing.final[free] != nil {
			// A captured variable that no longer changes is a root itself, like a parameter.
			return Place{Root: l.tracing.final[free]}
		}
		// A value that is loaded from a field, global or captured variable has the place of that storage.
		switch l.resolve(x.X).(type) {
		case *ssa.FieldAddr, *ssa.Global, *ssa.FreeVar:
			if x.Op == token.MUL {
				return l.placeOf(x.X)
			}
		}
	}
	return Place{Root: l.value(x)}
}

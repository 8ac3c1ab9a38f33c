package valueflow

import (
	"cmp"
	"go/types"
	"strconv"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Class is what the passes need to know of a type.
type Class uint8

const (
	Other Class = iota // including type parameters with unlike types, and numbers whose types differ between builds
	Bool
	Integer
	Float
	String
	SliceClass
	Reference // pointer, map, channel or function
	Interface
)

// A Shape describes the type of a value.
type Shape struct {
	Class    Class
	Bits     uint8 // of a number; 0 for int, uint and uintptr
	Unsigned bool
	Least    uint8 // for a type parameter whose integer types differ in width, the narrowest; Bits is then the widest
}

// Nilable reports whether values of this shape can be compared with nil. Those classes are the last in the list.
func (s Shape) Nilable() bool { return s.Class >= SliceClass }

// IsPointerLike reports whether values of this shape are references or interfaces, which unlike slices have operations
// that fail only on nil.
func (s Shape) IsPointerLike() bool { return s.Class == Reference || s.Class == Interface }

// IsNumber reports whether values of this shape are integers or floats.
func (s Shape) IsNumber() bool { return s.Class == Integer || s.Class == Float }

var basicShapes = [...]Shape{
	types.Bool: {Class: Bool}, types.String: {Class: String}, types.UnsafePointer: {Class: Reference},
	types.Int:         {Class: Integer},
	types.Int8:        {Class: Integer, Bits: 8},
	types.Int16:       {Class: Integer, Bits: 16},
	types.Int32:       {Class: Integer, Bits: 32},
	types.Int64:       {Class: Integer, Bits: 64},
	types.Uint:        {Class: Integer, Unsigned: true},
	types.Uint8:       {Class: Integer, Bits: 8, Unsigned: true},
	types.Uint16:      {Class: Integer, Bits: 16, Unsigned: true},
	types.Uint32:      {Class: Integer, Bits: 32, Unsigned: true},
	types.Uint64:      {Class: Integer, Bits: 64, Unsigned: true},
	types.Uintptr:     {Class: Integer, Unsigned: true},
	types.Float32:     {Class: Float, Bits: 32},
	types.Float64:     {Class: Float, Bits: 64},
	types.UntypedBool: {Class: Bool}, types.UntypedString: {Class: String},
	types.UntypedInt:   {Class: Integer},
	types.UntypedRune:  {Class: Integer, Bits: 32},
	types.UntypedFloat: {Class: Float, Bits: 64}, types.UntypedNil: {Class: Reference},
}

// ShapeOf classifies t.
func ShapeOf(t types.Type) Shape {
	switch under := t.Underlying().(type) {
	case *types.Basic:
		return basicShapes[under.Kind()]
	case *types.Slice:
		return Shape{Class: SliceClass}
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return Shape{Class: Reference}
	case *types.Interface:
		if !source.IsTypeParam(t) {
			return Shape{Class: Interface}
		}
		return commonShape(source.TypeTerms(t))
	}
	return Shape{}
}

// commonShape returns the shape of a type parameter with the given terms. Its class is Other unless they have one
// underlying type, or are integers of one signedness.
func commonShape(terms []types.Type) Shape {
	if len(terms) == 0 {
		return Shape{}
	}
	common := ShapeOf(terms[0])
	for _, term := range terms[1:] {
		shape := ShapeOf(term)
		areIntegers := shape.Class == Integer && common.Class == Integer && shape.Unsigned == common.Unsigned
		switch {
		case types.Identical(term.Underlying(), terms[0].Underlying()):
		case areIntegers:
			// An int, whose Bits is 0, may have as few as 32 bits and as many as 64.
			common.Least = min(cmp.Or(common.Least, common.Bits, 32), cmp.Or(shape.Bits, 32))
			common.Bits = max(cmp.Or(common.Bits, 64), cmp.Or(shape.Bits, 64))
		default:
			return Shape{}
		}
	}
	return common
}

func (s Shape) String() string {
	name := [...]string{"other", "bool", "int", "float", "string", "slice", "reference", "interface"}[s.Class]
	if s.Unsigned {
		name = "u" + name
	}
	if s.Bits != 0 {
		name += strconv.Itoa(int(s.Bits))
	}
	return name
}

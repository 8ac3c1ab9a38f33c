package valueflow

import (
	"go/types"
	"strconv"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A Class is what the passes need to know of a type.
type Class uint8

const (
	Other Class = iota // including type parameters, and integer types that differ between builds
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
}

// Nilable reports whether values of this shape can be compared with nil.
func (s Shape) Nilable() bool { return s.Class >= SliceClass }

// IsNumber reports whether they are integers or floats.
func (s Shape) IsNumber() bool { return s.Class == Integer || s.Class == Float }

var basicShapes = [...]Shape{
	types.Bool: {Class: Bool}, types.String: {Class: String}, types.UnsafePointer: {Class: Reference},
	types.Int: {Integer, 0, false}, types.Int8: {Integer, 8, false}, types.Int16: {Integer, 16, false},
	types.Int32: {Integer, 32, false}, types.Int64: {Integer, 64, false},
	types.Uint: {Integer, 0, true}, types.Uint8: {Integer, 8, true}, types.Uint16: {Integer, 16, true},
	types.Uint32: {Integer, 32, true}, types.Uint64: {Integer, 64, true}, types.Uintptr: {Integer, 0, true},
	types.Float32: {Float, 32, false}, types.Float64: {Float, 64, false},
	types.UntypedBool: {Class: Bool}, types.UntypedString: {Class: String}, types.UntypedInt: {Integer, 0, false},
	types.UntypedRune: {Integer, 32, false}, types.UntypedFloat: {Float, 64, false}, types.UntypedNil: {Class: Reference},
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
	}
	return Shape{}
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

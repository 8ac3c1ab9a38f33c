package generate

import (
	"slices"
	"strings"
)

// This file describes the types that random programs use: their constants, their parts, and what Go allows on them. The
// named ones, such as S and Bag, are declared in package world. In each list, a repeated entry is drawn more often.

// A type is represented by its source text. These are the function types.
const (
	action   = "func()"
	supplier = "func() int"
	iterator = "func(func(int) bool)"
)

const (
	// typeParameters and localType are the type parameters of a generic function, and a type that it declares.
	typeParameters = "[TInt ~int8 | ~int64, TRow ~[3]int, TGrid ~[2]TRow, TList ~[]int, " +
		"TMap ~map[int]int, TSet ~map[any]int, TLong ~int8 | ~int64, TByte ~uint8 | ~uint64, " +
		"TWord ~uint8 | ~uint32, TPtr ~*int, TFunc ~func() int]"
	localType = "type Local struct {\nBox[TInt]\nA int\n}\n"

	// TypeArguments instantiates a generic function. Of the integers of each sign, one is narrow and one wide.
	TypeArguments = "[int8, Row, [2]Row, []int, map[int]int, map[any]int, int64, uint8, uint32, *int, func() int]"
)

var (
	plainTypes = []string{
		"int", "int8", "uint8", "int32", "uint32", "int64", "uint64", "uint", "Count", "bool", "string", "string",
		"float64", "error", "any", "any", "*int", "*S", "*S", "S", "S", "[3]int", "[]int", "[]int", "map[int]int",
	}
	nestedTypes = []string{
		"S", "*S", "[]int", "Bag", "*Bag", "Both", "Stepper", "*[3]int", "[2][3]int", "[2][]int", "[][]int", "[]S",
		"map[any]int", "map[int]S", "map[int]S", "map[int]S", "map[int]Bag", "map[int]Bag", "map[int][3]int",
		"map[int][3]int", "map[int][]int", "map[int]*S", "map[int]map[int]int",
	}
	funcTypes       = []string{action, supplier, iterator}
	genericTypes    = []string{"TInt", "TRow", "TGrid", "TGrid", "TList", "TMap", "TSet", "Local", "any"}
	genericIntegers = []string{"TInt", "TLong", "TByte", "TWord"}

	// cores maps each type parameter that stands for a container to its core type.
	cores = map[string]string{
		"TRow": "[3]int", "TGrid": "[2]TRow", "TList": "[]int", "TMap": "map[int]int", "TSet": "map[any]int",
	}
)

// core returns the core type of a type parameter that stands for a container, and any other type unchanged.
func core(t string) string {
	if c, ok := cores[t]; ok {
		return c
	}
	return t
}

func isInteger(t string) bool {
	return strings.HasPrefix(strings.TrimPrefix(t, "u"), "int") || t == "Count" || slices.Contains(genericIntegers, t)
}

func isOrdered(t string) bool { return isInteger(t) || t == "string" || t == "float64" }
func isSlice(t string) bool   { return strings.HasPrefix(core(t), "[]") }
func isArray(t string) bool   { return strings.HasPrefix(core(t), "[") && !isSlice(t) }
func isMap(t string) bool     { return strings.HasPrefix(core(t), "map[") }
func isPointer(t string) bool { return strings.HasPrefix(t, "*") }
func isFunc(t string) bool    { return strings.HasPrefix(t, "func") }
func isStruct(t string) bool  { return slices.Contains([]string{"S", "Bag", "Both", "Local"}, t) }
func hasLength(t string) bool { return isSlice(t) || isMap(t) || t == "string" }
func hasNil(t string) bool {
	isAggregate := isArray(t) || isStruct(t)
	isBasic := isOrdered(t) || t == "bool"
	return !isAggregate && !isBasic
}

// isComparable reports whether == compiles for two values of type t. A Bag holds a slice.
func isComparable(t string) bool {
	if isArray(t) {
		return isComparable(element(t))
	}
	isReference := isSlice(t) || isMap(t) || isFunc(t)
	return !isReference && t != "Bag"
}

// element returns what an array, slice or map holds.
func element(t string) string {
	_, elem, _ := strings.Cut(core(t), "]")
	return elem
}

// keyType returns the type of the indexes or keys of the container t.
func keyType(t string) string {
	if strings.HasPrefix(core(t), "map[any]") {
		return "any"
	}
	return "int"
}

// constants lists, by type, the constant expressions to draw from. Many are at the edge of their type.
var constants = map[string][]string{
	"int":     {"-1", "4", "7"},
	"int8":    {"127", "-128", "-1"},
	"uint8":   {"255", "128"},
	"int32":   {"1<<31 - 1", "-1 << 31", "-1"},
	"uint32":  {"1<<32 - 1"},
	"int64":   {"1<<63 - 1", "-1 << 63", "-1"},
	"uint64":  {"1<<64 - 1"},
	"uint":    {"1<<32 - 1"},
	"Count":   {"-1"},
	"TInt":    {"127", "-128", "-1"},
	"TLong":   {"127", "-128", "-1"},
	"TByte":   {"255", "128"},
	"TWord":   {"255", "128"},
	"bool":    {"true", "false"},
	"string":  {`""`, `"a"`, `"ab"`},
	"float64": {"0.0", "1.0", "0.1", "-2.5", "1 << 64"},
	"error":   {"nil", "nil", "Fault(1)"},
	"any":     {"nil", "1", `"a"`, "Fault(0)"},
}

// inputs maps a type to the call or method value with which the world supplies a value of that type.
var inputs = map[string]string{
	"bool":        "w.Bool()",
	"string":      "w.String()",
	"float64":     "w.Float()",
	"error":       "w.Err()",
	"any":         "w.Any()",
	"*int":        "w.Pointer()",
	"*S":          "w.Struct()",
	"[]int":       "w.Slice()",
	"map[int]int": "w.Map()",
	action:        "w.Poke",
	supplier:      "w.Stir",
	iterator:      "w.Seq",
}

// An access says how a part is reached from its whole.
type access int

const (
	inside   access = iota // it is a piece of the same variable
	indirect               // through a pointer or slice
	mapEntry               // through a map
)

// A part is one step from a value to a place. Its format takes the whole, and then the index if there is one.
type part struct {
	format, typ string
	access      access
}

// fields lists the parts of each struct type.
var fields = map[string][]part{
	"S": {
		{"%s.A", "int", inside}, {"%s.A", "int", inside}, {"%s.B", "int", inside}, {"%s.In.A", "int", inside},
		{"%s.Ok", "bool", inside}, {"%s.Err", "error", inside}, {"%s.Next", "*S", inside},
	},
	"Bag": {{"%s.N", "int", inside}, {"%s.List", "[]int", inside}, {"%s.Row", "[3]int", inside}},
	"Both": {
		{"%s.A", "int", inside}, {"%s.Ok", "bool", inside}, {"%s.S", "S", inside},
		{"%s.N", "int", indirect}, {"%s.List", "[]int", indirect}, {"%s.Bag", "*Bag", inside},
	},
	"Local": {{"%s.A", "int", inside}, {"%s.Value", "TInt", inside}, {"%s.Box.Value", "TInt", inside}},
}

// partsOf returns the parts that one step leads to from a value of type t.
func partsOf(t string) []part {
	switch {
	case isPointer(t):
		parts := []part{{"(*%s)", t[1:], indirect}}
		for _, p := range partsOf(t[1:]) {
			parts = append(parts, part{p.format, p.typ, indirect})
		}
		return parts
	case isArray(t):
		return []part{{"%s[%s]", element(t), inside}}
	case isSlice(t):
		return []part{{"%s[%s]", element(t), indirect}}
	case isMap(t):
		return []part{{"%s[%s]", element(t), mapEntry}}
	}
	return fields[t]
}

// reaches reports whether at most the given number of steps lead from one type to the other.
func reaches(from, to string, steps int) bool {
	if from == to || steps == 0 {
		return from == to
	}
	return slices.ContainsFunc(partsOf(from), func(p part) bool { return reaches(p.typ, to, steps-1) })
}

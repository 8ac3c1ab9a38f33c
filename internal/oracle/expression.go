package oracle

import (
	"fmt"
	"slices"
	"strings"
)

var allTypes = []string{
	"int", "int8", "uint8", "int32", "uint32", "int64", "uint64", "uint", "bool", "string", "float64",
	"error", "any", "*int", "*S", "*S", "S", "S", "[3]int", "[]int", "[]int", "map[int]int",
}

func isInteger(t string) bool { return strings.HasPrefix(strings.TrimPrefix(t, "u"), "int") }

var constants = map[string][]string{
	"int": {"-1", "4", "7"}, "int8": {"127", "-128", "-1"}, "uint8": {"255", "128"}, "int32": {"1<<31 - 1", "-1 << 31", "-1"},
	"uint32": {"1<<32 - 1"}, "int64": {"1<<63 - 1", "-1 << 63", "-1"}, "uint64": {"1<<64 - 1"}, "uint": {"1<<32 - 1"},
	"bool": {"true", "false"}, "string": {`""`, `"a"`, `"ab"`}, "float64": {"0.0", "1.0", "0.1", "-2.5"},
	"error": {"nil", "nil", "Fault(1)"}, "any": {"nil", "1", `"a"`, "Fault(0)"}, "*int": {"nil", "new(int)"},
	"*S": {"nil", "&S{}", "&S{A: 1}"}, "S": {"(S{})", "(S{A: 1, Ok: true})"}, "[3]int": {"([3]int{})", "([3]int{1, 2, 3})"},
	"[]int": {"nil", "[]int{1, 2}", "make([]int, 3)", "make([]int, 0, 4)"}, "map[int]int": {"nil", "map[int]int{}", "map[int]int{1: 2}"},
}

var inputs = map[string]string{
	"bool": "w.Bool()", "string": "w.String()", "float64": "w.Float()", "error": "w.Err()", "any": "w.Any()", "*int": "w.Pointer()",
	"*S": "w.Struct()", "S": "(S{B: int(w.Int())})", "[3]int": "([3]int{int(w.Int())})", "[]int": "w.Slice()", "map[int]int": "w.Map()",
}

// variableOf returns a variable of type t that is in scope, or "".
func (g *generator) variableOf(t string) string {
	matching := slices.DeleteFunc(slices.Clone(g.scope), func(v variable) bool { return v.typ != t })
	if len(matching) == 0 {
		return ""
	}
	return matching[g.IntN(len(matching))].name
}

// parts says how to get from a variable of one type to a place of another.
var parts = map[string][]variable{
	"int": {
		{"%s.A", "S"}, {"%s.In.A", "S"}, {"%s.A", "*S"}, {"%s.B", "*S"}, {"%s.In.A", "*S"}, {"%s.Next.A", "*S"}, {"*%s", "*int"},
		{"%s[0]", "[3]int"}, {"%s[1]", "[3]int"}, {"%s[n&1]", "[3]int"}, {"%s[0]", "[]int"}, {"%s[n]", "[]int"},
	},
	"bool":  {{"%s.Ok", "S"}, {"%s.Ok", "*S"}},
	"error": {{"%s.Err", "S"}, {"%s.Err", "*S"}},
	"*S":    {{"%s.Next", "S"}, {"%s.Next", "*S"}},
	"S":     {{"(*%s)", "*S"}},
}

// addressable returns a variable of type t, or a part of another variable, or "".
func (g *generator) addressable(t string) string {
	for range min(len(parts[t]), 3) {
		part := parts[t][g.IntN(len(parts[t]))]
		if whole := g.variableOf(part.typ); whole != "" && g.IntN(3) > 0 {
			return fmt.Sprintf(part.name, whole)
		}
	}
	if t == "int" && g.IntN(12) == 0 {
		return "Global"
	}
	return g.variableOf(t)
}

// place is like addressable, but may be a map entry.
func (g *generator) place(t string) string {
	if m := g.variableOf("map[int]int"); t == "int" && m != "" && g.IntN(3) == 0 {
		return m + g.pick("[0]", "[1]", "[n]")
	}
	return g.addressable(t)
}

// expr returns an expression that can be assigned to type t.
func (g *generator) expr(t string, depth int) string {
	switch {
	case g.IntN(5) > 1:
		return g.varying(t, depth)
	case isInteger(t) && g.IntN(4) > 0:
		return fmt.Sprint(g.IntN(4))
	}
	return g.pick(constants[t]...)
}

// varying returns an expression of type t that is not a constant, so that the compiler accepts any use of it.
func (g *generator) varying(t string, depth int) string {
	if depth > 0 && g.IntN(4) > 0 {
		return g.compound(t, depth-1)
	}
	if place := g.place(t); place != "" && g.IntN(8) > 0 {
		return place
	}
	if isInteger(t) {
		return t + "(w.Int())"
	}
	return inputs[t]
}

func (g *generator) compound(t string, depth int) string {
	x := g.varying(t, depth)
	switch choice := g.IntN(10); {
	case isInteger(t):
		return g.arithmetic(t, x, depth)
	case t == "bool" && choice < 2:
		return fmt.Sprintf("(%s %s %s)", g.varying(t, depth+g.IntN(2)), g.pick("&&", "||"), g.varying(t, 1))
	case t == "bool" && choice == 2:
		return "!" + x
	case t == "bool":
		return g.comparison(depth)
	case t == "float64" && choice < 2:
		return "float64(" + g.varying("int", 0) + ")"
	case t == "float64":
		return fmt.Sprintf("(%s %s %s)", x, g.pick("+", "-", "*"), g.expr(t, depth))
	case t == "string" && choice < 5:
		return fmt.Sprintf("(%s + %s)", x, g.pick(constants[t]...))
	case t == "string", t == "[]int" && choice < 4:
		return x + g.pick("[1:]", "[:1]", "[:0]", "[:n]", "[n:]")
	case t == "[]int" && choice < 8:
		return fmt.Sprintf("append(%s, %s)", x, g.expr("int", 0))
	case t == "[]int":
		return fmt.Sprintf("make([]int, %s%%5)", g.varying("int", 0))
	case t == "*int":
		return "(&" + g.addressable("int") + ")"
	case t == "*S" && g.variableOf("S") != "":
		return "(&" + g.variableOf("S") + ")"
	case t == "S":
		return fmt.Sprintf("(S{A: %s, Next: %s, Err: %s})", g.expr("int", 0), g.expr("*S", 0), g.expr("error", 0))
	case t == "any":
		return "any(" + g.varying(g.pick("int", "*S", "error", "string"), 0) + ")"
	case t == "error" && choice == 0 && g.variableOf("any") != "":
		return g.variableOf("any") + ".(error)"
	}
	return x
}

func (g *generator) arithmetic(t, x string, depth int) string {
	switch choice := g.IntN(16); {
	case choice < 7:
		return fmt.Sprintf("(%s %s (%s))", x, g.pick("+", "+", "-", "-", "*", "&", "|", "^", "&^"), g.expr(t, depth))
	case choice == 7:
		return fmt.Sprintf("(%s %s %s)", x, g.pick("/", "%"), g.pick("2", "3", g.varying(t, 0)))
	case choice == 8:
		return fmt.Sprintf("(%s %s %s)", x, g.pick("<<", ">>"), g.pick("1", "7", g.varying("int", 0)))
	case choice == 9:
		return fmt.Sprintf("(%s(%s))", g.pick("-", "^"), x)
	case choice == 10:
		return fmt.Sprintf("%s(%s, %s)", g.pick("min", "max"), x, g.expr(t, depth))
	case choice == 11: // a closure that writes in the middle of an expression
		return fmt.Sprintf("(%s + func() %s { %s = %s; return 1 }())", x, t, g.place("int"), g.expr("int", 0))
	}
	switch other := g.pick(g.types...); {
	case isInteger(other):
		return t + "(" + g.varying(other, depth) + ")"
	case other == "string" || other == "[]int" || other == "map[int]int":
		return t + "(len(" + g.varying(other, 0) + "))"
	case other == "S" || other == "*S":
		return t + "(" + g.varying(other, 0) + ".Sum())"
	case other == "any":
		return t + "(" + g.varying(other, 0) + ".(int))"
	}
	return x
}

func (g *generator) comparison(depth int) string {
	switch t := g.pick(append(g.types, "error")...); {
	case isInteger(t) || t == "string" || t == "float64":
		return fmt.Sprintf("(%s %s %s)", g.varying(t, depth), g.pick("==", "!=", "<", "<=", ">", ">="), g.expr(t, 0))
	case t == "[]int" && g.IntN(2) == 0:
		return fmt.Sprintf("(len(%s) %s %s)", g.varying(t, 0), g.pick("==", "!=", "<", "<=", ">", ">="), g.expr("int", 0))
	case t == "bool" || t == "S" || t == "[3]int" || t != "[]int" && t != "map[int]int" && g.IntN(4) == 0:
		return fmt.Sprintf("(%s %s %s)", g.varying(t, 0), g.pick("==", "!="), g.varying(t, 0))
	default:
		return fmt.Sprintf("(%s %s nil)", g.varying(t, 0), g.pick("==", "!="))
	}
}

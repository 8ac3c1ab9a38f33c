package evidence

import (
	"go/ast"
	"go/constant"
	"slices"
	"strconv"
	"time"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/source"
)

// This file words the constants in a message.

// Number returns digits, the value of e, as a reader thinks of it: a time.Duration gets its unit, and anything else is
// unchanged.
func Number(pkg *source.Package, e ast.Expr, digits string) string {
	isDuration := model.IsType(pkg.Info.TypeOf(e), "time", "Duration")
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil && isDuration {
		return time.Duration(n).String()
	}
	return digits
}

// Limits returns a clause, such as ", and maxSize is 0", for each constant operand of a comparison or case whose text
// does not show its value.
func Limits(pkg *source.Package, condition ast.Expr) (clauses string) {
	operands := []ast.Expr{condition}
	if comparison, ok := condition.(*ast.BinaryExpr); ok && !pkg.IsConstant(condition) {
		operands = []ast.Expr{comparison.X, comparison.Y}
	}
	for _, e := range operands {
		value := pkg.Info.Types[e].Value
		if value == nil || value.Kind() == constant.Bool || pkg.Varies(e) {
			continue
		}
		if HidesValue(pkg, e) {
			clauses += ", and " + source.Text(e) + " is " + Number(pkg, e, value.String())
		}
	}
	return clauses
}

// HidesValue reports whether the text of the constant e does not show its value: it calls a built-in such as len, or
// names a constant other than a unit of time.
func HidesValue(pkg *source.Package, e ast.Expr) bool {
	measures := source.Any(e, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && pkg.Builtin(call) != ""
	})
	isOpaque := func(name ast.Expr) bool { return !isUnit(pkg, name) }
	return measures || slices.ContainsFunc(pkg.NamedConstants(e), isOpaque)
}

// ComparesWithZero reports whether e is a comparison with a literal 0.
func ComparesWithZero(e ast.Expr) bool {
	comparison, ok := e.(*ast.BinaryExpr)
	return ok && (source.Text(comparison.X) == "0" || source.Text(comparison.Y) == "0")
}

// isUnit reports whether name is a constant from package time, such as time.Second.
func isUnit(pkg *source.Package, name ast.Expr) bool {
	qualified, ok := name.(*ast.SelectorExpr)
	return ok && source.IsFrom(pkg.Info.Uses[qualified.Sel], "time")
}

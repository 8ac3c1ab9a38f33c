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

// Number writes an integer as a reader of e thinks of it, which for a duration is with its unit.
func Number(pkg *source.Package, e ast.Expr, digits string) string {
	isDuration := model.IsType(pkg.Info.TypeOf(e), "time", "Duration")
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil && isDuration {
		return time.Duration(n).String()
	}
	return digits
}

// Limits gives the values that the constant operands of a comparison or case do not spell out, as in ", and maxSize is 0".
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

// HidesValue reports whether the constant e has a name in it that is not a unit of time, or is the length of an array.
func HidesValue(pkg *source.Package, e ast.Expr) bool {
	measures := source.Any(e, func(n ast.Node) bool {
		call, ok := n.(*ast.CallExpr)
		return ok && pkg.Builtin(call) != ""
	})
	return measures || slices.ContainsFunc(pkg.NamedConstants(e), func(name ast.Expr) bool { return !isUnit(pkg, name) })
}

// ComparesWithZero reports whether e is a comparison with a literal 0.
func ComparesWithZero(e ast.Expr) bool {
	comparison, ok := e.(*ast.BinaryExpr)
	return ok && (source.Text(comparison.X) == "0" || source.Text(comparison.Y) == "0")
}

func isUnit(pkg *source.Package, name ast.Expr) bool {
	qualified, ok := name.(*ast.SelectorExpr)
	return ok && source.IsFrom(pkg.Info.Uses[qualified.Sel], "time")
}

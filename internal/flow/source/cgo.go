package source

import (
	"go/ast"
	"go/types"
	"regexp"
	"strings"
)

// The passes see a cgo file as cgo has rewritten it. This file undoes that in the code that a message quotes.

// cgoName matches what cgo turns C.name into, such as (*_Cvar_name), (_Cfunc_name) and _Ctype_name. The name is in
// whichever one of the four groups has matched.
var cgoName = regexp.MustCompile(`\(\*_Cvar_(\w+)\)|\*_Cvar_(\w+)|` +
	`\(_C(?:2?func|[ifs]const)_(\w+)\)|\b_C(?:2?func|[ifs]const|type|macro|var)_(\w+)`)

// Unmangle gives the names that cgo has rewritten in text their spelling in the user's file.
func Unmangle(text string) string {
	if !strings.Contains(text, "_C") {
		return text
	}
	return strings.ReplaceAll(cgoName.ReplaceAllString(text, "C.$1$2$3$4"), "C._CMalloc", "C.malloc")
}

// withoutCgoChecks returns text, the spelling of e, with a plain call in place of each literal that cgo has put around
// a call in order to check its pointers.
//
//	func() C.int { _cgo0 := p; _cgoCheckPointer(_cgo0, nil); return _Cfunc_f(_cgo0) }()   →   _Cfunc_f(…)
func withoutCgoChecks(text string, e ast.Expr) string {
	for n := range ast.Preorder(e) {
		call, _ := n.(*ast.CallExpr)
		if call == nil {
			continue
		}
		if lit, ok := call.Fun.(*ast.FuncLit); ok && len(lit.Body.List) > 0 {
			Any(lit.Body.List[len(lit.Body.List)-1], func(n ast.Node) bool {
				name, _ := n.(*ast.Ident)
				isC := name != nil && cgoName.MatchString(name.Name)
				if isC {
					text = strings.Replace(text, types.ExprString(call), name.Name+"(…)", 1)
				}
				return isC
			})
		}
	}
	return text
}

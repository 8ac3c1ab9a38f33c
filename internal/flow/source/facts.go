package source

import (
	"go/types"

	"golang.org/x/tools/go/analysis"
)

// importFacts copies the facts that the package can need, since a pass's facts
// cannot be read once it has ended.
func (p *Package) importFacts(pass *analysis.Pass) {
	var importObject func(obj types.Object)
	importType := func(t types.Type) {
		anyPart(t, func(part types.Type) bool {
			if name := TypeName(part); name != nil {
				importObject(name)
			}
			return false
		})
	}
	importObject = func(obj types.Object) {
		if obj.Pkg() == p.Types || obj.Pkg() == nil || p.imported[obj] {
			return
		}
		p.imported[obj] = true
		if declared := origin(obj); !isField(obj) && pass.ImportObjectFact(declared, new(variesByBuild)) {
			p.varies[declared] = true
		}
		switch obj := obj.(type) {
		case *types.Func:
			if fn := obj.Origin(); pass.ImportObjectFact(fn, new(neverReturns)) {
				p.noReturn[fn], p.assumed[fn] = true, pass.ImportObjectFact(fn, new(stopsByConvention))
			}
			importType(obj.Signature().Results())
		case *types.Var, *types.Const:
			importType(obj.Type())
		case *types.TypeName:
			if named, ok := obj.Type().(*types.Named); ok {
				for method := range named.Methods() {
					if method.Exported() && pass.ImportObjectFact(method, new(variesByBuild)) {
						p.varies[method] = true
					}
				}
			}
		}
	}
	for _, obj := range p.Info.Uses {
		importObject(obj)
	}
}

func origin(obj types.Object) types.Object {
	if fn, ok := obj.(*types.Func); ok {
		return fn.Origin()
	}
	return obj
}

func isField(obj types.Object) bool {
	v, ok := obj.(*types.Var)
	return ok && v.IsField()
}

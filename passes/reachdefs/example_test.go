package reachdefs_test

import (
	"fmt"
	"go/ast"
	"log"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/passes/reachdefs"
)

// This analyzer prints where each variable that a function reads can have got its value.
func ExampleResult_Definitions() {
	kinds := map[reachdefs.Kind]string{
		reachdefs.Assignment: "assigned", reachdefs.ZeroValue: "zero",
		reachdefs.Parameter: "passed", reachdefs.Unknown: "perhaps changed",
	}
	analyzer := &analysis.Analyzer{
		Name:     "origins",
		Doc:      "print use-def chains",
		Requires: []*analysis.Analyzer{reachdefs.Analyzer},
		Run: func(pass *analysis.Pass) (any, error) {
			chains := pass.ResultOf[reachdefs.Analyzer].(*reachdefs.Result)
			for n := range ast.Preorder(pass.Files[0]) {
				if use, ok := n.(*ast.Ident); ok {
					definitions, _ := chains.Definitions(use)
					for _, def := range definitions {
						fmt.Printf("%s at line %d: %s at line %d\n",
							use.Name, pass.Fset.Position(use.Pos()).Line,
							kinds[def.Kind], pass.Fset.Position(def.Node.Pos()).Line)
					}
				}
			}
			return nil, nil
		},
	}

	loaded, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, "testdata/greet.go")
	if err == nil {
		_, err = checker.Analyze([]*analysis.Analyzer{analyzer}, loaded, nil)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// loud at line 5: passed at line 3
	// name at line 8: passed at line 3
	// edit at line 9: passed at line 3
	// greeting at line 9: assigned at line 8
	// greeting at line 10: assigned at line 8
	// greeting at line 10: perhaps changed at line 9
	// suffix at line 10: zero at line 4
	// suffix at line 10: assigned at line 6
}

package oracle

import (
	"errors"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Random checks count generated functions, starting at a seed. If a claim is
// contradicted, the error shows the smallest program found that does so.
func Random(seed uint64, count int, progress func(done int)) (*Tally, error) {
	const batch = 500
	total, done := NewTally(), 0
	var failure error
	var mu sync.Mutex
	var all sync.WaitGroup
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	for start := 0; start < count; start += batch {
		cores <- struct{}{}
		mu.Lock()
		failed := failure != nil
		mu.Unlock()
		if failed {
			break
		}
		all.Go(func() {
			defer func() { <-cores }()
			functions := make([]string, min(batch, count-start))
			for i := range functions {
				functions[i] = Generate(seed + uint64(start+i))
			}
			tally, err := Check(functions)
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				failure = errors.Join(failure, fmt.Errorf("seeds from %d: %w", seed+uint64(start), err))
				return
			}
			total.Add(tally)
			if done += len(functions); progress != nil {
				progress(done)
			}
			if tally.Contradicted != nil && failure == nil {
				first := tally.Contradicted[0]
				small, c := shrink(functions[indexOf(first)], first)
				failure = fmt.Errorf("seed %d: %s claims %s: %s, which running this contradicts:\n\n%s",
					seed+uint64(start+indexOf(first)), c.Pass, c.Kind, c.Text, small)
			}
		})
	}
	all.Wait()
	return total, failure
}

func indexOf(c Planted) int {
	index, _ := strconv.Atoi(strings.TrimPrefix(c.Func, "F"))
	return index
}

// shrink takes statements out of function for as long as a claim of the same kind is still contradicted.
func shrink(function string, failed Planted) (string, Planted) {
	for {
		candidates := smaller(function)
		tally, err := Check(candidates)
		if err != nil {
			return function, failed
		}
		still := slices.DeleteFunc(tally.Contradicted, func(c Planted) bool { return c.Kind != failed.Kind })
		if len(still) == 0 {
			return function, failed
		}
		failed = slices.MinFunc(still, func(a, b Planted) int { return len(candidates[indexOf(a)]) - len(candidates[indexOf(b)]) })
		function = candidates[indexOf(failed)]
	}
}

// smaller returns the functions that lack a run of the statements of function, and still compile and end.
func smaller(function string) (candidates []string) {
	const header = "package world\n"
	fset := token.NewFileSet()
	file, _ := parser.ParseFile(fset, "", header+function, 0)
	worldText, _ := copied.ReadFile("world/world.go")
	world, _ := parser.ParseFile(fset, "", worldText, 0)
	cut := func(from, to token.Pos) {
		start, end := fset.Position(from).Offset-len(header), fset.Position(to).Offset-len(header)
		removed := function[start:end]
		if strings.Count(removed, "fuel") > 0 && !strings.Contains(removed, "for ") && !strings.Contains(removed, "goto ") ||
			removed == "break" || strings.HasPrefix(removed, "defer close") || strings.HasPrefix(removed, "<-done") {
			return
		}
		text, err := format.Source([]byte(function[:start] + strings.TrimLeft(function[end:], "\n\t")))
		if err != nil {
			return
		}
		if parsed, err := parser.ParseFile(fset, "", header+string(text), 0); err == nil {
			if _, err := new(types.Config).Check("world", fset, []*ast.File{parsed, world}, nil); err == nil && !slices.Contains(candidates, string(text)) {
				candidates = append(candidates, string(text))
			}
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		var list []ast.Stmt
		switch n := n.(type) {
		case *ast.GoStmt:
			return false // its recover keeps the program alive
		case *ast.BlockStmt:
			list = n.List
		case *ast.CaseClause:
			list = n.Body
		case *ast.CommClause:
			list = n.Body
		}
		for i, stmt := range list {
			if strings.HasPrefix(function[fset.Position(stmt.Pos()).Offset-len(header):], "if fuel++") {
				continue
			}
			for _, length := range []int{1, 2, 4} {
				if i+length <= len(list) {
					cut(stmt.Pos(), list[i+length-1].End())
				}
			}
		}
		return true
	})
	return candidates
}

package source

import (
	"bytes"
	"fmt"
	"go/ast"
	"slices"
)

// Past either limit no pass takes on a function. Solving takes a round for each
// loop around a statement, and go/types looks up a name through every scope around it.
const (
	// nestingLimit is how deep blocks may nest inside a function's body.
	nestingLimit = 256

	// depthLimit bounds the syntax tree, which a chain of operators or of else if deepens without a block.
	depthLimit = 12_000
)

// excessOf describes the limit on depth that a function's body exceeds, or returns "" if it exceeds none.
func excessOf(body *ast.BlockStmt) (excess string) {
	if body.Rbrace-body.Lbrace <= 2*nestingLimit { // each block takes two bytes, so a body this short is within both
		return ""
	}
	nesting := []int{-1} // the number of enclosing blocks, for each node on the way down
	ast.Inspect(body, func(n ast.Node) bool {
		if n == nil {
			nesting = nesting[:len(nesting)-1]
			return false
		}
		blocks := nesting[len(nesting)-1]
		if _, isBlock := n.(*ast.BlockStmt); isBlock {
			blocks++
		}
		switch {
		case excess != "":
		case blocks > nestingLimit:
			excess = fmt.Sprintf("the limit is %d levels of blocks", nestingLimit)
		case len(nesting) > depthLimit:
			excess = fmt.Sprintf("the limit is %d levels of syntax", depthLimit)
		default:
			nesting = append(nesting, blocks)
		}
		return excess == ""
	})
	return excess
}

// DeepBodies returns the bodies in file that are nested too deeply, each with the limit that it exceeds. It needs no
// types. text is the source of the file, or nil; with it, counting braces spares the walk of most bodies.
func DeepBodies(file *ast.File, text []byte) map[*ast.BlockStmt]string {
	deep := map[*ast.BlockStmt]string{}
	ast.Inspect(file, func(n ast.Node) bool {
		body, isBody := n.(*ast.BlockStmt)
		if !isBody {
			return true
		}
		// A short body cannot reach depthLimit, and one with few braces cannot reach nestingLimit.
		if size := body.Rbrace - body.Lbrace; text != nil && 0 < size && size < depthLimit/2 {
			if bytes.Count(text[body.Lbrace-file.FileStart:][:size], []byte("{")) <= nestingLimit {
				return false
			}
		}
		if excess := excessOf(body); excess != "" {
			deep[body] = excess
		}
		return false
	})
	return deep
}

// A DeepFunc is a function that is nested too deeply to be analysed.
type DeepFunc struct {
	*Func
	excess string // the limit that it exceeds, in words
}

// Reason says why the function is not analysed.
func (f DeepFunc) Reason() string {
	return fmt.Sprintf("%s is nested too deeply, and was skipped (%s)", f.Name, f.excess)
}

// SetAside moves the functions with the given bodies, as [DeepBodies] returns them, from Funcs to TooDeep. No pass then
// sees them.
func (f *File) SetAside(deep map[*ast.BlockStmt]string) {
	f.Funcs = slices.DeleteFunc(f.Funcs, func(fn *Func) bool {
		excess, isDeep := deep[fn.Body]
		if isDeep {
			f.TooDeep = append(f.TooDeep, DeepFunc{fn, excess})
		}
		return isDeep
	})
}

package source

import "go/ast"

// SizeLimit is the largest [Func.Size] that the passes other than liveness
// take on, since go/ssa and the sets of definitions grow quadratically.
const SizeLimit = 50_000

// Size counts the nodes in the function's syntax tree. The elements of a composite literal cost only linear time, so
// among them it counts just the binary expressions, which can branch, and the function literals.
func (f *Func) Size() int { return sizes.Get(f) }

var sizes = NewMemo(func(f *Func) int { return size(f.Body, false) })

// size is [Func.Size] for root. inTable says that root is, or is inside, a composite literal.
func size(root ast.Node, inTable bool) (count int) {
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case nil:
			return false
		case *ast.CompositeLit:
			if !inTable {
				count += 1 + size(n, true)
				return false
			}
		case *ast.FuncLit:
			count += 1 + size(n.Body, false)
			return false
		case *ast.BinaryExpr:
			count++
		default:
			if !inTable {
				count++
			}
		}
		return true
	})
	return count
}

// TooLarge reports whether the function is past [SizeLimit].
func (f *Func) TooLarge() bool {
	// A node takes about one byte of text at least, so a body of under half the limit in bytes needs no count.
	return f.Body.End()-f.Body.Pos() > SizeLimit/2 && f.Size() > SizeLimit
}

package summary

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A Sketch is what a [Solver] needs of a function without its body. It is plain
// data, which holds for as long as the body, and the declarations that it uses, stay the same.
type Sketch struct {
	Name           string // as in a Callee; empty if the function gets no summary
	Test, Exported bool
	Callees        []Callee // the functions that it names, if those can have a summary or a habit
	Sets           []string // what it adds to [Summary.Writes] itself
	Reads          NameSet  // the fields and globals for which it can matter whether a callee sets them

	// The solver keeps here what it has learned from the body.
	Trials []Trial
	Tally  Tally
}

// A Callee names a function without its object, which belongs to one type-check.
type Callee struct {
	Package string // empty for the caller's own
	Name    string // see [source.MemberName]
}

// A Trial is the summary that a function has, given those of its callees.
type Trial struct {
	Given   Digest
	Summary Summary
}

// A Tally is how a function treats the results that can be nil, given the summaries of its callees.
type Tally struct {
	Given  Digest
	Habits map[Callee]Habit
}

// entryName matches the functions that only go test calls.
var entryName = regexp.MustCompile(`^(Test|Benchmark|Fuzz|Example)([^a-z.][^.]*)?$`)

// SketchOf sketches fn. module is as in [Solver].
func SketchOf(fn *source.Func, module string) *Sketch {
	s := &Sketch{Test: fn.File.Test}
	for _, obj := range fn.Mentions() {
		if callee, ok := obj.(*types.Func); ok && canBeKnown(callee, fn.Pkg, module) {
			s.Callees = append(s.Callees, calleeFor(fn.Pkg, callee))
		} else if !ok {
			s.Reads.add(obj.Name())
		}
	}
	s.noteAccesses(fn)
	isEntry := s.Test && entryName.MatchString(fn.Name)
	isLeftOut := fn.File.Generated || fn.TooLarge() // not every driver sees the bodies in generated files
	if obj := objectOf(fn); obj != nil && !isLeftOut && !isEntry {
		s.Name, s.Exported = fn.Name, obj.Exported()
	}
	return s
}

// canBeKnown reports whether a caller in pkg can know more of fn than its contract.
func canBeKnown(fn *types.Func, pkg *source.Package, module string) bool {
	isOurs := fn.Pkg() == pkg.Types || isInModule(fn.Pkg(), module)
	recv := fn.Signature().Recv()
	isAbstract := recv != nil && types.IsInterface(recv.Type())
	return isOurs && !isAbstract || contract.Of(fn).Has(contract.MayBeNil)
}

func isInModule(pkg *types.Package, module string) bool {
	rest, hasPrefix := strings.CutPrefix(pkg.Path(), module)
	endsElement := rest == "" || rest[0] == '/'
	return module != "" && hasPrefix && endsElement
}

func calleeFor(caller *source.Package, fn *types.Func) Callee {
	c := Callee{Name: source.MemberName(fn.Origin())}
	if fn.Pkg() != caller.Types {
		c.Package = fn.Pkg().Path()
	}
	return c
}

// objectOf returns nil for a literal.
func objectOf(fn *source.Func) *types.Func {
	if decl, ok := fn.Node.(*ast.FuncDecl); ok {
		return fn.Pkg.Info.Defs[decl.Name].(*types.Func)
	}
	return nil
}

// noteAccesses adds the fields that fn selects, and the fields and globals that it assigns or takes the address of if they can be nil.
func (s *Sketch) noteAccesses(fn *source.Func) {
	var names []string
	note := func(e ast.Expr) {
		if v, ok := fn.Pkg.Object(ast.Unparen(e)).(*types.Var); ok && !source.IsLocal(v) && valueflow.ShapeOf(v.Type()).Nilable() {
			names = append(names, v.Name())
		}
	}
	ast.Inspect(fn.Body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				note(target)
			}
		case *ast.SelectorExpr:
			if s.Callees != nil {
				s.noteFields(fn.Pkg.Info.Selections[n])
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				note(n.X)
			}
		}
		return true
	})
	slices.Sort(names)
	s.Sets = slices.Compact(names)
}

// noteFields includes the embedded ones on the way. selection may be nil.
func (s *Sketch) noteFields(selection *types.Selection) {
	if selection == nil {
		return
	}
	t := selection.Recv()
	path := selection.Index()
	for _, index := range path[:len(path)-1] {
		if pointer := source.Under[*types.Pointer](t); pointer != nil {
			t = pointer.Elem()
		}
		field := source.Under[*types.Struct](t).Field(index)
		t = field.Type()
		s.Reads.add(field.Name())
	}
	if selection.Kind() == types.FieldVal {
		s.Reads.add(selection.Obj().Name())
	}
}

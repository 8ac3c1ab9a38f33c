package driver

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/source"
)

// A cycle in the initialisation of variables, or in the instantiation of generic functions, is the
// one kind of type error that a body can have through other bodies. An outline would hide it:
//
//	var v = f()               // in an edited file
//	func f() int { return v } // in another, whose outline has no body for f

// References records enough of the code of a file to tell, without its bodies, whether it may be part of such a cycle.
type References struct {
	// Each string is the name of a variable or function of the file, followed by the names of the package's members
	// that its initialiser or body mentions, separated by spaces: "v f T.m".
	OfVars, OfFuncs []string

	Instantiates instantiation
}

// An instantiation classifies the type arguments with which a file instantiates its own package's generic functions
// and types. A file has the highest class that applies, or zero if none does.
type instantiation uint8

const (
	withParameter  instantiation = 1 + iota // a type parameter itself, as in F[T]
	withLargerType                          // a type built from one, as in F[[]T]; other cycles are finite
)

// referencesIn returns the references of f, apart from its instantiations.
func referencesIn(pkg *source.Package, f *file) (refs References) {
	add := func(to *[]string, name *ast.Ident, mentions []types.Object) {
		words := []string{source.MemberName(pkg.Info.Defs[name])}
		for _, obj := range mentions {
			if obj.Pkg() == pkg.Types {
				words = append(words, source.MemberName(obj))
			}
		}
		if len(words) > 1 && name.Name != "_" {
			*to = append(*to, strings.Join(words, " "))
		}
	}
	byDecl := map[ast.Node]*source.Func{}
	for _, fn := range f.sources {
		byDecl[fn.Node] = fn
	}
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			if fn := byDecl[decl]; fn != nil {
				add(&refs.OfFuncs, decl.Name, fn.Mentions())
			} else if decl.Body != nil {
				add(&refs.OfFuncs, decl.Name, pkg.MentionsIn(decl.Body))
			}
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.VAR && spec.Values != nil {
					for i, name := range spec.Names {
						// In var a, b = f(), the one value serves every name.
						add(&refs.OfVars, name, pkg.MentionsIn(spec.Values[min(i, len(spec.Values)-1)]))
					}
				}
			}
		}
	}
	return refs
}

// hasInitCycle reports whether the initialiser of a package variable refers to that variable, directly or through
// other variables and functions. It is Tarjan's search for strongly connected components, which stops at the first
// cycle that holds a variable.
func hasInitCycle(files []*file) bool {
	type member struct {
		names string // the members that it mentions, separated by spaces
		isVar bool

		// index is its position on the stack, from 1, or 0 until it is visited. least is the lowest index that it is
		// known to reach. Once its component is done, both are set above any position, so that it closes no cycle.
		index, least int
	}
	members := map[string]*member{}
	for _, f := range files {
		for i, line := range slices.Concat(f.OfVars, f.OfFuncs) {
			name, names, _ := strings.Cut(line, " ")
			members[name] = &member{names: names, isVar: i < len(f.OfVars)}
		}
	}
	var stack []*member
	var visit func(m *member) (isCyclic bool)
	visit = func(m *member) (isCyclic bool) {
		height := len(stack)
		stack = append(stack, m)
		m.index = height + 1
		m.least = height + 1
		for name := range strings.FieldsSeq(m.names) {
			named := members[name]
			if named == nil {
				continue
			}
			if named.index == 0 {
				isCyclic = visit(named)
				if isCyclic {
					return true
				}
			}
			if leadsBack := named.least <= m.index; leadsBack && m.isVar {
				return true
			}
			m.least = min(m.least, named.least)
		}
		if m.least == m.index {
			for _, done := range stack[height:] {
				done.index = len(members) + 1
				done.least = len(members) + 1
			}
			stack = stack[:height]
		}
		return false
	}
	for _, m := range members {
		if m.isVar && m.index == 0 {
			isCyclic := visit(m)
			if isCyclic {
				return true
			}
		}
	}
	return false
}

// noteInstances sets the Instantiates of the files that have just been type-checked.
func noteInstances(pkg *source.Package, fresh []*file) {
	byPosition := map[*token.File]*file{}
	for _, f := range fresh {
		byPosition[pkg.Fset.File(f.syntax.FileStart)] = f
	}
	for name, instance := range pkg.Info.Instances {
		f := byPosition[pkg.Fset.File(name.Pos())]
		if generic := pkg.Info.ObjectOf(name); f == nil || generic.Pkg() != pkg.Types {
			continue
		}
		for t := range instance.TypeArgs.Types() {
			if source.IsTypeParam(t) {
				f.Instantiates = max(f.Instantiates, withParameter)
			} else if source.IsGeneric(t) || f.Outline.Generic && source.HasLocalType(t) {
				// A type that is declared inside a generic function depends on its type parameters too.
				f.Instantiates = withLargerType
			}
		}
	}
}

// mayHideCycle reports whether the fresh files, which are new to the type-check, can have closed a cycle that the
// outlines of the others hide.
func mayHideCycle(files, fresh []*file) bool {
	mayClose := slices.ContainsFunc(fresh, func(f *file) bool { return f.Instantiates >= withParameter })
	mayGrow := slices.ContainsFunc(files, func(f *file) bool { return f.Instantiates == withLargerType })
	return mayClose && mayGrow || hasInitCycle(files)
}

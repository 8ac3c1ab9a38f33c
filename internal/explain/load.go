package explain

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/suite"
)

// This file turns the FILE:LINE[:COLUMN] of mfplint explain into a [Subject]: it loads the package, finds the function,
// and lints it.

// LoadAt finds the function at a position, and its findings. The caller must ensure that at.Line is at least 1. A
// column of 0 means that none was given.
func LoadAt(ctx context.Context, config driver.Config, at token.Position) (*Subject, error) {
	file, line := at.Filename, at.Line
	path, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	overlay, err := config.Overlay()
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile(overlay.Actual(path))
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok { // os.ReadFile gives no other kind of error
		return nil, fmt.Errorf("cannot read %s: %w", file, pathErr.Err)
	}
	s := &Subject{file: file, line: line, suite: config.Suite}
	for l := range strings.Lines(strings.TrimPrefix(string(text), "\ufeff")) {
		s.lines = append(s.lines, strings.TrimRight(l, "\r\n"))
	}
	switch {
	case filepath.Ext(file) != ".go":
		return nil, fmt.Errorf("%s is not a Go file", file)
	case line > len(s.lines):
		return nil, fmt.Errorf("%s has no line %d: it ends at line %d", file, line, len(s.lines))
	case at.Column > len(s.lines[line-1])+1:
		return nil, fmt.Errorf("line %d of %s has no column %d: it ends at column %d",
			line, file, at.Column, len(s.lines[line-1]))
	}
	// The file may be in another module. An overlay's paths, though, start from where the go command runs.
	if len(overlay) == 0 {
		config.Dir = filepath.Dir(path)
	}
	home, graph, err := findFile(ctx, config, file, path)
	if err != nil {
		return nil, err
	}
	isExact, err := s.locate(home, at.Column)
	if err != nil {
		return nil, err
	}
	s.funcPass = graph.Function(s.fn).Pass()
	s.fn = s.funcPass.Func // the copy of the function on which its flow graphs are memoised
	return s, s.focus(config.Suite.Linter(suite.Options{Checks: config.Checks, Strict: config.Strict}), isExact)
}

// findFile returns the file at path, which the user has named as file, and the call graph of its package.
func findFile(
	ctx context.Context, config driver.Config, file, path string,
) (found *source.File, graph *interproc.CallGraph, _ error) {
	var mu sync.Mutex
	config.Generated = true // the user has named the file, so show it even if it is generated
	config.Tests = strings.HasSuffix(path, "_test.go")
	config.Wanted = func(name string) bool { return isSameFile(name, path) }
	config.Visit = func(pkg *source.Package, solved *interproc.CallGraph) {
		mu.Lock()
		defer mu.Unlock()
		for _, f := range pkg.Files {
			if !f.Outline && isSameFile(pkg.Fset.PositionFor(f.Syntax.Package, f.Cgo).Filename, path) {
				found, graph = f, solved
			}
		}
	}
	// Try the folder first, since its package list can be cached. For a test file that list also has the package
	// without its tests, so the units are those of a lint run, and what that has cached can be reused.
	config.Patterns = []string{filepath.Dir(path)}
	if _, err := driver.Run(ctx, config); err == nil && found != nil {
		return found, graph, nil
	}
	// Failing that, ask the go command which package holds the file.
	config.Patterns = []string{"file=" + path}
	result, err := driver.Run(ctx, config)
	switch {
	case found != nil:
		return found, graph, nil
	case err == nil && len(result.Errors) > 0:
		return nil, nil, fmt.Errorf("the package of %s does not compile:\n%s", file, strings.Join(result.Errors, "\n"))
	case err == nil || errors.Is(err, driver.ErrNoMatch):
		return nil, nil, fmt.Errorf(
			"%s is not part of any package in this build; it may need -tags, GOOS or GOARCH", file)
	}
	return nil, nil, err
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA != nil || errB != nil {
		return a == b // a file that only an overlay has
	}
	return os.SameFile(infoA, infoB)
}

// lineOf returns the line of pos in the user's file.
func (s *Subject) lineOf(pos token.Pos) int { return positionIn(s.fn, pos).Line }

// positionIn returns the position of pos in fn's file. It follows //line directives only in a copy that cgo has made.
func positionIn(fn *source.Func, pos token.Pos) token.Position {
	return fn.Pkg.Fset.PositionFor(pos, fn.File.Cgo)
}

// locate sets s.fn and s.pos from the function at the column, or else from the first function on the line. It reports
// whether the column decided.
func (s *Subject) locate(home *source.File, column int) (isExact bool, _ error) {
	isOnLine := func(fn *source.Func) bool {
		return positionIn(fn, fn.Node.Pos()).Line <= s.line && s.line <= positionIn(fn, fn.Node.End()).Line
	}
	for _, fn := range home.Funcs {
		if !isOnLine(fn) {
			continue
		}
		pos := posAt(fn, s.line, column)
		if pos.IsValid() {
			s.fn = fn
			s.pos = pos
			return true, nil
		}
	}
	for _, fn := range home.TooDeep {
		if isOnLine(fn.Func) {
			return false, errors.New(fn.Reason())
		}
	}
	i := slices.IndexFunc(home.Funcs, isOnLine)
	if i < 0 {
		return false, fmt.Errorf("%s:%d is not inside a function", s.file, s.line)
	}
	s.fn = home.Funcs[i]
	s.pos = s.firstCode()
	return false, nil
}

// posAt returns the position in fn that has the line and column, or NoPos. It has to search, since cgo's copy of a file
// has other offsets.
func posAt(fn *source.Func, line, column int) token.Pos {
	if column == 0 {
		return token.NoPos
	}
	for pos := fn.Node.Pos(); pos < fn.Node.End(); pos++ {
		at := positionIn(fn, pos)
		if at.Line == line && at.Column == column {
			return pos
		}
	}
	return token.NoPos
}

// firstCode returns the position of the first node that starts on or after s.line. If that node is inside a function
// literal, the literal is shown in place of s.fn.
func (s *Subject) firstCode() token.Pos {
	for n := range ast.Preorder(s.fn.Body) {
		if s.lineOf(n.Pos()) >= s.line {
			return n.Pos()
		}
	}
	return s.fn.Node.Pos()
}

// focus sets s.findings. The first of them on the line becomes s.focused, and s.pos moves to it. exact says that a
// column has chosen s.pos; findings in other closures on the line are then skipped.
func (s *Subject) focus(linter *suite.Linter, exact bool) error {
	return s.fn.Guard(func() {
		s.findings = linter.Findings(s.funcPass)
		for _, f := range s.findings {
			elsewhere := exact && s.closureAt(f.Node.Pos()) != s.closureAt(s.pos)
			if s.lineOf(f.Node.Pos()) == s.line && !elsewhere {
				s.focused = f
				s.pos = f.Node.Pos()
				return
			}
		}
	})
}

// closureAt returns the innermost function literal around pos, or nil.
func (s *Subject) closureAt(pos token.Pos) (innermost *ast.FuncLit) {
	for n := range ast.Preorder(s.fn.Body) {
		if lit, ok := n.(*ast.FuncLit); ok && source.Contains(lit, pos) {
			innermost = lit
		}
	}
	return innermost
}

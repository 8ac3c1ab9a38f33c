package record

import (
	"cmp"
	"go/token"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// This file holds helpers for positions and file names.

// placed matches a message of the form "file:line[:column]: text".
var placed = regexp.MustCompile(`(?s)^(\S[^\n]*?):(\d+)(?::(\d+))?: (.*)$`)

// Locate splits one of [Result.Errors] or [Result.Notices] into its position, which
// is not valid if it has none, and the rest. The go command gives relative file names.
func Locate(message string) (at token.Position, text string) {
	match := placed.FindStringSubmatch(message)
	if match == nil {
		return at, message
	}
	at.Filename = match[1]
	at.Line, _ = strconv.Atoi(match[2])
	at.Column, _ = strconv.Atoi(match[3]) // 0 if there is none
	return at, match[4]
}

// Absolute returns path as seen from dir.
func Absolute(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// RealPath returns path without symbolic links, or as it is if it does not exist.
func RealPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// Canonical returns a name for file, an absolute path, that is the same whichever symbolic links lead to its folder.
func Canonical(file string) string {
	return filepath.Join(RealPath(filepath.Dir(file)), filepath.Base(file))
}

// AllCanonical is [Canonical] for the files of a package, which mostly share a folder.
func AllCanonical(files []string) (canonical []string) {
	var dir, real string
	for _, file := range files {
		if filepath.Dir(file) != dir {
			dir = filepath.Dir(file)
			real = RealPath(filepath.Dir(file))
		}
		canonical = append(canonical, filepath.Join(real, filepath.Base(file)))
	}
	return canonical
}

// IsTestFile reports whether the go command builds file only for tests.
func IsTestFile(file string) bool { return strings.HasSuffix(file, "_test.go") }

// IsUnder reports whether path is the folder root, or below it.
func IsUnder(root, path string) bool {
	relative, err := filepath.Rel(root, path)
	return root != "" && err == nil && filepath.IsLocal(relative)
}

// ByPosition orders findings as they are printed.
func ByPosition(a, b Finding) int {
	return cmp.Or(cmp.Compare(a.Start.Filename, b.Start.Filename),
		a.Start.Line-b.Start.Line, a.Start.Column-b.Start.Column)
}

package record

import (
	"go/token"
	"path/filepath"
	"regexp"
	"strconv"
)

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

// RealPath returns path without symbolic links, or as it is if it does not exist.
func RealPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

package config

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// A glob matches slash-separated paths relative to the folder of the configuration file.
type glob string

// newGlob reads a pattern as .gitignore does: without a slash before its end, it matches at any depth.
func newGlob(written string) (glob, error) {
	pattern := strings.TrimSuffix(written, "/")
	folder, isWildcard := strings.CutSuffix(pattern, "/...")
	if isWildcard { // as for the go command
		pattern = folder + "/**"
	}
	if !strings.Contains(pattern, "/") {
		pattern = "**/" + pattern
	}
	pattern = strings.TrimPrefix(strings.TrimPrefix(pattern, "./"), "/")
	elements := strings.Split(pattern, "/")
	switch {
	case strings.HasPrefix(written, "!"):
		return "", errors.New("a glob cannot be negated")
	case strings.Contains(written, `\`):
		return "", errors.New("write / between folders, on any system")
	case slices.Contains(elements, ".."):
		return "", errors.New("a glob cannot leave the folder of this file")
	case slices.Contains(elements, ""), slices.Contains(elements, "."):
		return "", errors.New("a name in it is empty, or only a dot")
	case !doublestar.ValidatePattern(pattern):
		return "", errors.New("its brackets or braces do not match")
	}
	return glob(pattern), nil
}

// covers reports whether g matches path or a folder above it, up to root.
func (g glob) covers(root, path string) bool {
	relative, err := filepath.Rel(root, path)
	if err != nil || !filepath.IsLocal(relative) {
		return false
	}
	for ; relative != "."; relative = filepath.Dir(relative) {
		if doublestar.MatchUnvalidated(string(g), filepath.ToSlash(relative)) {
			return true
		}
	}
	return false
}

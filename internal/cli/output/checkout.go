package output

import (
	"os"
	"path/filepath"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// A checkout is the root folder to which a code host expects file names to be relative.
type checkout struct {
	root     string
	realDirs map[string]string // memoises record.RealPath
}

func checkoutAt(root string) *checkout {
	if root != "" {
		root = record.RealPath(root)
	}
	return &checkout{root, map[string]string{}}
}

// path returns name relative to the root, whichever symbolic links lead to either, and reports whether it is below the
// root.
func (c *checkout) path(name string) (path string, inside bool) {
	dir := filepath.Dir(name)
	if c.realDirs[dir] == "" {
		c.realDirs[dir] = record.RealPath(dir)
	}
	path, err := filepath.Rel(c.root, filepath.Join(c.realDirs[dir], filepath.Base(name)))
	return path, err == nil && filepath.IsLocal(path)
}

// inCheckout returns the repository around Dir, or else GitHub's workspace, or else Dir itself.
func (f *Files) inCheckout() *checkout {
	if f.checkout == nil {
		f.checkout = findCheckout(f.Dir)
	}
	return f.checkout
}

func findCheckout(start string) *checkout {
	for dir := record.RealPath(start); ; dir = filepath.Dir(dir) {
		// In a worktree or submodule, .git is a file.
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return checkoutAt(dir)
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	workspace := checkoutAt(os.Getenv("GITHUB_WORKSPACE"))
	_, inside := workspace.path(start)
	if inside {
		return workspace
	}
	return checkoutAt(start)
}

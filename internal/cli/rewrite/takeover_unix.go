//go:build unix

package rewrite

import (
	"io/fs"
	"os"
	"syscall"
)

// takeOver gives file the owner of old, and reports whether it can then stand
// for old. It cannot if old has other names, which would keep the old text.
func takeOver(file *os.File, old fs.FileInfo) bool {
	stat, ok := old.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink == 1 && file.Chown(int(stat.Uid), int(stat.Gid)) == nil
}

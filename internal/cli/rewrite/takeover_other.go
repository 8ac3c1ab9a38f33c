//go:build !unix

package rewrite

import (
	"io/fs"
	"os"
)

// takeOver always reports false: package os does not show a file's owner and links on this system, so a new file cannot
// safely replace an old file.
func takeOver(*os.File, fs.FileInfo) bool { return false }

//go:build !unix

package rewrite

import (
	"io/fs"
	"os"
)

// takeOver reports that no new file can stand for an old one, whose owner and links package os does not show here.
func takeOver(*os.File, fs.FileInfo) bool { return false }

// Package listing keeps the go command's list of packages from one run to the
// next, since after most edits it is the same and takes longer than all the rest.
//
// A list is kept with a digest of all that the go command read to make it. Where
// that is not known, or the list has an error, the go command is asked every time.
package listing

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/cache"
)

// A Request says what is listed.
type Request struct {
	Dir      string
	Env      []string // nil means the environment of this process
	Patterns []string
	Tags     string
	Tests    bool

	Go func(args ...string) ([]byte, error) // runs the go command in Dir with Env
}

// A Setting is what a list depends on apart from the request and the files.
type Setting struct {
	Tool  cache.Key         // the hash of mfplint's binary
	GoEnv map[string]string // as go env prints it
}

// A cachedList is a package list on disk. It is valid while the setting and the watched files have these digests.
type cachedList struct {
	Setting, Files cache.Key
	Watch          watch
	Graph          graph
}

// Get returns the packages that list would return, from the cache if possible. It calls setting as late as it can, so
// that the caller can compute the setting concurrently.
func (r Request) Get(
	c *cache.Cache, setting func() Setting, list func() ([]*packages.Package, error),
) ([]*packages.Package, error) {
	dir, err := filepath.Abs(r.Dir)
	if c == nil || err != nil || r.mayUseDriver() {
		return list()
	}
	request := fmt.Appendf(nil, "listing %q %q %q %q %q %t", dir, r.Dir, r.variables(), r.Patterns, r.Tags, r.Tests)
	key := sha256.Sum256(request)
	if old, ok := cache.Load[cachedList](c, key); ok {
		now, err := r.survey(old.Watch)
		if err == nil && now.digest == old.Files && setting().digest() == old.Setting {
			return old.Graph.roots(setting().GoEnv["GOARCH"]), nil
		}
	}
	start := time.Now()
	roots, err := list()
	if err != nil {
		return nil, err
	}
	w, isKnown := watchFor(dir, r.Patterns, setting().GoEnv, roots)
	if isKnown {
		// The go command may have seen another state of a file that has changed since it started.
		now, err := r.survey(w)
		if err == nil && now.settled.Before(start) {
			cache.Store(c, key, &cachedList{setting().digest(), now.digest, w, graphOf(roots)})
		}
	}
	return roots, nil
}

// variables returns the entries of the environment that the go command or cgo may read.
func (r Request) variables() []string {
	env := r.Env
	if env == nil {
		env = os.Environ()
	}
	return slices.DeleteFunc(slices.Clone(env), func(entry string) bool {
		return !strings.HasPrefix(entry, "GO") && !strings.HasPrefix(entry, "CGO_")
	})
}

// mayUseDriver reports whether go/packages may ask another program than the go command. What such a program reads is
// unknown, so its list is not cached.
func (r Request) mayUseDriver() bool {
	for _, entry := range slices.Backward(r.variables()) {
		name, isSet := strings.CutPrefix(entry, "GOPACKAGESDRIVER=")
		if !isSet {
			continue
		}
		if name != "" {
			return name != "off"
		}
		break // the last entry wins, even if it is empty
	}
	_, err := exec.LookPath("gopackagesdriver")
	return err == nil
}

func (s Setting) digest() cache.Key {
	h := sha256.New()
	h.Write(s.Tool[:])
	for _, name := range slices.Sorted(maps.Keys(s.GoEnv)) {
		if name != "GOGCCFLAGS" { // it follows from the others, and names a new temporary folder each time
			fmt.Fprintf(h, "%s=%q\n", name, s.GoEnv[name])
		}
	}
	return cache.Key(h.Sum(nil))
}

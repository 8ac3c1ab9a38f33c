package listing

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/mfplint/mfplint/internal/driver/cache"
)

// A snapshot is the state of the watched files at one time.
type snapshot struct {
	digest  cache.Key
	settled time.Time // no watched file or folder was modified after this time
}

// A snapshotter hashes the watched files to make a snapshot.
type snapshotter struct {
	watch
	hash    hash.Hash
	settled time.Time
	walked  map[string]bool // the folders that have been hashed; true if their subfolders have been too
	text    bytes.Buffer    // reused for the contents of each file
}

// survey takes a snapshot of the files that w names.
func (r Request) survey(w watch) (snapshot, error) {
	translations := r.askAboutCgo(w)
	s := &snapshotter{watch: w, hash: sha256.New(), walked: map[string]bool{}}
	const isTop = true
	var errs []error
	for _, dir := range slices.Sorted(maps.Keys(w.Folders)) {
		errs = append(errs, s.folder(dir, w.Folders[dir], isTop))
	}
	for _, pattern := range slices.Sorted(maps.Keys(w.Embeds)) {
		errs = append(errs, s.embedded(pattern))
	}
	for path := range w.Fixed {
		_, err := os.Stat(path)
		errs = append(errs, err)
	}
	for _, wait := range translations {
		output, err := wait()
		s.hash.Write(output)
		errs = append(errs, err)
	}
	return snapshot{cache.Key(s.hash.Sum(nil)), s.settled}, errors.Join(errs...)
}

// askAboutCgo starts go commands that list the output of cgo for the packages in w.Cgo, and returns functions that wait
// for the answers. The output files are named after their contents, so the names reveal a change to a C header, which
// may be anywhere and cannot be watched. Tests are included only for packages that were listed with tests, since cgo
// would have to translate them.
func (r Request) askAboutCgo(w watch) (answers []func() ([]byte, error)) {
	for _, withTests := range []bool{false, true} {
		paths := slices.DeleteFunc(slices.Sorted(maps.Keys(w.Cgo)), func(path string) bool {
			return w.Cgo[path] != withTests
		})
		if len(paths) == 0 {
			continue
		}
		args := []string{"list", "-compiled", "-buildvcs=false", "-pgo=off",
			fmt.Sprint("-test=", withTests), "-json=CompiledGoFiles"}
		if r.Tags != "" {
			args = append(args, "-tags="+r.Tags)
		}
		answer := sync.OnceValues(func() ([]byte, error) { return r.Go(append(args, paths...)...) })
		go answer()
		answers = append(answers, answer)
	}
	return answers
}

// folder hashes the files of dir that the go command reads. If below is set, it also hashes the subfolders that a
// wildcard reaches. isTop is false for such a subfolder, where a go.mod ends the walk.
func (s *snapshotter) folder(dir string, below, isTop bool) error {
	wasBelow, isDone := s.walked[dir]
	if isDone && (wasBelow || !below) {
		return nil
	}
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil
	} else if err != nil || !info.IsDir() {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	s.noteChange(info)
	if filepath.Base(dir) == "vendor" { // even an empty one is used
		fmt.Fprintf(s.hash, "%q\n", dir)
	}
	if !isTop && slices.ContainsFunc(entries, isModuleFile) {
		fmt.Fprintf(s.hash, "module %q\n", dir)
		return nil
	}
	s.walked[dir] = below
	for _, entry := range entries {
		name := entry.Name()
		path := filepath.Join(dir, entry.Name())
		isHidden := name[0] == '.' || name[0] == '_'
		switch {
		case entry.IsDir():
			if below && !isHidden && name != "testdata" {
				err = s.folder(path, true, false) // with its subfolders, and not as a top
			}
		case isSource(name) && !isHidden, describesModules(name):
			err = s.file(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// file hashes the heading of the file at path. For a file in GOROOT it hashes the size and time instead, which the go
// command also trusts there.
func (s *snapshotter) file(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	s.noteChange(info)
	if !info.Mode().IsRegular() || strings.HasPrefix(path, s.GOROOT+string(filepath.Separator)) {
		fmt.Fprintf(s.hash, "%q %s\n", path, stamp(info))
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	s.text.Reset()
	_, err = s.text.ReadFrom(file)
	fmt.Fprintf(s.hash, "%q %x\n", path, sha256.Sum256(heading(path, s.text.Bytes())))
	return err
}

// embedded hashes the names of the files that the last element of pattern matches, and of all files below them.
func (s *snapshotter) embedded(pattern string) error {
	dir, last := filepath.Split(pattern)
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _, _ := strings.Cut(path[len(dir):], string(filepath.Separator))
		matches, _ := filepath.Match(last, name)
		switch {
		case matches || path == dir:
		case entry.IsDir():
			return filepath.SkipDir
		default:
			return nil
		}
		fmt.Fprintf(s.hash, "%q %v\n", path, entry.Type())
		info, err := entry.Info()
		if err == nil && entry.IsDir() {
			s.noteChange(info)
		}
		return err
	})
}

// noteChange advances s.settled past the modification time of a file. It allows for the coarse clocks of file systems,
// some of which count in steps of one or two seconds.
func (s *snapshotter) noteChange(info fs.FileInfo) {
	tick := 20 * time.Millisecond
	// A time without a fraction is probably from such a file system.
	if info.ModTime().Nanosecond() == 0 {
		tick = 2 * time.Second
	}
	latest := info.ModTime().Add(tick)
	if latest.After(s.settled) {
		s.settled = latest
	}
}

// stamp identifies a version of a file without reading it.
func stamp(info fs.FileInfo) string {
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano(), uint32(info.Mode()))
}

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

// A survey is the state of what is watched.
type survey struct {
	digest  cache.Key
	settled time.Time // nothing has changed since
}

type surveyor struct {
	watch
	hash    hash.Hash
	settled time.Time
	walked  map[string]bool // the folders that are done; true if those below are too
	text    bytes.Buffer
}

func (r Request) survey(w watch) (survey, error) {
	translations := r.askAboutCgo(w)
	s := &surveyor{watch: w, hash: sha256.New(), walked: map[string]bool{}}
	var errs []error
	for _, dir := range slices.Sorted(maps.Keys(w.Folders)) {
		errs = append(errs, s.folder(dir, w.Folders[dir], true))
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
	return survey{cache.Key(s.hash.Sum(nil)), s.settled}, errors.Join(errs...)
}

// askAboutCgo starts to ask where the go command has what cgo made of the packages, which is named after its text.
// No watch could cover that, since a C header may be anywhere. Tests are asked for only where they were, as they would have to be translated.
func (r Request) askAboutCgo(w watch) (answers []func() ([]byte, error)) {
	for _, withTests := range []bool{false, true} {
		paths := slices.DeleteFunc(slices.Sorted(maps.Keys(w.Cgo)), func(path string) bool { return w.Cgo[path] != withTests })
		if len(paths) == 0 {
			continue
		}
		args := []string{"list", "-compiled", "-buildvcs=false", "-pgo=off", fmt.Sprint("-test=", withTests), "-json=CompiledGoFiles"}
		if r.Tags != "" {
			args = append(args, "-tags="+r.Tags)
		}
		answer := sync.OnceValues(func() ([]byte, error) { return r.Go(append(args, paths...)...) })
		go answer()
		answers = append(answers, answer)
	}
	return answers
}

// folder takes in the files of dir that the go command reads, and with below the folders that a wildcard reaches from there.
func (s *surveyor) folder(dir string, below, isTop bool) error {
	if wasBelow, isDone := s.walked[dir]; isDone && (wasBelow || !below) {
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
		switch isHidden := name[0] == '.' || name[0] == '_'; {
		case entry.IsDir():
			if below && !isHidden && name != "testdata" {
				err = s.folder(path, true, false)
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

// file goes by the text, except in GOROOT, where size and time do as they do for the go command.
func (s *surveyor) file(path string) error {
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

// embedded takes in the names under what the last element of pattern matches.
func (s *surveyor) embedded(pattern string) error {
	dir, last := filepath.Split(pattern)
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		name, _, _ := strings.Cut(path[len(dir):], string(filepath.Separator))
		switch matches, _ := filepath.Match(last, name); {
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

// noteChange allows for the coarse clocks of file systems, some of which count in seconds, or even in twos.
func (s *surveyor) noteChange(info fs.FileInfo) {
	tick := 20 * time.Millisecond
	if info.ModTime().Nanosecond() == 0 {
		tick = 2 * time.Second
	}
	if latest := info.ModTime().Add(tick); latest.After(s.settled) {
		s.settled = latest
	}
}

func stamp(info fs.FileInfo) string {
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano(), uint32(info.Mode()))
}

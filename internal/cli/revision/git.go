package revision

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mfplint/mfplint/internal/driver"
)

// This file reads the files of a revision from git, without touching the work tree.

// git runs git in dir with the given standard input, and returns its output. Callers use only plumbing commands, since
// the others may refresh the index.
func git(dir, input string, args ...string) ([]byte, error) {
	cmd := exec.Command("git", args...)
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(input)
	cmd.Env = append(cmd.Environ(), "GIT_OPTIONAL_LOCKS=0", "GIT_TERMINAL_PROMPT=0")
	output, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		err = errors.New(strings.TrimPrefix(strings.TrimSpace(string(exit.Stderr)), "fatal: "))
	}
	return output, err
}

func gitLine(dir string, args ...string) (string, error) {
	output, err := git(dir, "", args...)
	return strings.TrimRight(string(output), "\r\n"), err
}

// isSource reports whether the contents of file matter to a build. For an embedded file, only its presence matters.
func isSource(file string) bool {
	return filepath.Base(file) == "modules.txt" ||
		slices.Contains(strings.Fields(".go .mod .sum .work .c .h .s .cc .cpp .hpp .m"), filepath.Ext(file))
}

// overlay returns an overlay that turns the work tree into the revision. It writes the old texts into the folder
// scratch. A file that the revision lacks maps to "", which removes it.
func (r *Revision) overlay(scratch string) (driver.Overlay, error) {
	untracked, err := git(r.root, "", "ls-files", "-z", "--others", "--exclude-standard")
	if err != nil {
		return nil, err
	}
	changed, err := git(r.root, "", "diff-index", "--raw", "-z", "--no-renames",
		"--no-abbrev", "--ignore-submodules", r.commit, "--")
	if err != nil {
		return nil, err
	}
	overlay := driver.Overlay{}
	blobs := map[string]bool{}
	for name := range strings.SplitSeq(string(untracked), "\x00") {
		if isSource(name) && !strings.HasSuffix(name, "/") {
			overlay[filepath.Join(r.root, name)] = ""
		}
	}
	// Each change is ":mode mode blob blob status", and then a name.
	for change := range slices.Chunk(strings.Split(string(changed), "\x00"), 2) {
		if len(change) < 2 {
			break
		}
		fields := strings.Fields(change[0])
		file := filepath.Join(r.root, change[1])
		wasFile := strings.HasPrefix(fields[0], ":100") // the old mode is that of a regular file
		blob := fields[2]
		status := fields[4]
		_, statErr := os.Lstat(file)
		switch {
		case wasFile && isSource(file):
			overlay[file] = filepath.Join(scratch, blob)
			blobs[blob] = true
		case wasFile && errors.Is(statErr, os.ErrNotExist):
			overlay[file] = filepath.Join(scratch, "empty") // the deleted file may have been embedded
		case status == "A" && isSource(file):
			overlay[file] = ""
		}
	}
	return overlay, errors.Join(os.WriteFile(filepath.Join(scratch, "empty"), nil, 0o666), r.extract(blobs, scratch))
}

// extract writes each git blob to a file in dir that is named after its hash.
func (r *Revision) extract(blobs map[string]bool, dir string) error {
	var request strings.Builder
	for blob := range blobs {
		request.WriteString(blob + "\n")
	}
	output, err := git(r.root, request.String(), "cat-file", "--batch")
	if err != nil {
		return err
	}
	replies := bufio.NewReader(bytes.NewReader(output))
	for range blobs {
		// Each reply is "name blob size", and then the text and a newline.
		header, _ := replies.ReadString('\n')
		name, size, _ := strings.Cut(strings.TrimSpace(header), " blob ")
		length, err := strconv.Atoi(size)
		if err != nil {
			return fmt.Errorf("some of its files have not been fetched: git says %q", strings.TrimSpace(header))
		}
		text := make([]byte, length+1)
		if _, err := io.ReadFull(replies, text); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), text[:length], 0o666); err != nil {
			return err
		}
	}
	return nil
}

package rewrite

import (
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/mfplint/mfplint/internal/cli/batch"
	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/suite"
)

const original = "package p\n\nvar a = 1\n"

func setUp(t *testing.T, edits ...record.Edit) (path string, fixes []record.Fix) {
	path = filepath.Join(t.TempDir(), "p.go")
	if err := os.WriteFile(path, []byte(original), 0o640); err != nil {
		t.Fatal(err)
	}
	for _, edit := range edits {
		fixes = append(fixes, record.Fix{File: path, Hash: sha256.Sum256([]byte(original)), Edits: []record.Edit{edit}})
	}
	return path, fixes
}

func expect(t *testing.T, path, want string) {
	t.Helper()
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("the file holds %q, want %q", got, want)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

var rename = record.Edit{Start: 15, End: 16, New: "b"}

const renamed = "package p\n\nvar b = 1\n"

func renaming(path string) Change {
	return Change{File: path, Old: []byte(original), New: []byte(renamed)}
}

func TestOverlapIsLeftOut(t *testing.T) {
	_, fixes := setUp(t, rename, record.Edit{Start: 11, End: 20, New: ""})
	if fixed, count, err := apply([]byte(original), fixes); err != nil || count != 1 || string(fixed) != renamed {
		t.Errorf("got %q, %d, %v", fixed, count, err)
	}
}

func TestWriteKeepsMode(t *testing.T) {
	path, _ := setUp(t)
	before, _ := os.Stat(path)
	if err := renaming(path).write(); err != nil {
		t.Fatal(err)
	}
	expect(t, path, renamed)
	if after, _ := os.Stat(path); after.Mode() != before.Mode() {
		t.Errorf("the mode went from %v to %v", before.Mode(), after.Mode())
	}
}

func TestChangedFileIsRefused(t *testing.T) {
	const edited = original + "var c = 2\n"
	path, fixes := setUp(t, rename)
	if err := os.WriteFile(path, []byte(edited), 0o640); err != nil {
		t.Fatal(err)
	}
	if err := renaming(path).write(); !errors.Is(err, errChanged) {
		t.Errorf("a change after planning gives %v", err)
	}
	if _, _, err := apply([]byte(edited), fixes); !errors.Is(err, errChanged) {
		t.Errorf("a change before planning gives %v", err)
	}
	expect(t, path, edited)
}

func TestBrokenResultIsRefused(t *testing.T) {
	_, fixes := setUp(t, record.Edit{Start: 15, End: 16, New: "("})
	if fixed, _, err := apply([]byte(original), fixes); err == nil {
		t.Errorf("got %q", fixed)
	}
}

func TestResultThatDoesNotCompileIsRefused(t *testing.T) {
	path, fixes := setUp(t, record.Edit{Start: 19, End: 20, New: "undefined"})
	config := driver.Config{Suite: suite.New(), Dir: filepath.Dir(path), Patterns: []string{path}}
	program, err := batch.Load(batch.Request{Config: config})
	if err != nil {
		t.Fatal(err)
	}
	plan := NewPlan(program, &record.Result{Findings: []record.Finding{{Fixes: fixes}}}, true)
	plan.Write()
	if len(plan.Changes()) != 0 || !errors.Is(plan.Err(), errBreaks) {
		t.Errorf("got %v, %v", plan.Changes(), plan.Err())
	}
	expect(t, path, original)
}

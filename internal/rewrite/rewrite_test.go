package rewrite

import (
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/mfplint/mfplint/internal/driver"
)

const original = "package p\n\nvar a = 1\n"

func setUp(t *testing.T, edits ...driver.Edit) (path string, findings []driver.Finding) {
	path = filepath.Join(t.TempDir(), "p.go")
	if err := os.WriteFile(path, []byte(original), 0o640); err != nil {
		t.Fatal(err)
	}
	for _, edit := range edits {
		findings = append(findings, driver.Finding{Fixes: []driver.Fix{{File: path, Hash: sha256.Sum256([]byte(original)), Edits: []driver.Edit{edit}}}})
	}
	return path, findings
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

var rename = driver.Edit{Start: 15, End: 16, New: "b"}

func TestWriteKeepsModeAndSkipsOverlaps(t *testing.T) {
	path, findings := setUp(t, rename, driver.Edit{Start: 11, End: 20, New: ""})
	before, _ := os.Stat(path)
	changes, errs := Plan(findings)
	if errs != nil || changes[0].Fixes != 1 || changes[0].Write() != nil {
		t.Fatal(changes, errs)
	}
	expect(t, path, "package p\n\nvar b = 1\n")
	if after, _ := os.Stat(path); after.Mode() != before.Mode() {
		t.Errorf("the mode went from %v to %v", before.Mode(), after.Mode())
	}
}

func TestChangedFileIsRefused(t *testing.T) {
	const edited = original + "var c = 2\n"
	path, findings := setUp(t, rename)
	changes, _ := Plan(findings)
	if err := os.WriteFile(path, []byte(edited), 0o640); err != nil {
		t.Fatal(err)
	}
	if err := changes[0].Write(); !errors.Is(err, errChanged) {
		t.Errorf("a change after planning gives %v", err)
	}
	if _, errs := Plan(findings); !errors.Is(errors.Join(errs...), errChanged) {
		t.Errorf("a change before planning gives %v", errs)
	}
	expect(t, path, edited)
}

func TestBrokenResultIsRefused(t *testing.T) {
	_, findings := setUp(t, driver.Edit{Start: 15, End: 16, New: "("})
	if changes, errs := Plan(findings); changes != nil || errs == nil {
		t.Errorf("got %v, %v", changes, errs)
	}
}

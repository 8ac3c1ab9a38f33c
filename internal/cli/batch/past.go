package batch

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/version"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/mod/modfile"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file lists the packages as they were at an earlier revision, for -new-from-rev.

// Under returns a batch for the packages of the files as they are under an overlay, in
// which an empty name removes a file. It keeps what it writes in the folder scratch.
// What cannot be listed becomes an error of its results.
func (b *Batch) Under(replaced driver.Overlay, files []string, scratch string) (*Batch, error) {
	merged, err := b.combined(replaced, files)
	if err != nil {
		return nil, err
	}
	past := &Batch{request: b.request}
	past.request.Wanted = nil
	past.request.OverlayFile = filepath.Join(scratch, "overlay.json")
	text, _ := json.Marshal(struct{ Replace driver.Overlay }{merged})
	if err := os.WriteFile(past.request.OverlayFile, text, 0o666); err != nil {
		return nil, err
	}
	isAbsent := func(file string) bool { return !exists(merged, file) }
	// A package made of loose files keeps those of its files that exist under the overlay. Each target has a part
	// in every build, so only the first build is considered.
	var targets []target
	for _, p := range b.parts {
		t := p.target
		if t.loose && p.build == b.request.Builds.orDefault()[0] {
			t.dir = record.RealPath(t.dir)
			t.patterns = slices.DeleteFunc(record.AllCanonical(t.patterns), isAbsent)
			targets = append(targets, t)
		}
	}
	files = slices.DeleteFunc(slices.Clone(files), isAbsent)
	for module, files := range byModule(merged, files) {
		t := target{dir: cmp.Or(module, b.request.Dir), env: workspaceEnv(merged, module)}.packagesOf(files)
		if _, err := os.Stat(t.dir); err != nil { // the module has since been moved or deleted
			t, err = t.fromWorkspace(merged, filepath.Join(scratch, "work"+strconv.Itoa(len(targets))))
			if err != nil {
				return nil, err
			}
		}
		t.files = nil // a finding may have come from any file of these packages
		targets = append(targets, t)
	}
	for _, t := range targets {
		if len(t.patterns) == 0 {
			continue
		}
		if err := past.add(t); err != nil {
			past.errors = append(past.errors, err.Error())
		}
	}
	return past, nil
}

// combined returns the user's own overlay with the replacements. It adds entries that keep the go command from writing
// to the modules of the files.
func (b *Batch) combined(replaced driver.Overlay, files []string) (driver.Overlay, error) {
	overlay, err := b.request.Overlay()
	if err != nil {
		return nil, err
	}
	merged := driver.Overlay{}
	maps.Copy(merged, overlay)
	maps.Copy(merged, replaced)
	// Map go.mod and go.sum to themselves: even under -mod=mod, the go command writes no file that an overlay names.
	for module := range byModule(merged, files) {
		for _, file := range []string{filepath.Join(module, "go.mod"), filepath.Join(module, "go.sum")} {
			if module != "" && exists(merged, file) {
				merged[file] = merged.Actual(file)
			}
		}
	}
	// A module cache may lie in the repository, and the go command allows no overlay there.
	cache := record.RealPath(b.request.ModuleCache())
	maps.DeleteFunc(merged, func(file, _ string) bool { return record.IsUnder(cache, file) })
	return merged, nil
}

// fromWorkspace returns a copy of t that runs in a new workspace, which it creates in dir. It is for a module whose
// folder exists only in the overlay, so that the go command cannot run there.
func (t target) fromWorkspace(overlay driver.Overlay, dir string) (target, error) {
	language := "1.18" // the first version with workspaces
	text, _ := os.ReadFile(overlay.Actual(filepath.Join(t.dir, "go.mod")))
	if file, err := modfile.ParseLax("go.mod", text, nil); err == nil && file.Go != nil {
		if version.Compare("go"+file.Go.Version, "go"+language) > 0 {
			language = file.Go.Version
		}
	}
	work := filepath.Join(dir, "go.work")
	module := t.dir
	t.dir = dir
	t.env = []string{"GOWORK=" + work}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return t, err
	}
	return t, os.WriteFile(work, fmt.Appendf(nil, "go %s\nuse %q\n", language, module), 0o666)
}

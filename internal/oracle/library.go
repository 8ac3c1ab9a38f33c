package oracle

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/mfplint/mfplint"

	"github.com/mfplint/mfplint/internal/driver"
	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/suite/claim"
)

// LibraryPackages are the standard packages that [Library] runs by default.
var LibraryPackages = strings.Fields(`
	archive/tar archive/zip bufio bytes compress/bzip2 compress/flate compress/gzip compress/lzw container/list context
	crypto/tls crypto/x509 database/sql debug/dwarf debug/elf encoding/asn1 encoding/base32 encoding/base64
	encoding/binary encoding/csv encoding/gob encoding/json encoding/pem encoding/xml flag fmt go/constant go/doc
	go/parser go/printer go/scanner go/types html/template image/gif image/jpeg image/png index/suffixarray io log/slog
	math/big mime mime/multipart net/http net/mail net/netip net/textproto net/url path/filepath reflect regexp
	regexp/syntax sort strings text/scanner text/tabwriter text/template time`)

// Library plants assertions in standard packages through an overlay, and runs their short tests twice: as they are, and
// with each dead store scrambled, so that it stores another value. A test that fails only then is a contradiction.
// The disturbed tests are those that fail without scrambling, which planting alone can cause.
//
// Dropped errors are never scrambled. They may be seen after a panic, and nothing tells whether a test will panic.
func Library(packages []string, log io.Writer) (_ *Tally, disturbed []string, _ error) {
	dir, err := os.MkdirTemp("", "mfplint-oracle-")
	if err != nil {
		return nil, nil, err
	}
	defer os.RemoveAll(dir)
	overlay := filepath.Join(dir, "overlay.json")
	states := filepath.Join(dir, "states")
	claims, err := plantLibrary(packages, dir, overlay, states)
	if err != nil {
		return nil, nil, err
	}
	fmt.Fprintf(log, "planted %d claims in %d packages\n", len(claims), len(packages))
	disturbed, err = failingTests(overlay, packages, "MFPLINT_SCRAMBLE=")
	if err != nil {
		return nil, nil, err
	}
	scrambled, err := failingTests(overlay, packages, "MFPLINT_SCRAMBLE=1")
	if err != nil {
		return nil, nil, err
	}

	lines, err := os.ReadFile(states)
	if err != nil {
		return nil, nil, err
	}
	// Package probe has logged each change of state as one digit for the state, and then the number of the claim.
	byClaim := make([]byte, len(claims))
	for line := range strings.Lines(string(lines)) {
		if id, err := strconv.Atoi(strings.TrimSpace(line[1:])); err == nil {
			byClaim[id] = max(byClaim[id], line[0]-'0')
		}
	}
	tally := NewTally()
	tally.count(claims, byClaim)
	for _, test := range scrambled {
		if !slices.Contains(disturbed, test) {
			tally.Contradicted = append(tally.Contradicted, Planted{
				Kind: claim.DeadStore, Pass: "liveness or verybusy", Text: "scrambling fails " + test,
			})
		}
	}
	return tally, disturbed, nil
}

// plantLibrary writes copies of the packages' files with assertions into dir, and an overlay for them to the file
// overlay. The assertions log to the file states, which it creates empty.
func plantLibrary(packages []string, dir, overlay, states string) (claims []Planted, _ error) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, err
	}
	replace := map[string]string{}
	var errs []error
	add := func(path string, text []byte) {
		replace[path] = filepath.Join(dir, fmt.Sprint(len(replace), ".go"))
		errs = append(errs, os.WriteFile(replace[path], text, 0o666))
	}
	// Package probe joins the library as internal/probe, with its variable log set to the file states.
	probe, _ := copied.ReadFile("probe/probe.go")
	add(filepath.Join(strings.TrimSpace(string(root)), "src", "internal", "probe", "probe.go"),
		bytes.Replace(probe, []byte(`log = ""`), fmt.Appendf(nil, "log = %q", states), 1))

	var mu sync.Mutex
	config := driver.Config{Suite: mfplint.Suite, Patterns: packages, Cache: cache.Default()}
	config.Visit = func(pkg *source.Package, _ *interproc.CallGraph) {
		mu.Lock()
		defer mu.Unlock()
		for _, file := range pkg.Files {
			if file.Outline || file.Cgo {
				continue // its syntax may lack the bodies, or have other offsets than the file on disk
			}
			path := pkg.Fset.File(file.Syntax.FileStart).Name()
			text, err := os.ReadFile(path)
			if err == nil {
				// There are no findings to pass, so no elements of containers are scrambled.
				text, err = plant(pkg, file, text, nil, "internal/probe", &claims)
			}
			add(path, text)
			errs = append(errs, err)
		}
	}
	result, err := driver.Run(context.Background(), config)
	if err == nil && result.Errors != nil {
		err = errors.New(strings.Join(result.Errors, "\n"))
	}
	listing, _ := json.Marshal(struct{ Replace map[string]string }{replace})
	errs = append(errs, err, os.WriteFile(overlay, listing, 0o666), os.WriteFile(states, nil, 0o666))
	return claims, errors.Join(errs...)
}

// failingTests runs the tests of the packages with the environment entry env, and returns the names of the top-level
// tests that fail. It is an error if a package does not build or finish.
func failingTests(overlay string, packages []string, env string) (failing []string, _ error) {
	args := []string{"test", "-short", "-json", "-count=1", "-vet=off", "-timeout=20m", "-overlay", overlay}
	cmd := exec.Command("go", append(args, packages...)...)
	cmd.Env = append(cmd.Environ(), env)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	events, _ := cmd.Output() // a failing test is an error too; the events tell the cases apart
	finished := map[string]bool{}
	for line := range bytes.Lines(events) {
		var event struct{ Action, Package, Test, Output string }
		_ = json.Unmarshal(line, &event)
		switch {
		case event.Action == "build-output":
			stderr.WriteString(event.Output)
		case event.Action == "output" && event.Test == "" && (event.Output == "PASS\n" || event.Output == "FAIL\n"):
			finished[event.Package] = true // a test binary prints that line only if it runs to its end
		case event.Action == "fail" && event.Test != "" && !strings.Contains(event.Test, "/"):
			failing = append(failing, event.Package+"."+event.Test)
		}
	}
	missing := slices.DeleteFunc(slices.Clone(packages), func(p string) bool { return finished[p] })
	if len(missing) > 0 {
		return nil, fmt.Errorf("with %s the tests of %s did not finish; failing: %s\n%s",
			env, missing, failing, stderr.Bytes())
	}
	return failing, nil
}

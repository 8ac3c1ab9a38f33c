package listing

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/go/packages"

	"github.com/mfplint/mfplint/internal/driver/cache"
)

// In a change, this is the text of a file or folder that is deleted.
const gone = "gone"

type change map[string]string

var sample = change{
	"m/go.mod": "module x.y/m\ngo 1.22\nrequire (\nx.y/m/far v0.0.0\nx.y/idle v0.0.0\n)\n" +
		"replace x.y/m/far => ../far\nreplace x.y/idle => ../idle\n",
	"m/a/a.go":            "package a\nimport _ \"x.y/m/lib/b\"\nfunc f() {}\n",
	"m/a/off.go":          "//go:build nope\n\npackage a\n",
	"m/a/deep/off.go":     "//go:build nope\n\npackage deep\n",
	"m/a/nested/go.mod":   "module x.y/nested\n",
	"m/a/nested/n.go":     "package n\n",
	"m/lib/b/b.go":        "package b\nimport _ \"x.y/m/far\"\n",
	"m/lib/c/c.go":        "package c\n",
	"far/go.mod":          "module x.y/m/far\ngo 1.22\n",
	"far/far.go":          "package far\n",
	"idle/go.mod":         "module x.y/idle\ngo 1.22\n",
	"m/a/testdata/in.txt": "text",
}

// A project is linted in its folder m.
type project struct {
	*testing.T
	root    string
	request Request
	cache   *cache.Cache
	tool    cache.Key
	during  change // it is made just after the go command has run
}

func newProject(t *testing.T, changes ...change) *project {
	p := &project{T: t, root: t.TempDir(), cache: cache.At(t.TempDir())}
	// With its index, the go command misses an edit that keeps the size and time of a file.
	env := append(os.Environ(), "GODEBUG=goindex=0", "GOFLAGS=", "GOWORK=", "GOPROXY=off", "GOTOOLCHAIN=local",
		"GOENV="+filepath.Join(p.root, "env"))
	p.request = Request{
		Dir: filepath.Join(p.root, "m"), Env: env, Patterns: []string{"./a/..."}, Tests: true, Go: p.goCommand,
	}
	for _, c := range append([]change{sample}, changes...) {
		p.apply(c)
	}
	return p
}

func (p *project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *project) write(c change) {
	for name, text := range c {
		path := filepath.Join(p.root, name)
		if text == gone {
			p.must(os.RemoveAll(path))
			continue
		}
		p.must(os.MkdirAll(filepath.Dir(path), 0o777))
		p.must(os.WriteFile(path, []byte(text), 0o666))
	}
}

// apply gives all files one time, so that only their texts can show the change.
func (p *project) apply(c change) {
	p.write(c)
	p.must(filepath.WalkDir(p.root, func(path string, _ fs.DirEntry, _ error) error {
		return os.Chtimes(path, time.Time{}, time.Unix(1e9, 0))
	}))
}

func (p *project) list() ([]*packages.Package, error) {
	r := p.request
	config := &packages.Config{Mode: Mode, Dir: r.Dir, Env: r.Env, Tests: r.Tests}
	config.BuildFlags = []string{"-tags=" + r.Tags}
	return packages.Load(config, r.Patterns...)
}

func (p *project) goCommand(args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = p.request.Dir
	cmd.Env = p.request.Env
	return cmd.Output()
}

func (p *project) setting() Setting {
	output, err := p.goCommand("env", "-json")
	p.must(err)
	setting := Setting{Tool: p.tool}
	p.must(json.Unmarshal(output, &setting.GoEnv))
	return setting
}

// get reports whether a kept list was used, which must then be the go command's.
func (p *project) get() (wasKept bool, description string) {
	wasKept, setting := true, p.setting()
	getSetting := func() Setting { return setting }
	description = describe(p.request.Get(p.cache, getSetting, func() ([]*packages.Package, error) {
		defer p.write(p.during)
		wasKept = false
		return p.list()
	}))
	if wasKept {
		if want := describe(p.list()); description != want {
			p.Fatalf("the kept list is\n%s\nand the go command's\n%s", description, want)
		}
	}
	return wasKept, description
}

func describe(roots []*packages.Package, err error) string {
	lines := []string{fmt.Sprint(roots, err)}
	for p := range packages.Postorder(roots) {
		module, _ := json.Marshal(p.Module)
		lines = append(lines, fmt.Sprintln(p.ID, p.Name, p.PkgPath, p.Dir, p.ForTest,
			p.GoFiles, p.CompiledGoFiles, p.OtherFiles, p.IgnoredFiles,
			p.Imports, p.Errors, p.TypesSizes, string(module)))
	}
	return strings.Join(lines, "")
}

var (
	embeds = change{"m/a/a_test.go": "package a\nimport _ \"embed\"\n//go:embed testdata/in.txt\nvar s string\n"}
	cgo    = change{
		"m/a/c.go": "package a\n// #include \"c.h\"\nimport \"C\"\nvar _ = C.one\n",
		"m/a/c.h":  "int one;\n",
	}
	workspace = change{"go.work": "go 1.22\nuse ./m\nuse ./other\n", "other/go.mod": "module x.y/other\ngo 1.22\n"}
	vendored  = change{
		"m/vendor/modules.txt": "# x.y/idle v0.0.0 => ../idle\n## explicit; go 1.22\n" +
			"# x.y/m/far v0.0.0 => ../far\n## explicit; go 1.22\nx.y/m/far\n" +
			"# x.y/idle => ../idle\n# x.y/m/far => ../far\n",
		"m/vendor/x.y/m/far/far.go": "package far\n",
	}
)

func skipWithoutCgo(p *project, setup change) {
	if setup["m/a/c.go"] != "" && p.setting().GoEnv["CGO_ENABLED"] != "1" {
		p.Skip("there is no C compiler")
	}
}

func TestAChangeToWhatTheGoCommandReadsIsSeen(t *testing.T) {
	for name, test := range map[string]struct{ setup, change change }{
		"import": {nil, change{"m/a/a.go": "package a\nimport _ \"x.y/m/lib/c\"\nfunc f() {}\n"}},
		"further import": {nil, change{
			"m/a/a.go": "package a\nimport _ \"x.y/m/lib/b\"\nimport _ \"x.y/m/lib/c\"\n",
		}},
		"broken import":            {nil, change{"m/a/a.go": "package a\nimport _ \"x.y/m/lib/b\"\nimport (\n"}},
		"package name":             {nil, change{"m/lib/b/b.go": "package d\nimport _ \"x.y/m/far\"\n"}},
		"constraint":               {nil, change{"m/a/off.go": "//go:build !not\n\npackage a\n"}},
		"constraint of a package":  {nil, change{"m/a/deep/off.go": "//go:build !not\n\npackage deep\n"}},
		"new file":                 {nil, change{"m/lib/b/new.go": "package b\n"}},
		"new assembly":             {nil, change{"m/a/a.s": "\n"}},
		"new package":              {nil, change{"m/a/deep/er/new.go": "package er\n"}},
		"deleted file":             {nil, change{"m/a/off.go": gone}},
		"deleted package":          {nil, change{"m/lib": gone}},
		"language version":         {nil, change{"m/go.mod": strings.Replace(sample["m/go.mod"], "1.22", "1.23", 1)}},
		"module around an import":  {nil, change{"m/lib/go.mod": "module x.y/m/lib\n"}},
		"nested module is no more": {nil, change{"m/a/nested/go.mod": gone}},
		"file of a replacement":    {nil, change{"far/new.go": "package far\n"}},
		"go.mod of a replacement":  {nil, change{"far/go.mod": "module x.y/m/far\ngo 1.21\n"}},
		"ambiguous import":         {nil, change{"m/far/far.go": "package far\n"}},
		"go env file":              {nil, change{"env": "GOARCH=arm\n"}},
		"new workspace":            {nil, change{"go.work": "go 1.22\nuse ./m\nuse ./far\n"}},
		"workspace":                {workspace, change{"go.work": "go 1.22\nuse ./other\n"}},
		"module of a workspace":    {workspace, change{"other/go.mod": "module x.y/other\ngo 1.23\n"}},
		"new vendor folder":        {nil, vendored},
		"empty vendor folder":      {nil, change{"m/vendor/README": "text"}},
		"vendored file":            {vendored, change{"m/vendor/x.y/m/far/new.go": "package far\n"}},
		"list of vendored modules": {vendored, change{"m/vendor/modules.txt": ""}},
		"file that a test embeds":  {embeds, change{"m/a/testdata/in.txt": gone}},
		"pattern that a test embeds": {embeds, change{
			"m/a/a_test.go": strings.Replace(embeds["m/a/a_test.go"], "in.", "no.", 1),
		}},
		"code that cgo translates": {cgo, change{"m/a/c.go": cgo["m/a/c.go"] + "var two int\n"}},
		"C header":                 {cgo, change{"m/a/c.h": "long one;\n"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newProject(t, test.setup)
			skipWithoutCgo(p, test.setup)
			_, before := p.get()
			if wasKept, _ := p.get(); !wasKept {
				t.Fatalf("this list is not kept:\n%s", before)
			}
			p.apply(test.change)
			if _, after := p.get(); after == before {
				t.Errorf("the list is the same:\n%s", after)
			}
		})
	}
}

func TestOtherChangesKeepTheList(t *testing.T) {
	t.Parallel()
	p := newProject(t)
	p.get()
	p.write(change{
		"m/a/a.go":      "package a\nimport _ \"x.y/m/lib/b\"\n\nfunc g() { broken\n",
		"m/a/README.md": "text", "m/a/.#a.go": "",
		"m/a/testdata/t.go": "package t\n", "m/a/nested/new.go": "package n\n", "m/lib/c/new.go": "package c\n",
	})
	if wasKept, _ := p.get(); !wasKept {
		t.Error("the go command was asked again")
	}
}

func TestAnotherRequestHasItsOwnList(t *testing.T) {
	for name, alter := range map[string]func(*project){
		"tags":     func(p *project) { p.request.Tags = "nope" },
		"tests":    func(p *project) { p.request.Tests = false },
		"patterns": func(p *project) { p.request.Patterns = []string{"./..."} },
		"folder":   func(p *project) { p.request.Dir = filepath.Join(p.root, "far") },
		"system":   func(p *project) { p.request.Env = append(p.request.Env, "GOARCH=arm") },
		"tool":     func(p *project) { p.tool[0]++ },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newProject(t)
			p.get()
			alter(p)
			if wasKept, _ := p.get(); wasKept {
				t.Error("the first list was used")
			}
		})
	}
}

func TestAListIsNotKeptIfItMayGoStaleUnseen(t *testing.T) {
	withEnv := func(entry string) func(*project) {
		return func(p *project) { p.request.Env = append(p.request.Env, entry) }
	}
	for name, alter := range map[string]func(*project){
		"error":                    func(p *project) { p.apply(change{"m/a/two.go": "package two\n"}) },
		"wildcard of import paths": func(p *project) { p.request.Patterns = []string{"x.y/m/..."} },
		"all":                      func(p *project) { p.request.Patterns = []string{"all"} },
		"loose file":               func(p *project) { p.request.Patterns = []string{"a/a.go"} },
		"another go.mod":           withEnv("GOFLAGS=-modfile=go.mod"),
		"GOPATH": func(p *project) {
			withEnv("GO111MODULE=off")(p)
			p.request.Patterns = []string{"./lib/c"}
		},
		"edit while it is made": func(p *project) { p.during = change{"m/a/a.go": "package a\n"} },
		"deletion meanwhile":    func(p *project) { p.during = change{"m/a/off.go": gone} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := newProject(t)
			alter(p)
			p.get()
			if wasKept, _ := p.get(); wasKept {
				t.Error("the list was kept")
			}
		})
	}
}

func TestAListFollowsAHeaderAnywhere(t *testing.T) {
	for edited, tests := range map[string]change{"m/a/a.go": nil, "m/a/a_test.go": {"m/a/a_test.go": "package a\n"}} {
		t.Run(filepath.Base(edited), func(t *testing.T) {
			t.Parallel()
			includesOutside := strings.Replace(cgo["m/a/c.go"], "c.h", "../../c.h", 1)
			p := newProject(t, tests, change{"m/a/c.go": includesOutside, "c.h": "int one;\n"})
			skipWithoutCgo(p, cgo)
			_, before := p.get()
			// The go command translates the package again when any of its files changes.
			p.apply(change{"c.h": "long one;\n", edited: sample[edited] + tests[edited] + "var two int\n"})
			if _, after := p.get(); after == before {
				t.Errorf("the list is the same:\n%s", after)
			}
		})
	}
}

func TestCgoIsSeenWhereverTheBuildCacheIs(t *testing.T) {
	dir := t.TempDir()
	for _, buildCache := range []string{t.TempDir(), filepath.Join(dir, ".cache"), dir + "-cache"} {
		w := watch{Folders: map[string]bool{}, Fixed: map[string]bool{}, Cgo: map[string]bool{}}
		w.addPackage(&packages.Package{
			PkgPath: "m", Dir: dir, Module: &packages.Module{},
			GoFiles:         []string{filepath.Join(dir, "c.go")},
			CompiledGoFiles: []string{filepath.Join(buildCache, "ab", "translated")},
		}, "")
		if _, isWatched := w.Cgo["m"]; !isWatched {
			t.Errorf("cgo is not watched with the build cache in %s", buildCache)
		}
	}
}

func TestAListGoesWithAFileThatNeverChanges(t *testing.T) {
	file := filepath.Join(t.TempDir(), "translated")
	w := watch{Folders: map[string]bool{}, Fixed: map[string]bool{}}
	w.addPackage(&packages.Package{Dir: t.TempDir(), CompiledGoFiles: []string{file}}, "")
	if _, err := (Request{}).survey(w); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v for a file that is missing", err)
	}
}

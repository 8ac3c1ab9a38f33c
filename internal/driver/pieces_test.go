package driver

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A piece is a declaration that has several forms. See testdata/pieces.txt.
type piece struct {
	home          // the files that it may be in
	forms         []string
	decides       string // "CHECK in FUNCTION", if its forms are to make that finding come and go
	form          int
	file, order   int
	above, inside string // a comment or blank lines
}

type home struct{ folder, kind string }

// A scene is a file of pieces, with the files that make modules of their folders.
type scene struct {
	name, pieces string
	moduleFiles  map[string]string

	piecesAFile, edits int // for the random edits
}

const (
	mainGoMod      = "module m\n\ngo 1.26\n"
	siblingGoMod   = "module example.com/sibling\n\ngo 1.26\n"
	goWork         = "go 1.26\n\nuse ./m\nuse ./sibling\n"
	replaceSibling = "require example.com/sibling v1.2.3\nreplace example.com/sibling => ../sibling\n"
)

var (
	declarations = scene{
		name: "declarations", pieces: "pieces.txt", piecesAFile: 6, edits: 80,
		moduleFiles: map[string]string{"m/go.mod": mainGoMod},
	}
	implementations = scene{
		name: "implementations", pieces: "implementations.txt", piecesAFile: 3, edits: 40,
		moduleFiles: map[string]string{"m/go.mod": mainGoMod},
	}
	workspace = scene{
		name: "workspace", pieces: "siblings.txt", piecesAFile: 1, edits: 30,
		moduleFiles: map[string]string{"m/go.mod": mainGoMod, "sibling/go.mod": siblingGoMod, "go.work": goWork},
	}
	replacement = scene{
		name: "replacement", pieces: "siblings.txt", piecesAFile: 1, edits: 30,
		moduleFiles: map[string]string{"m/go.mod": mainGoMod + replaceSibling, "sibling/go.mod": siblingGoMod},
	}
)

// A module is the pieces, spread over a fixed set of files.
type module struct {
	dir     string // holds m, which is linted, and its sibling
	pieces  []*piece
	files   map[home]int      // how many there are
	headers map[string]string // by the name of the file
}

var importPaths = map[string]string{
	"errors": "errors", "os": "os", "sync": "sync",
	"low": "m/low", "mid": "m/mid", "top": "m/top", "far": "m/far",
	"lib": "example.com/sibling/lib", "deep": "example.com/sibling/deep",
}

func (h home) name(file int) string {
	suffix := map[bool]string{true: "_test.go", false: ".go"}[h.kind != ""]
	folder := strings.TrimPrefix(importPaths[h.folder], "example.com/")
	return filepath.Join(folder, fmt.Sprint(h.kind, "f", file, suffix))
}

// importsFile is the number of the file that makes the go command list all that any form imports.
const importsFile = 99

// newModule writes one in which each home has a file that imports all that any of its forms needs.
// It has a file for so many pieces.
func newModule(t *testing.T, s scene, piecesAFile int) *module {
	text, err := os.ReadFile(filepath.Join("testdata", s.pieces))
	if err != nil {
		t.Fatal(err)
	}
	m := &module{dir: t.TempDir(), files: map[home]int{}, headers: map[string]string{}}
	needs := map[home]string{}
	counts := map[home]int{}
	for _, section := range strings.Split(string(text), "\n== ")[1:] {
		title, forms, _ := strings.Cut(section, "\n")
		p := &piece{forms: strings.Split(forms, "\n--\n")}
		title, p.decides, _ = strings.Cut(title, ": ")
		p.folder, p.kind, _ = strings.Cut(title, " ")
		p.file = counts[p.home] / piecesAFile
		needs[p.home] = needs[p.home] + forms
		counts[p.home] = counts[p.home] + 1
		m.files[p.home] = p.file + 1
		m.pieces = append(m.pieces, p)
	}
	files := m.texts()
	for h, code := range needs {
		files[filepath.Join(m.dir, h.name(importsFile))] = []byte(h.preamble(code, "_ "))
	}
	for name, text := range s.moduleFiles {
		files[filepath.Join(m.dir, name)] = []byte(text)
	}
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return m
}

var qualifier = regexp.MustCompile(`\b(errors|os|sync|low|mid|top|lib|deep)\.`)

func (h home) preamble(code, rename string) string {
	var imports []string
	for _, match := range qualifier.FindAllStringSubmatch(code, -1) {
		imports = append(imports, fmt.Sprintf("import %s%q\n", rename, importPaths[match[1]]))
	}
	slices.Sort(imports)
	return "package " + h.folder + map[string]string{"external": "_test"}[h.kind] + "\n" + strings.Join(slices.Compact(imports), "")
}

// texts returns those of all the Go files. Each [importsFile] is empty, so a package imports only what it uses.
func (m *module) texts() map[string][]byte {
	code := map[string]string{}
	for _, p := range slices.SortedStableFunc(slices.Values(m.pieces), func(a, b *piece) int { return a.order - b.order }) {
		code[p.name(p.file)] += p.above + strings.Replace(p.forms[p.form], "{", "{"+p.inside, 1) + "\n"
	}
	texts := map[string][]byte{}
	for h, count := range m.files {
		texts[filepath.Join(m.dir, h.name(importsFile))] = []byte(h.preamble("", ""))
		for file := range count {
			name := h.name(file)
			texts[filepath.Join(m.dir, name)] = []byte(m.headers[name] + h.preamble(code[name], "") + code[name])
		}
	}
	return texts
}

// edit mends what is broken, makes one random change, and says what that was.
func (m *module) edit(random *rand.Rand) string {
	for _, p := range m.pieces {
		if p.isBroken() && random.IntN(4) > 0 {
			p.form = 0
		}
	}
	oneOf := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	p := m.pieces[random.IntN(len(m.pieces))]
	switch random.IntN(10) {
	case 0:
		p.above, p.inside = oneOf("", "\n\n", "// remark\n\n", "//line other.y:40\n"), oneOf("", "\n", " /* remark */ ")
	case 1:
		p.file, p.order = random.IntN(m.files[p.home]), random.Int()
	case 2:
		name := p.name(p.file)
		m.headers[name] = oneOf("", "", "", "// remark\n\n", "//go:build !plan9\n\n", "// Code generated by a test. DO NOT EDIT.\n\n")
		return fmt.Sprintf("%s starts with %q", name, m.headers[name])
	default:
		for len(p.forms) == 1 {
			p = m.pieces[random.IntN(len(m.pieces))]
		}
		p.reform(random)
	}
	return p.String()
}

func (p *piece) isBroken() bool { return strings.HasPrefix(p.forms[p.form], "// broken") }

// reform gives p another of its forms.
func (p *piece) reform(random *rand.Rand) {
	p.form = (p.form + 1 + random.IntN(len(p.forms)-1)) % len(p.forms)
}

func (p *piece) String() string {
	return fmt.Sprintf("%s has\n%s%s", p.name(p.file), p.above, p.forms[p.form])
}

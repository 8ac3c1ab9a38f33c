package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/report"
)

// A parser fills in a File. It walks the YAML nodes itself, so that each error has a line number.
type parser struct {
	catalogue *report.Catalogue
	name      string
	file      *File
}

// keys maps each top-level key to the function that parses its value.
var keys = map[string]func(p parser, value *yaml.Node) error{
	"checks":    parser.checks,
	"strict":    func(p parser, n *yaml.Node) error { return p.boolean(n, &p.file.Strict) },
	"generated": func(p parser, n *yaml.Node) error { return p.boolean(n, &p.file.Generated) },
	"exclude":   parser.exclude,
	"paths":     parser.paths,
	"baseline":  parser.baseline,
	"noreturn":  parser.noReturn,
	"severity":  parser.severity,
}

func (p parser) parse(text []byte) error {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	read := false // whether a document that is not empty has been read
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return p.syntaxError(err, text)
		}
		root := document.Content[0]
		if isNull(root) {
			continue
		} else if read {
			return p.errorAt(root, errors.New("a second document starts here; the file takes one"))
		}
		read = true
		if err := p.eachPair(root, p.setting); err != nil {
			return err
		}
	}
}

func (p parser) setting(key, value *yaml.Node) error {
	read := keys[key.Value]
	if read == nil {
		known := report.List(slices.Sorted(maps.Keys(keys)), "and")
		return p.errorAt(key, fmt.Errorf("unknown key %q; the keys are %s", key.Value, known))
	} else if isNull(value) {
		return nil
	}
	return read(p, value)
}

var (
	placedError = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	bareGlob    = regexp.MustCompile(`(?m)^[^#"'\n]*?(^|[\s\[,])\*`)
)

// syntaxError rewords an error of the YAML decoder. It recognises an unquoted glob such as *.go, which YAML takes for
// an alias.
func (p parser) syntaxError(err error, text []byte) error {
	place := p.name
	message := placedError.ReplaceAllString(err.Error(), "")
	isAboutAlias := strings.Contains(message, "alphabetic or numeric") || strings.Contains(message, "unknown anchor")
	at := bareGlob.FindIndex(text)
	if at != nil && isAboutAlias {
		return fmt.Errorf("%s:%d: a glob that starts with * needs quotes in YAML",
			place, 1+bytes.Count(text[:at[1]], []byte("\n")))
	}
	match := placedError.FindStringSubmatch(err.Error())
	if match != nil && match[1] != "" {
		place += ":" + match[1]
	}
	return fmt.Errorf("%s: this is not valid YAML: %s", place, message)
}

// errorAt prefixes err with the position of n. It returns nil if err is nil.
func (p parser) errorAt(n *yaml.Node, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s:%d: %w", p.name, n.Line, err)
}

func isNull(n *yaml.Node) bool { return n.ShortTag() == "!!null" }

// resolved returns the node that n is an alias of, or else n itself.
func resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// eachPair calls visit for each key and value of the mapping n. It rejects a repeated key.
func (p parser) eachPair(n *yaml.Node, visit func(key, value *yaml.Node) error) error {
	if n.Kind != yaml.MappingNode {
		return p.errorAt(n, errors.New(`expected lines of the form "key: value"`))
	}
	lines := map[string]int{}
	for pair := range slices.Chunk(n.Content, 2) {
		key := resolved(pair[0])
		first := lines[key.Value]
		if first != 0 {
			return p.errorAt(key, fmt.Errorf("%q is already set at line %d", key.Value, first))
		}
		lines[key.Value] = key.Line
		if err := visit(key, resolved(pair[1])); err != nil {
			return err
		}
	}
	return nil
}

// list parses a list of strings, or a single string, and calls validate for each.
func (p parser) list(n *yaml.Node, validate func(string) error) (list []string, err error) {
	items := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		items = n.Content
	}
	for _, item := range items {
		item = resolved(item)
		switch {
		case item.Kind != yaml.ScalarNode || isNull(item):
			err = errors.New("expected a string, or a list of strings")
		case !strings.HasPrefix(item.ShortTag(), "!!"): // YAML takes !name for a tag
			err = errors.New("a value cannot start with !, since nothing can be negated")
		default:
			err = validate(item.Value)
		}
		if err != nil {
			return nil, p.errorAt(item, err)
		}
		list = append(list, item.Value)
	}
	return list, nil
}

func (p parser) boolean(n *yaml.Node, into *bool) error {
	if err := n.Decode(into); err != nil {
		return p.errorAt(n, errors.New("expected true or false"))
	}
	return nil
}

func (p parser) checks(n *yaml.Node) error {
	// Each item is first tried on a selection that is thrown away, so that an error has the line of that item.
	list, err := p.list(n, new(p.catalogue.Default()).Set)
	if list == nil {
		return err
	}
	return p.file.Checks.Set(strings.Join(list, ","))
}

func readGlob(written string) (glob, error) {
	g, err := newGlob(written)
	if err != nil {
		return "", fmt.Errorf("bad glob %q: %w", written, err)
	}
	return g, nil
}

func (p parser) exclude(n *yaml.Node) error {
	_, err := p.list(n, func(written string) error {
		g, err := readGlob(written)
		p.file.exclude = append(p.file.exclude, g)
		return err
	})
	return err
}

func (p parser) paths(n *yaml.Node) error {
	return p.eachPair(n, func(key, value *yaml.Node) error {
		g, err := readGlob(key.Value)
		if err != nil {
			return p.errorAt(key, err)
		}
		list, err := p.list(value, new(p.catalogue.Default()).Set)
		if list != nil {
			p.file.paths = append(p.file.paths, rule{g, strings.Join(list, ",")})
		}
		return err
	})
}

func (p parser) baseline(n *yaml.Node) error {
	if n.Kind != yaml.ScalarNode || n.Value == "" {
		return p.errorAt(n, errors.New("expected the name of a file"))
	}
	p.file.Baseline = filepath.FromSlash(n.Value)
	if !filepath.IsAbs(p.file.Baseline) {
		p.file.Baseline = filepath.Join(p.file.dir, p.file.Baseline)
	}
	return nil
}

func (p parser) noReturn(n *yaml.Node) error {
	list, err := p.list(n, new(model.FuncNames).Set)
	if err != nil {
		return err
	}
	return p.file.NoReturn.Set(strings.Join(list, ","))
}

func (p parser) severity(n *yaml.Node) error {
	return p.eachPair(n, func(key, value *yaml.Node) error {
		checks := p.catalogue.Named(key.Value)
		level := report.Severity(value.Value)
		if checks == nil {
			return p.errorAt(key, p.catalogue.UnknownCheck(key.Value))
		} else if !slices.Contains([]report.Severity{report.Error, report.Warning, report.Note}, level) {
			err := fmt.Errorf("unknown severity %q; the severities are error, warning and note", level)
			return p.errorAt(value, err)
		}
		for _, c := range checks {
			p.file.Severities[c.Name] = level
		}
		return nil
	})
}

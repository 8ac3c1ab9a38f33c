package baseline

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// A baseline is text: a header, and then a line for each finding, with the fields that legend names. The code is there
// only for people to read.

const (
	magic   = "mfplint baseline "
	version = "1"
	legend  = "# file function check fingerprint code"
)

// Format returns the text of a baseline of the findings, for a file of that name.
func Format(name string, findings []record.Finding) ([]byte, error) {
	dir, err := folderOf(name)
	if err != nil {
		return nil, err
	}
	var entries []entry
	for _, f := range findings {
		file, err := filepath.Rel(dir, f.File)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry{filepath.ToSlash(file), f.Function, f.Check, f.Fingerprint, f.Line})
	}
	// The order ignores line numbers, so moving code does not change the baseline. The sort is stable so that identical
	// findings stay in the order of the numbers that end their fingerprints.
	slices.SortStableFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.file, b.file), cmp.Compare(a.function, b.function),
			cmp.Compare(a.check, b.check), cmp.Compare(a.code, b.code))
	})
	text := []byte(magic + version + "\n" + legend + "\n")
	for _, e := range entries {
		code := strings.Map(func(r rune) rune {
			if unicode.IsPrint(r) {
				return r
			}
			return ' '
		}, e.code)
		fields := []string{field(e.file), field(e.function), e.check, e.fingerprint, code}
		text = fmt.Appendln(text, strings.TrimSpace(strings.Join(fields, " ")))
	}
	return text, nil
}

var plainField = regexp.MustCompile(`^[\pL\pN_./][\pL\pN_./@+-]*$`)

// field returns text as one field of a line, quoted if necessary.
func field(text string) string {
	if plainField.MatchString(text) {
		return text
	}
	return strconv.Quote(text)
}

// CheckReplaceable returns an error if the named file holds something other than a baseline.
func CheckReplaceable(name string) error {
	if info, err := os.Stat(name); err != nil || info.Size() == 0 {
		return nil
	}
	text, err := record.ReadFile(name)
	// A baseline that has been saved as UTF-16, or that has a merge conflict, may still be replaced.
	text = bytes.ReplaceAll(text, []byte{0}, nil)
	if err == nil && !anyHeader.Match(text) {
		return fmt.Errorf("%s is not a baseline, so it is not overwritten", name)
	}
	return err
}

const fieldPattern = `("(?:[^"\\]|\\.)*"|[^\s"]+)\s+`

var (
	anyHeader = regexp.MustCompile(`(?m)^[^\x00-\x7f]*` + magic + `\d+\s*$`) // it allows a byte-order mark
	entryLine = regexp.MustCompile(`^` + fieldPattern + fieldPattern + `([a-z]+)\s+([0-9a-f]{24}:\d+)(?:\s|$)`)
	conflict  = regexp.MustCompile(`^(<{7}|={7}|>{7})`)
)

var lineEndings = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Read reads the named baseline.
func Read(name string) (*Baseline, error) {
	text, err := record.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("the baseline %s does not exist; -write-baseline makes it", name)
	} else if err != nil {
		return nil, err
	} else if bytes.IndexByte(text, 0) >= 0 {
		return nil, fmt.Errorf(
			"the baseline %s is not UTF-8 text; save it as that, or write it again with -write-baseline", name)
	}
	b := &Baseline{}
	if b.dir, err = folderOf(name); err != nil {
		return nil, err
	}
	number := 0
	started := false
	for line := range strings.Lines(lineEndings.Replace(strings.TrimPrefix(string(text), "\ufeff"))) {
		number++
		line = strings.TrimSpace(line)
		switch {
		case line == "" || line[0] == '#':
		case conflict.MatchString(line):
			err = errors.New("a merge has left a conflict here; resolve it, or run -write-baseline again")
		case !started:
			started = true
			err = checkHeader(line)
		default:
			err = b.add(line)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if !started {
		return nil, fmt.Errorf("the baseline %s is empty; -write-baseline fills it", name)
	}
	return b, nil
}

// checkHeader returns an error unless line is the first line of a baseline of the supported version.
func checkHeader(line string) error {
	written, ok := strings.CutPrefix(strings.Join(strings.Fields(line), " "), magic)
	if !ok {
		return fmt.Errorf("this is not a baseline, which starts with %q", magic+version)
	} else if written != version {
		return fmt.Errorf("this baseline has version %q, and this mfplint reads version %s; update mfplint",
			written, version)
	}
	return nil
}

// add parses line as an entry, and adds it to b.
func (b *Baseline) add(line string) error {
	match := entryLine.FindStringSubmatch(line)
	if match == nil {
		return errors.New("expected a file, a function, a check and a fingerprint")
	}
	e := entry{file: match[1], check: match[3], fingerprint: match[4]}
	if unquoted, err := strconv.Unquote(e.file); err == nil {
		e.file = unquoted
	}
	b.entries = append(b.entries, e)
	return nil
}

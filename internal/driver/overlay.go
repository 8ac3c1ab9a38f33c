package driver

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// An Overlay maps the files of a build to those that stand in for them, as the go command's -overlay flag does.
type Overlay map[string]string

// Actual returns the file that holds the text of name.
func (o Overlay) Actual(name string) string {
	if actual, replaced := o[name]; replaced {
		return actual
	}
	return name
}

// Overlay returns the overlay that GOFLAGS names, which is empty if it names none.
func (c *Config) Overlay() (Overlay, error) { return c.readOverlay(c.goEnv("GOFLAGS")["GOFLAGS"]) }

// goFlag matches a word of GOFLAGS. Quotes count only around a whole word.
var goFlag = regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`)

// readOverlay reads c.OverlayFile, or else the last overlay that goflags names. It returns nil if there is neither.
func (c *Config) readOverlay(goflags string) (Overlay, error) {
	file := ""
	for _, word := range goFlag.FindAllStringSubmatch(goflags, -1) {
		name, value, _ := strings.Cut(strings.Join(word[1:], ""), "=") // only one of the groups has matched
		if name == "-overlay" || name == "--overlay" {
			file = value
		}
	}
	file = cmp.Or(c.OverlayFile, file)
	if file == "" {
		return nil, nil
	}
	dir, err := filepath.Abs(c.Dir)
	if err != nil {
		return nil, err
	}
	var listed struct{ Replace map[string]string }
	text, err := os.ReadFile(record.Absolute(dir, file))
	if err == nil {
		err = json.Unmarshal(text, &listed)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the overlay %s: %w", file, err)
	}
	overlay := Overlay{}
	for name, actual := range listed.Replace {
		if actual != "" { // the go command does not list a file that is deleted
			overlay[record.Absolute(dir, name)] = record.Absolute(dir, actual)
		}
	}
	return overlay, nil
}

package output

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/mfplint/mfplint/internal/driver"
)

var (
	escapeData     = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	escapeProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// GitHub writes a workflow command for each finding, which GitHub Actions shows as an annotation.
func GitHub(w io.Writer, findings []driver.Finding, files *Files) {
	for _, f := range findings {
		path := files.Path(f.Start.Filename)
		// Annotations are placed from the root of the checkout, wherever the job runs.
		if relative, err := filepath.Rel(os.Getenv("GITHUB_WORKSPACE"), f.Start.Filename); err == nil && filepath.IsLocal(relative) {
			path = relative
		}
		place := fmt.Sprintf("line=%d,col=%d,endLine=%d", f.Start.Line, files.characterColumn(f.Start), max(f.End.Line, f.Start.Line))
		if f.End.Line == f.Start.Line {
			place += fmt.Sprintf(",endColumn=%d", files.characterColumn(f.End))
		}
		fmt.Fprintf(w, "::warning file=%s,%s,title=%s::%s\n",
			escapeProperty.Replace(filepath.ToSlash(path)), place, escapeProperty.Replace("mfplint ("+f.Check+")"), escapeData.Replace(f.Message))
	}
}

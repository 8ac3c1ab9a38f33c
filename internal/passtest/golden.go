package passtest

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/mfplint/mfplint/internal/source"
)

var update = flag.Bool("update", false, "rewrite the golden dumps")

// Golden compares the dump of each function in testdata with the file that is named after it.
func Golden(t *testing.T, dump func(*source.Func) string) {
	for _, fn := range Load(t, "testdata", ".") {
		t.Run(fn.Name, func(t *testing.T) {
			path, got := filepath.Join("testdata", fn.Name+".golden"), dump(fn)
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
					t.Fatal(err)
				}
			}
			if want, err := os.ReadFile(path); err != nil || got != string(want) {
				t.Errorf("%s differs (%v); -update rewrites it. The dump is:\n%s", path, err, got)
			}
		})
	}
}

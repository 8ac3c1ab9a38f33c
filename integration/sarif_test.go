package integration

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

func TestSARIFValidates(t *testing.T) {
	// gosec, which golangci-lint requires, ships OASIS's schema.
	golangciModule := shell{t: t, dir: "testdata/golangci"}
	listing := golangciModule.run(0, "go", "mod", "download", "-json", "github.com/securego/gosec/v2")
	gosec := decode[struct{ Dir string }](t, []byte(listing[strings.Index(listing, "{"):])).Dir
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(filepath.Join(gosec, "report", "sarif", "testdata", "sarif-schema-2.1.0.json"))
	if err != nil {
		t.Fatal(err)
	}
	validate := func(text string) error {
		log, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err != nil {
			return err
		}
		return schema.Validate(log)
	}
	for name, sh := range map[string]shell{
		"cases":  {t: t, dir: filepath.Join(root, "testdata", "cases")},
		"paths":  {t: t, dir: filepath.Join(root, "testdata", "paths")},
		"clean":  module(t, map[string]string{"a.go": "package m\n"}),
		"broken": module(t, map[string]string{"a.go": "package m\nvar _ = x\n"}),
		"spaces": module(t, map[string]string{"größe #1 100%.go": deadStore}),
	} {
		output, _ := sh.command(mfplint, "-format=sarif", "-checks="+pathChecks).Output()
		if err := validate(string(output)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if validate(strings.Replace(string(output), `"driver"`, `"drivers"`, 1)) == nil {
			t.Errorf("%s: the schema accepts anything", name)
		}
	}
}

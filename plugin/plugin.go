// Package plugin makes mfplint a module plugin of golangci-lint v2. Importing
// it registers the linter "mfplint", whose settings are:
//
//	checks:    a list, or a comma-separated string, as for the -checks flag
//	generated: whether to lint generated files
//	strict:    whether to report idioms too
//	noreturn:  a list of functions to take as never returning
package plugin

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/golangci/plugin-module-register/register"
	"golang.org/x/tools/go/analysis"

	"github.com/mfplint/mfplint"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/suite"
)

const name = "mfplint"

func init() { register.Plugin(name, newLinter) }

type settings struct {
	Checks    list `json:"checks"`
	Generated bool `json:"generated"`

	// Strict adds the true findings that are probably meant.
	Strict bool `json:"strict"`

	NoReturn list `json:"noreturn"`
}

// A list is a setting that is one string or several.
type list []string

func (l *list) UnmarshalJSON(data []byte) error {
	var single string
	if json.Unmarshal(data, &single) == nil {
		*l = list{single}
	} else if json.Unmarshal(data, (*[]string)(l)) != nil {
		return fmt.Errorf("expected a string or a list of strings, not %s", data)
	}
	return nil
}

// A linter has an analyzer for each pass.
type linter struct{ passes []*analysis.Analyzer }

func newLinter(raw any) (register.LinterPlugin, error) {
	s, err := register.DecodeSettings[settings](raw)
	if err != nil {
		return nil, fmt.Errorf("mfplint takes the settings checks, generated, strict and noreturn: %w", err)
	}
	options := suite.Options{
		Checks: mfplint.Suite.Default(), Generated: s.Generated, Strict: s.Strict, HostHonoursNolint: true,
	}
	if checks := strings.Join(s.Checks, ","); checks != "" {
		if err := options.Checks.Set(checks); err != nil {
			return nil, fmt.Errorf("mfplint: %w", err)
		}
	}
	var noReturn model.FuncNames
	if err := noReturn.Set(strings.Join(s.NoReturn, ",")); err != nil {
		return nil, fmt.Errorf("mfplint: %w", err)
	}
	return linter{mfplint.Suite.WithNoReturn(noReturn).Linter(options).Analyzers()}, nil
}

func (linter) GetLoadMode() string { return register.LoadModeTypesInfo }

// BuildAnalyzers returns the suite as one analyzer, since golangci-lint would
// start each message with the name of its pass, where that of its check is wanted.
func (l linter) BuildAnalyzers() ([]*analysis.Analyzer, error) {
	return []*analysis.Analyzer{{
		Name: name,
		Doc: "reports what dataflow analysis proves: " +
			"dead stores, dropped errors, decided conditions and certain panics",
		Requires: l.passes[0].Requires, // which are the same for all
		Run:      l.run,
	}}, nil
}

func (l linter) run(pass *analysis.Pass) (any, error) {
	inner := *pass
	inner.Report = func(d analysis.Diagnostic) {
		// golangci-lint would make an issue of each related position.
		d.Message = d.Category + ": " + d.Message
		d.Related = nil
		pass.Report(d)
	}
	var errs []error
	for _, a := range l.passes {
		_, err := a.Run(&inner)
		errs = append(errs, err)
	}
	return nil, errors.Join(errs...)
}

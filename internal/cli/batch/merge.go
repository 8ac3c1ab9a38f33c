package batch

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
)

// This file merges the results of the parts of a batch, one for each module and build, so that a file which several
// builds share gives each finding once.

// Lint lints all the programs as if the edited files held those texts.
func (b *Batch) Lint(edited map[string][]byte) *record.Result {
	merged := &record.Result{Files: map[string]bool{}, Errors: slices.Clone(b.errors), Exceeded: map[string]int{}}
	var results []*record.Result
	for _, p := range b.parts {
		result := p.lint(edited)
		results = append(results, result)
		maps.Copy(merged.Files, result.Files)
		for limit, count := range result.Exceeded {
			merged.Exceeded[limit] += count
		}
		for _, notice := range result.Notices {
			if !slices.Contains(merged.Notices, notice) {
				merged.Notices = append(merged.Notices, notice)
			}
		}
	}
	packages := b.packages()
	merged.Packages = len(packages)
	merged.Findings = mergeFindings(results)
	merged.Notices = append(merged.Notices, b.notices...)
	merged.Errors = append(merged.Errors, b.mergeErrors(results, packages)...)
	return merged
}

// packages returns the set of packages that have files in some build, keyed by folder and ID. It omits test variants.
func (b *Batch) packages() map[[2]string]bool {
	all := map[[2]string]bool{}
	for _, p := range b.parts {
		for _, root := range p.Roots() {
			isAbsent := len(root.GoFiles) == 0 && len(root.Errors) > 0
			if root.ForTest == "" && !isAbsent {
				all[[2]string{root.Dir, root.ID}] = true
			}
		}
	}
	return all
}

// mergeFindings returns the findings of all the results in order of position. Where several results have a finding of
// one check at one place, it takes only the first result's.
func mergeFindings(results []*record.Result) (findings []record.Finding) {
	type place struct {
		file, check  string
		line, column int
	}
	placeOf := func(f record.Finding) place { return place{f.File, f.Check, f.Start.Line, f.Start.Column} }
	times := map[place]int{}   // the number of findings at each place
	linted := map[string]int{} // the number of results that cover each file
	for _, result := range results {
		for file := range result.Files {
			linted[file]++
		}
		earlier := maps.Clone(times)
		for _, f := range result.Findings {
			times[placeOf(f)]++
			if earlier[placeOf(f)] == 0 {
				findings = append(findings, f)
			}
		}
	}
	// A suppression directive is stale only if every build that has its file says so.
	findings = slices.DeleteFunc(findings, func(f record.Finding) bool {
		return f.Check == report.Suppression && times[placeOf(f)] < linted[f.File]
	})
	slices.SortStableFunc(findings, record.ByPosition)
	// A fingerprint ends in a number that tells identical findings apart. Each build has numbered only its own
	// findings, so number them again.
	alike := map[string]int{}
	for i, f := range findings {
		hash, _, _ := strings.Cut(f.Fingerprint, ":")
		alike[hash]++
		findings[i].Fingerprint = fmt.Sprintf("%s:%d", hash, alike[hash])
	}
	return findings
}

// mergeErrors returns the errors of the results without duplicates. An error that only some builds have is marked with
// those builds. It is not an error if one build lacks a package that another has.
func (b *Batch) mergeErrors(results []*record.Result, packages map[[2]string]bool) (merged []string) {
	builds := map[string]Builds{}
	for i, p := range b.parts {
		harmless := map[string]bool{}
		for _, root := range p.Roots() {
			for _, err := range root.Errors {
				harmless[err.Msg] = len(root.GoFiles) == 0 && packages[[2]string{root.Dir, root.ID}]
			}
		}
		for _, message := range results[i].Errors {
			if harmless[message] || slices.Contains(builds[message], p.build) {
				continue
			}
			if builds[message] == nil {
				merged = append(merged, message)
			}
			builds[message] = append(builds[message], p.build)
		}
	}
	for i, message := range merged {
		in := builds[message]
		if len(in) < len(b.request.Builds) {
			merged[i] += " [" + in.String() + "]"
		}
	}
	return merged
}

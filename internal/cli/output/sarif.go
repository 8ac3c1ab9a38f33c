package output

import (
	"encoding/json"
	"go/token"
	"io"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/mfplint/mfplint/internal/driver/record"
	"github.com/mfplint/mfplint/internal/report"
)

// The part of SARIF 2.1.0 that is used.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool        sarifTool                `json:"tool"`
		Invocations []sarifInvocation        `json:"invocations"`
		Bases       map[string]sarifArtifact `json:"originalUriBaseIds"`
		ColumnKind  string                   `json:"columnKind"`
		Results     []sarifResult            `json:"results"`
	}
	sarifTool struct {
		Driver sarifDriver `json:"driver"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID          string             `json:"id"`
		Summary     sarifText          `json:"shortDescription"`
		Description sarifText          `json:"fullDescription"`
		Help        sarifText          `json:"help"`
		HelpURI     string             `json:"helpUri"`
		Default     sarifConfiguration `json:"defaultConfiguration"`
	}
	sarifConfiguration struct {
		Level report.Severity `json:"level"`
	}
	sarifInvocation struct {
		Successful    bool                `json:"executionSuccessful"`
		Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
	}
	sarifNotification struct {
		Level   string    `json:"level"`
		Message sarifText `json:"message"`
	}
	sarifResult struct {
		RuleID    string            `json:"ruleId"`
		RuleIndex int               `json:"ruleIndex"`
		Level     report.Severity   `json:"level"`
		Message   sarifText         `json:"message"`
		Locations []sarifLocation   `json:"locations"`
		Related   []sarifLocation   `json:"relatedLocations,omitempty"`
		Flows     []sarifFlow       `json:"codeFlows,omitempty"`
		Fixes     []sarifFix        `json:"fixes,omitempty"`
		Identity  sarifFingerprints `json:"partialFingerprints"`
	}
	sarifFlow struct {
		Threads []sarifThread `json:"threadFlows"`
	}
	sarifThread struct {
		Steps []sarifStep `json:"locations"`
	}
	sarifStep struct {
		Location sarifLocation `json:"location"`
		Order    int           `json:"executionOrder"`
	}
	sarifFingerprints struct {
		Primary string `json:"primaryLocationLineHash"` // the only name that GitHub reads
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifLocation struct {
		ID       int           `json:"id,omitempty"`
		Physical sarifPhysical `json:"physicalLocation"`
		Message  sarifText     `json:"message,omitzero"`
	}
	sarifPhysical struct {
		Artifact sarifArtifact `json:"artifactLocation"`
		Region   sarifRegion   `json:"region"`
	}
	sarifArtifact struct {
		URI  string `json:"uri"`
		Base string `json:"uriBaseId,omitempty"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"`
	}
	sarifFix struct {
		Description sarifText     `json:"description"`
		Changes     []sarifChange `json:"artifactChanges"`
	}
	sarifChange struct {
		Artifact     sarifArtifact      `json:"artifactLocation"`
		Replacements []sarifReplacement `json:"replacements"`
	}
	sarifReplacement struct {
		Deleted  sarifRegion `json:"deletedRegion"`
		Inserted sarifText   `json:"insertedContent"`
	}
)

// sourceRoot is the name by which the log refers to the root of the checkout.
const sourceRoot = "SRCROOT"

// sarifMessage keeps Go code such as f[i](x) from being read as a link. Braces
// are left alone, since only a message with arguments has placeholders.
func sarifMessage(text string) sarifText {
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return sarifText{text}
}

func fileURI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

func (f *Files) artifact(name string) sarifArtifact {
	path, inside := f.inCheckout().path(name)
	if inside {
		return sarifArtifact{(&url.URL{Path: filepath.ToSlash(path)}).String(), sourceRoot}
	}
	return sarifArtifact{URI: fileURI(name)}
}

func (f *Files) region(start, end token.Position) sarifRegion {
	if end.Filename != start.Filename || end.Line < start.Line {
		end = start
	}
	return sarifRegion{max(start.Line, 1), f.characterColumn(start), max(end.Line, 1), f.characterColumn(end)}
}

func (f *Files) location(span record.Span) sarifLocation {
	return sarifLocation{Physical: sarifPhysical{f.artifact(span.Start.Filename), f.region(span.Start, span.End)}}
}

// flows returns the steps of a witness as a code flow, or nil if there are no steps.
func (f *Files) flows(steps []record.Span) []sarifFlow {
	if steps == nil {
		return nil
	}
	var thread sarifThread
	for i, step := range steps {
		location := f.location(step)
		location.Message = sarifMessage(step.Message)
		thread.Steps = append(thread.Steps, sarifStep{location, i + 1})
	}
	return []sarifFlow{{[]sarifThread{thread}}}
}

// SARIF writes the result as a SARIF 2.1.0 log.
func SARIF(w io.Writer, result *record.Result, files *Files, rules Rules, version string) error {
	rootURI := strings.TrimSuffix(fileURI(files.inCheckout().root), "/") + "/"
	run := sarifRun{
		Tool:       sarifTool{sarifDriver{Name: "mfplint", Version: version}},
		Bases:      map[string]sarifArtifact{sourceRoot: {URI: rootURI}},
		ColumnKind: "utf16CodeUnits",
		Results:    []sarifResult{},
	}
	for _, c := range rules.Checks {
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, sarifRule{
			ID:          c.Name,
			Summary:     sarifText{c.Summary},
			Description: sarifText{rules.CheckDescription(c)},
			Help:        sarifText{rules.CheckDoc(c)},
			HelpURI:     report.CheckURL(c.Name),
			Default:     sarifConfiguration{rules.severityOf(c.Name)},
		})
	}
	invocation := sarifInvocation{Successful: len(result.Errors) == 0}
	for _, err := range result.Errors {
		invocation.Notifications = append(invocation.Notifications,
			sarifNotification{"error", sarifMessage(files.Shorten(err))})
	}
	for _, notice := range result.Notices {
		invocation.Notifications = append(invocation.Notifications,
			sarifNotification{"note", sarifMessage(files.Shorten(notice))})
	}
	run.Invocations = []sarifInvocation{invocation}

	for _, f := range result.Findings {
		r := sarifResult{
			RuleID: f.Check, RuleIndex: rules.indexOf(f.Check),
			Level: rules.severityOf(f.Check), Message: sarifMessage(f.Message),
			Locations: []sarifLocation{files.location(f.Span)},
			Flows:     files.flows(f.Steps), Identity: sarifFingerprints{f.Fingerprint},
		}
		for i, related := range f.Related {
			location := files.location(related)
			location.ID = i + 1
			location.Message = sarifMessage(related.Message)
			r.Related = append(r.Related, location)
		}
		for _, fix := range f.Fixes {
			change := sarifChange{Artifact: files.artifact(fix.File)}
			for _, edit := range fix.Edits {
				deleted := files.region(files.positionAt(fix.File, edit.Start), files.positionAt(fix.File, edit.End))
				change.Replacements = append(change.Replacements, sarifReplacement{deleted, sarifText{edit.New}})
			}
			r.Fixes = append(r.Fixes, sarifFix{sarifMessage(fix.Message), []sarifChange{change}})
		}
		run.Results = append(run.Results, r)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}})
}

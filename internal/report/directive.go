package report

import (
	"go/ast"
	"strings"
)

// This file parses the comments that silence findings, in mfplint's own style and in those of other linters.

// A directive is a comment that silences findings.
type directive struct {
	comment   *ast.Comment
	group     *ast.CommentGroup
	style     style
	names     []string // of the checks, passes or linters that it silences
	problem   string   // why it silences nothing, if it is malformed
	wholeFile bool     // it is a //lint:file-ignore
	inProse   bool     // other text leads up to it in its comment, as in // slow //nolint:govet
	lines     lineSet  // the lines that it covers
}

// A style is the spelling that some linter gives its directives.
type style uint8

const (
	ownStyle   style = iota // //mfplint:ignore CHECK reason
	nolint                  // golangci-lint's //nolint:LINTER
	lintIgnore              // staticcheck's //lint:ignore CHECK reason
)

const usage = "write //mfplint:ignore CHECK[,CHECK] reason"

// parseDirectives returns the directives in a comment, in which each // may start one. The caller fills in their group
// and lines.
func parseDirectives(comment *ast.Comment) (found []*directive) {
	isExample := strings.HasPrefix(comment.Text, "//\t") // indented code in a doc comment
	if isExample || !strings.HasPrefix(comment.Text, "//") {
		return nil
	}
	if !strings.Contains(comment.Text, "lint") { // every style has this word, so most comments need no parsing
		return nil
	}
	// golangci-lint skips any run of slashes and spaces.
	text := strings.TrimLeft(comment.Text, "/ ")
	// More slashes than two, as in // //mfplint:ignore, mean that the directive has been commented out.
	isCommentedOut := strings.Count(comment.Text[:len(comment.Text)-len(text)], "/") > len("//")
	parts := strings.Split(text, "//")
	for i, part := range parts {
		verb, rest, _ := strings.Cut(strings.Join(strings.Fields(part), " "), " ")
		names, reason := splitNames(rest)
		isFirst := i == 0 && !isCommentedOut
		followsDirective := len(found) > 0 && !found[0].inProse
		d := &directive{comment: comment, names: names, inProse: i > 0 && !followsDirective}
		switch {
		case verb == "mfplint:ignore" && (isFirst || followsDirective):
			if len(names) == 0 {
				d.problem = "this directive names no check: " + usage
			} else if reason == "" && !hasReasonAfter(parts[i+1:]) {
				d.problem = "this directive gives no reason: " + usage
			}
		case isFirst && isOwnVerb(verb):
			d.problem = "unknown directive //" + verb + ": " + usage
		case verb == "nolint" && (rest == "" || i == 0): // in mid-comment, more words after it make it prose
			d.style = nolint
			d.names = []string{"all"}
		case strings.HasPrefix(verb, "nolint:"):
			d.style = nolint
			d.names = linterNames(strings.TrimPrefix(strings.TrimSpace(part), "nolint:"))
		case verb == "lint:ignore" || verb == "lint:file-ignore":
			d.style = lintIgnore
			d.names = lowerCase(names)
			d.wholeFile = verb == "lint:file-ignore"
		default:
			continue
		}
		found = append(found, d)
	}
	return found
}

func isOwnVerb(verb string) bool { return strings.HasPrefix(verb, "mfplint:") && verb != "mfplint:" }

// hasReasonAfter reports whether parts, the rest of a comment split at //, starts with a reason. golangci-lint users
// set a reason off in that way.
func hasReasonAfter(parts []string) bool {
	if len(parts) == 0 {
		return false
	}
	next := strings.TrimSpace(parts[0])
	return next != "" && !strings.HasPrefix(next, "nolint")
}

// splitNames takes a comma-separated list off the front of text.
func splitNames(text string) (names []string, rest string) {
	list, rest, _ := strings.Cut(strings.ReplaceAll(text, ", ", ","), " ")
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' }), rest
}

// linterNames returns the names in the list of a //nolint, ignoring case and spaces. A name may be followed by a
// reason, which may have commas of its own. After that, only an item of one word counts as a name.
func linterNames(list string) (names []string) {
	inReason := false
	for item := range strings.SplitSeq(strings.ToLower(list), ",") {
		words := strings.Fields(item)
		if len(words) == 1 || len(words) > 1 && !inReason {
			names = append(names, words[0])
		}
		inReason = inReason || len(words) > 1
	}
	return names
}

func lowerCase(names []string) (lower []string) {
	for _, name := range names {
		lower = append(lower, strings.ToLower(name))
	}
	return lower
}

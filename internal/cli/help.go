package cli

import (
	"fmt"
	"go/doc/comment"
	"slices"

	"github.com/mfplint/mfplint/internal/report"
	"github.com/mfplint/mfplint/internal/suite"
)

// helpCommand describes the commands, or the checks and passes that are named.
func helpCommand(s *suite.Suite, topics []string) int {
	if len(topics) == 0 {
		printUsage(newLintOptions(s).flags(), lintUsage)
		fmt.Println("\nChecks:")
		for _, pass := range s.PassNames {
			for _, c := range s.Named(pass) {
				if c.Passes[0] == pass { // list a check once, even if several passes report it
					fmt.Printf("  %-12s %s%s\n", c.Name, c.Summary, optInNote(c))
				}
			}
		}
	}
	for _, topic := range topics {
		checks := s.Named(topic)
		switch {
		case topic == "explain":
			explainCommand(s, []string{"-h"})
		case topic == "build-gopls":
			buildGoplsCommand(s, []string{"-h"})
		case topic == "version":
			versionCommand([]string{"-h"})
		case checks == nil:
			return fail(s.UnknownCheck(topic, "explain", "build-gopls", "version"))
		case slices.Contains(s.PassNames, topic):
			fmt.Print(plainText(topic + " " + s.PassDoc(topic)))
		default:
			c := checks[0]
			fmt.Printf("%s: %s%s\nReported by %s.\n\n%s",
				c.Name, c.Summary, optInNote(c), report.List(c.Passes, "and"), plainText(s.CheckDoc(c)))
		}
	}
	return exitClean
}

func optInNote(c report.Check) string {
	if c.OptIn {
		return " (opt-in)"
	}
	return ""
}

// plainText renders a doc comment for a terminal.
func plainText(doc string) string {
	return string((&comment.Printer{TextCodePrefix: "    "}).Text(new(comment.Parser).Parse(doc)))
}

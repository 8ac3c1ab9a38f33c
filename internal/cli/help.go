package cli

import (
	"fmt"
	"go/doc/comment"
	"slices"

	"github.com/mfplint/mfplint/internal/report"
)

// Help describes the commands, or the checks and passes that are named.
func Help(topics []string) int {
	if len(topics) == 0 {
		printUsage(new(lintOptions).flags(), lintUsage)
		fmt.Println("\nChecks:")
		for _, pass := range report.PassNames {
			for _, c := range report.Named(pass) {
				if c.Passes[0] == pass {
					fmt.Printf("  %-12s %s%s\n", c.Name, c.Summary, optInNote(c))
				}
			}
		}
	}
	for _, topic := range topics {
		switch checks := report.Named(topic); {
		case topic == "explain":
			Explain([]string{"-h"})
		case topic == "build-gopls":
			BuildGopls([]string{"-h"})
		case topic == "version":
			PrintVersion([]string{"-h"})
		case checks == nil:
			return fail(report.UnknownCheck(topic, "explain", "build-gopls", "version"))
		case slices.Contains(report.PassNames, topic):
			fmt.Print(plainText(topic + " " + report.PassDoc(topic)))
		default:
			c := checks[0]
			fmt.Printf("%s: %s%s\nReported by %s.\n\n%s", c.Name, c.Summary, optInNote(c), report.List(c.Passes, "and"), plainText(report.CheckDoc(c)))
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

func plainText(doc string) string {
	return string((&comment.Printer{TextCodePrefix: "    "}).Text(new(comment.Parser).Parse(doc)))
}

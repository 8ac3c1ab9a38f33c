package cli

import (
	"errors"
	"fmt"
	"os"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/mfplint/mfplint/internal/cli/output"
	"github.com/mfplint/mfplint/internal/cli/rewrite"
)

// This file carries out -fix and -diff. The plan holds the fixed text of each file, which package rewrite computes in
// memory.

// applyPlan writes the changes, or under -diff prints them.
func (o *lintOptions) applyPlan(plan *rewrite.Plan, files *output.Files) error {
	if !o.diff {
		plan.Write()
		return plan.Err()
	}
	var text []byte
	for _, change := range plan.Changes() {
		name := files.Path(change.File)
		text = append(text, diff.Diff(name, change.Old, name, change.New)...)
	}
	return errors.Join(plan.Err(), o.write(text))
}

// summariseFixes prints how many fixes were applied, and how many were left out.
func (o *lintOptions) summariseFixes(plan *rewrite.Plan) {
	changes := plan.Changes()
	fixes := 0
	left := len(plan.Remaining.Findings)
	for _, change := range changes {
		fixes += change.Fixes
	}
	if !o.diff && fixes+left > 0 {
		fmt.Fprintf(os.Stderr, "mfplint: applied %s to %s; %s left\n",
			output.Count(fixes, "fix"), output.Count(len(changes), "file"), output.Count(left, "finding"))
	}
	if plan.Foreign > 0 {
		fmt.Fprintf(os.Stderr, "mfplint: left out %s to files outside the main modules\n",
			output.Count(plan.Foreign, "fix"))
	}
	if plan.Overlaid > 0 {
		fmt.Fprintf(os.Stderr, "mfplint: left out %s to files that the overlay replaces\n",
			output.Count(plan.Overlaid, "fix"))
	}
}

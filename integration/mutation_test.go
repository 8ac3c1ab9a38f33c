//go:build unix

package integration

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestOracleCatchesMutations breaks one transfer function, or fix, at a time.
func TestOracleCatchesMutations(t *testing.T) {
	for i, m := range []struct{ name, file, right, wrong, claim string }{
		{"an escape reads nothing", "passes/liveness/transfer.go",
			"op.Kind == varflow.Read, op.Kind == varflow.Escape && op.Observes:",
			"op.Kind == varflow.Read:", "dead store"},
		{"an escape defines nothing", "passes/reachdefs/transfer.go",
			"case op.Kind == varflow.Write || isLasting(op):", "case op.Kind == varflow.Write:", "still zero"},
		{"facts outlive their operands", "passes/availexpr/transfer.go",
			"set.RemoveAll(f.kills[op])", "", "availexpr claims"},
		{"!= teaches equality", "internal/flow/facts/constants/transfer.go",
			"case taught.Op != token.EQL:", "case taught.Op != token.EQL && taught.Op != token.NEQ:",
			"constprop claims"},
		{"sums do not wrap", "internal/flow/facts/ranges/transfer.go",
			"known = Fact{Interval: limit}", "known.Interval = known.Meet(limit)", "valuerange claims"},
		{"a slice of nil is not nil", "internal/flow/facts/nilness/transfer.go",
			"result = only(e.Get(v.Args[0]).First)", "result = only(NonNil)", "nilflow claims"},
		{"every edge is a panic", "passes/liveness/dropped.go",
			"if g.Blocks[e.From].IsPanicEdge(e.Index) {", "if true {", "dropped error"},
		{"what may be empty is empty", "internal/flow/facts/proofs.go",
			"ranges.Of(operand, e.Ranges).Hi.Sign() <= 0", "ranges.Of(operand, e.Ranges).Lo.Sign() <= 0", "idle loop"},
		{"every counted index ends past the end", "passes/valuerange/overrun.go",
			"last.root != length.root || last.offset+offset < length.offset:", "length.offset < -9:", "claims overrun"},
		{"nothing fills a slice", "passes/reachdefs/makeappend.go",
			"first != nil && !mayBeFilled(g, op, first)", "first != nil", "unfilled slice"},
		{"a fix drops a call", "internal/report/fix/store.go",
			"ed.isWholeStatement(a) && !ed.hasEffect(a.Stmt) &&", "ed.isWholeStatement(a) &&", "claims safe fix"},
	} {
		t.Run(m.name, func(t *testing.T) {
			source := shell{t: t, dir: root}
			sh := shell{t: t, dir: t.TempDir()}
			text := source.read(m.file)
			expect(t, text, regexp.QuoteMeta(m.right), 1)
			sh.write("broken.go", strings.Replace(text, m.right, m.wrong, 1))
			original := quote(filepath.Join(root, m.file))
			broken := quote(filepath.Join(sh.dir, "broken.go"))
			sh.write("overlay.json", `{"Replace":{`+original+`:`+broken+`}}`)
			oracle := filepath.Join(sh.dir, "oracle")
			overlay := filepath.Join(sh.dir, "overlay.json")
			source.run(0, "go", "build", "-overlay", overlay, "-o", oracle, "./internal/oracle/cmd/oracle")
			// A fault may also contradict the claims of other passes, so look through them all.
			output := sh.run(1, oracle, "-n", "500", "-keep-going")
			caught := regexp.MustCompile(`(?m)^seed (\d+): .*` + m.claim).FindStringSubmatch(output)
			if caught == nil {
				t.Fatalf("no contradiction says %q:\n%s", m.claim, output)
			}
			if i == 0 { // shrinking takes long
				shrunk := sh.run(1, oracle, "-shrink", caught[1])
				expect(t, shrunk, `^seed \d+: .*`+m.claim+`.*contradicts:\n\nfunc F\b`, 1)
			}
		})
	}
}

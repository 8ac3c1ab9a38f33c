package valueflow

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/mfplint/mfplint/internal/flow/sharing"
)

// go/ssa evaluates operands from left to right, which is only one of the orders
// that Go allows. This file keeps the form true for all of them. In
//
//	return p.n, f(p == nil)
//
// Go may read p.n after it has called f. So that load is unknown if f may change it, and its nil check teaches that p
// is not nil only once the statement, which is its [sharing.Stage], has ended.

// A clock says how far the evaluation of a stage has got.
type clock struct {
	stage *sharing.Stage
	now   token.Pos // everything up to here has been evaluated

	unsettled []*Value // the steps of the stage that may panic, and have no Survived step yet
}

// advance notes that everything up to pos has been evaluated. If pos is in another stage, it ends the current one.
func (l *lowering) advance(pos token.Pos) {
	stage := l.stage
	if !stage.IsInnermostAt(pos) {
		stage = l.sharing.StageAt(pos)
	}
	if stage != l.stage {
		l.settle()
		l.stage = stage
		l.now = pos
	}
	l.now = max(l.now, pos)
}

// due returns where evaluation has got to at instr. go/ssa gives an implicit operation no position, or that of the
// start of its operand, so the position of instr counts only if it does not turn the clock back within the stage.
func (l *lowering) due(instr ssa.Instruction) token.Pos {
	if pos := instr.Pos(); pos.IsValid() && (pos > l.now || !l.stage.Contains(pos)) {
		return pos
	}
	return l.now
}

// isOvertaken reports whether a call that go/ssa puts later in the statement may change what instr loads from v. v is
// nil for storage that is in no known variable. In a trace, which need not be sound, nothing is overtaken.
func (l *lowering) isOvertaken(instr ssa.Instruction, v *variable) bool {
	if l.tracing != nil {
		return false
	}
	due := l.due(instr)
	// In f()[i], go/ssa may load i before the call although Go never does; see [isIndexedFirst].
	isMisplaced := func(e ast.Expr) bool { return e.Pos() <= due && due <= e.End() }
	if slices.ContainsFunc(l.reordered, isMisplaced) {
		return true
	}
	delay := l.sharing.DelayAt(due)
	if delay.Last() == nil {
		return false
	}
	if !l.isPrivate(v) {
		return delay.ChangesMemory()
	}
	// v is private now, but may escape later in the stage, as in return n, set(&n).
	escapesInTime := func(escape ssa.Instruction) bool {
		return !escape.Pos().IsValid() || delay.Stage.Contains(escape.Pos())
	}
	return delay.RunsWriterOf(v.declared) || slices.ContainsFunc(v.escapes, escapesInTime) && delay.ChangesMemory()
}

// awaitCheck notes a step that may panic, to be given a [Survived] step when its stage ends. If an && or || follows in
// the stage, the block ends before the stage does; the step then gets none, and so teaches nothing.
func (l *lowering) awaitCheck(step *Value, instr ssa.Instruction) {
	due := l.due(instr)
	if !l.sharing.StageAt(due).BranchesAfter(due) {
		l.unsettled = append(l.unsettled, step)
	}
}

// settle ends a stage. Its checks have all been made by now, so each gets its [Survived] step.
func (l *lowering) settle() {
	for _, step := range l.unsettled {
		survived := l.newValue(Survived, nil)
		survived.Args = []*Value{step}
		l.block.Values = append(l.block.Values, survived)
	}
	l.unsettled = l.unsettled[:0]
}

// Package stuckloop holds loops whose condition cannot change, and look-alikes.
package stuckloop

// Node is an element of a linked list.
type Node struct {
	Next *Node
	Name string
}

// InnerStepsOuter increments the row in the loop over columns.
func InnerStepsOuter(rows, first, cols int, paint func(int, int)) {
	for r := 0; r < rows; r++ {
		for c := first; c < cols; r++ { // want `stuckloop: nothing in the loop changes c or cols \(the loop steps r\), so once c < cols holds it holds for ever`
			paint(r, c)
		}
	}
}

// TwoVariablesOneStepped declares two variables and steps the one the condition ignores.
func TwoVariablesOneStepped(from, to int, move func(int, int)) {
	for src, dst := from, 0; src < to; dst++ { // want `stuckloop: nothing in the loop changes src or to \(the loop steps dst\), so once src < to holds it holds for ever`
		move(src, dst)
	}
}

// ShadowedUpdate shortens a new variable instead of the one in the condition.
func ShadowedUpdate(rest []byte, cut func([]byte) ([]byte, []byte), emit func([]byte, int)) {
	for len(rest) > 0 { // want `stuckloop: nothing in the loop changes rest \(line 29 declares another rest\), so once len\(rest\) > 0 holds it holds for ever`
		field, rest := cut(rest)
		emit(field, len(rest))
	}
}

// NeverAdvances compares a pointer that the body does not move.
func NeverAdvances(head *Node, visit func(string)) {
	for n := head; n != nil; { // want `stuckloop: nothing in the loop changes n, so once n != nil holds it holds for ever`
		visit(n.Name)
	}
}

// BreakLeavesOnlySwitch breaks out of the switch, and nothing changes the flag.
func BreakLeavesOnlySwitch(running bool, next func() byte, handle func(byte)) {
	for running { // want `stuckloop: nothing in the loop changes running, so once running holds it holds for ever`
		switch key := next(); key {
		case 'q':
			if next() == '!' {
				break
			}
			handle(key)
		default:
			handle(key)
		}
	}
}

// WrongStepWithErrorExit steps the wrong variable and can end only by failing.
func WrongStepWithErrorExit(first, last, seq int, send func(int, int) error) error {
	for part := first; part < last; seq++ { // want `stuckloop: nothing in the loop changes part or last \(the loop steps seq\), so once part < last holds it holds for ever`
		if err := send(part, seq); err != nil {
			return err
		}
	}
	return nil
}

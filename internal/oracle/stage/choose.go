package stage

var choices int // how often choose has been called

// choose returns a number below n that no analysis can know. This version is only linted. Before the oracle runs a
// function, it replaces this file, and choose returns the next input from sham.Choose.
func choose(n int) int {
	choices++
	return choices % n
}

package stage

var tape int

// choose returns a number below n that no analysis can know. A replay replaces it with a call of sham.Choose.
func choose(n int) int {
	tape++
	return tape % n
}

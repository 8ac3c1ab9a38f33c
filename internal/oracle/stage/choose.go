package stage

var tape int

// choose returns a number below n that no analysis can know. A replay puts Choose of package sham in its place.
func choose(n int) int {
	tape++
	return tape % n
}

// A nil or bounds check is put off until after a call further right.
package main

import "fmt"

type account struct{ balance int }

func show(what string, yes bool) int {
	fmt.Println(what, yes)
	return 0
}

// balance gets to the literal's test before it panics.
func balance(a *account) int {
	return a.balance + func() int {
		if a == nil {
			fmt.Println("no account")
		}
		return 0
	}()
}

// first evaluates the right operand of && before it panics.
func first(list []int, verbose bool) int {
	return list[0] + show("empty", len(list) == 0 && verbose)
}

var stage string

// stages shows the first stage to whoever recovers.
func stages(a *account) int {
	return a.balance + func() int {
		stage = "reading"
		n := a.balance
		stage = "done"
		return n
	}()
}

func try(f func() int) {
	defer func() { fmt.Println(recover() != nil, stage) }()
	f()
}

func main() {
	try(func() int { return balance(nil) })
	try(func() int { return first(nil, true) })
	try(func() int { return stages(nil) })
}

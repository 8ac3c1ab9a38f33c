// A variable has a type whose method never returns, but only without the tag "other".
package main

import "fmt"

type strict struct{}

func (strict) fail() { panic("failed") }

type lenient struct{}

func (lenient) fail() {}

func show(p *int) {
	if p == nil {
		policy.fail()
	}
	if p == nil {
		fmt.Println("none")
	}
}

func main() {
	defer func() { recover() }()
	show(nil)
}

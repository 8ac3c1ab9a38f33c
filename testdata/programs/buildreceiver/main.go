// A method has a value receiver in one build and a pointer receiver with the tag "other".
package main

import "fmt"

type config struct{ workers int }

func main() {
	c := config{workers: 1}
	c.tune()
	if c.workers > 1 {
		fmt.Println("parallel")
	}
}

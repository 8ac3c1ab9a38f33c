// A called literal in a local type declaration lies in no stage.
package main

import (
	"fmt"
	"unsafe"
)

func main() {
	type word [unsafe.Sizeof(func() int { return 0 }())]byte
	fmt.Println(len(word{}))
}

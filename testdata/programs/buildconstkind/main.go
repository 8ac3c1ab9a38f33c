// An untyped constant has another default type with the tag "other".
package main

import "fmt"

func main() {
	var v any = scale
	if _, ok := v.(int); ok {
		fmt.Println("int")
	} else {
		fmt.Println("not int")
	}
	x := scale
	fmt.Println(x)
	x = 1
	if x /= 2; x > 0 {
		fmt.Println("half")
	}
}

// Two fixes in different functions each delete one of the only two uses of an import.
package main

import (
	"fmt"
	"math"
)

func a(y float64) complex128 {
	z := complex(math.Pi, y) // optional
	z = 1
	return z
}

func b(y float64) complex128 {
	z := complex(math.E, y) // optional
	z = 2
	return z
}

func main() { fmt.Println(a(1), b(2)) }

// Package builds holds code whose facts hold only in some builds.
package builds

import (
	"math"
	"os"
	"syscall"
)

const derived = slots * 2

const wordBits = 32 << (^uint(0) >> 63)

// DerivedConstant depends on a constant from a constrained file.
func DerivedConstant() bool {
	n := derived
	if n > 4 {
		return true
	}
	return false
}

// WordFromComplement measures int without unsafe.
func WordFromComplement() bool {
	bits := wordBits
	if bits == 32 {
		return true
	}
	return false
}

// OtherPackage takes a constant from a constrained file of another package.
func OtherPackage() bool {
	separator := os.PathSeparator
	if separator == '\\' {
		return true
	}
	return false
}

// MadeLength indexes a slice whose length differs by build.
func MadeLength() int {
	table := make([]int, slots)
	return table[5]
}

// ArrayLength ranges over an array whose length differs by build.
func ArrayLength(note func()) {
	var table [slots]int
	for i := range table {
		if i > 5 {
			note()
		}
	}
	if view := table[:]; len(view) > 5 {
		note()
	}
}

// FieldWidth tests a field that is signed on some platforms.
func FieldWidth(limit *syscall.Rlimit) bool {
	if limit.Cur < 0 {
		return true
	}
	return false
}

// TypeWidth tests a type that is signed in some builds.
func TypeWidth(h handle) bool {
	if h < 0 {
		return true
	}
	return false
}

// StubReturnsElsewhere calls a function that panics only in this build.
func StubReturnsElsewhere(load func() int) int {
	n := load()
	if n < 0 {
		n = 1
		unsupported()
	}
	return n
}

// WrapsOnNarrowInt overflows only where int has 32 bits.
func WrapsOnNarrowInt() bool {
	n := math.MaxInt32
	n++
	if n < 0 {
		return true
	}
	return false
}

// Package fixes holds findings with fixes, and ones that must have none.
package fixes

import (
	"os"
	"strings"
	"time"
)

func Pure(n, fallback int, use func(int)) {
	use(n)
	// This comment stays.
	n = fallback + 1 // want `deadstore`
}

func KeepsCall(n int, load func() int) int {
	total := n
	if n > 0 {
		n = load() // want `deadstore`
	}
	return total
}

func KeepsPanic(n int, values []int, use func(int)) {
	use(n)
	n = values[3] // want `deadstore`
}

func Declaration(private bool) os.FileMode {
	mode := os.FileMode(0o644) // want `deadstore`
	if mode = 0o664; private {
		mode = 0o600
	}
	return mode
}

func DeclarationWithCall(load func() []string) []string {
	names := load() // want `deadstore`
	names = load()
	return names
}

func TypedDeclaration(load func() int64) int64 {
	var n int64 = 5 // want `deadstore`
	n = load()
	return n
}

func OneOfTwo(n int, load func() (int, string)) (name string) {
	print(n)
	n, name = load() // want `deadstore`
	return name
}

func LastUseOfVariable(n int, load func() int) {
	print(n)
	extra := load()
	n = extra // want `deadstore`
}

func LastTwoUses(a, b int, load func() int) {
	print(a, b)
	extra := load()
	a = extra // want `deadstore`
	b = extra // want `deadstore`
}

func LastUseOfImport(wait time.Duration, name string) {
	print(wait, name)
	name = strings.ToLower(name) // want `deadstore`
}

func CommentInside(n int) {
	print(n)
	n = 1 + /* why */ n // want `deadstore`
}

func Repeated(base, extra int, urgent bool) int {
	cost := base + extra
	if urgent {
		print(cost)
		cost = base + extra // want `samestore`
	}
	return cost
}

func DroppedError(first, second func() error) error {
	err := first() // want `deadstore`
	err = second()
	return err
}

func LikelyTypo(dst, src *struct{ a, b int }) {
	dst.a = src.a
	dst.a = src.a // want `samestore`
}

func WritesSharedArray(values []int) {
	values = append(values[:0], 1) // want `deadstore`
}

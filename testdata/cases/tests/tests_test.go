// Package tests holds what tests and benchmarks do on purpose.
package tests

import (
	"strings"
	"testing"
)

var (
	sink *int
	load func() (int, error)
	find func(string) (int, bool)
)

func TestLanguage(t *testing.T) {
	if v := uint8(255); v+1 != 0 {
		t.Errorf("%d does not wrap", v)
	}
}

func TestStaleError(t *testing.T) {
	_, err := load()
	if err != nil {
		t.Fatal(err)
	}
	load()
	if err != nil { // want `nilcond`
		t.Fatal(err)
	}
}

func TestStaleOk(t *testing.T) {
	_, ok := find("a")
	if !ok {
		t.Fatal("no a")
	}
	find("b")
	if !ok { // want `constcond`
		t.Fatal("no b")
	}
}

func TestPanics(t *testing.T) {
	mustPanic := func(f func()) {
		defer func() { _ = recover() }()
		f()
		t.Error("no panic")
	}
	mustPanic(func() {
		var m map[int]int
		m[0] = 1
	})
}

func TestResetsBetweenSteps(t *testing.T) {
	input := strings.ToUpper(t.Name())
	t.Log(input)
	input = strings.ToUpper(t.Name())
	t.Log(input)
	want := 1
	t.Log(want)
	want = 1
	t.Log(want)
}

func TestEscapes(t *testing.T) {
	var a, b int
	sink = &a
	sink = &b
}

func TestCountsForNothing(t *testing.T) {
	count := 0
	for range 3 {
		count++ // want `faintvar`
	}
}

func BenchmarkSum(b *testing.B) {
	total := 0
	var err error
	for b.Loop() {
		total += len(b.Name())
		_, err = load()
	}
	if err != nil {
		b.Fatal(err)
	}
}

func helper(tb testing.TB) {
	_, err := load()
	if err != nil {
		tb.Fatal(err)
	}
	load()
	if err != nil { // want `nilcond`
		tb.Fatal(err)
	}
}

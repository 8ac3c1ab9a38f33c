// Package cases calls mark with a letter. The comment of each function lists the letters that it may mark.
package cases

import (
	"io"

	"cases/lib"
)

func mark(letter string) {}

// a
func A() { mark("a") }

// b
func B() { mark("b") }

// ab
func Both() { A(); B() }

// l
func Imported() { lib.L() }

// a
func Literal() { func() { A() }() }

// ab
func Either(ok bool) {
	f := A
	if ok {
		f = B
	}
	f()
}

// ?
func Unknown(f func()) { f() }

// The summary of a ring takes a round for each of its members, however many they are.

// 12345678
func Ring1() { mark("1"); Ring8() }

// 12345678
func Ring2() { mark("2"); Ring1(); Ring3() }

// 12345678
func Ring3() { mark("3"); Ring2(); Ring4() }

// 12345678
func Ring4() { mark("4"); Ring3(); Ring5() }

// 12345678
func Ring5() { mark("5"); Ring4(); Ring6() }

// 12345678
func Ring6() { mark("6"); Ring5(); Ring7() }

// 12345678
func Ring7() { mark("7"); Ring6(); Ring8() }

// 12345678
func Ring8() { mark("8"); Ring7() }

type (
	first  struct{ n int }
	second struct{ n int }
	third  struct{ n int }
	fourth struct{ n int }
	stub   struct{}
	outer  struct{ first }
)

// a
func (t first) Few(x any) { t.n++; A() }

// b
func (t *second) Few(other interface{}) { t.n++; B() }

// c
func (t third) Few(differs int) { t.n++; mark("c") }

func (t first) Many()  { t.n++ }
func (t second) Many() { t.n++ }
func (t third) Many()  { t.n++ }
func (t fourth) Many() { t.n++ }
func (stub) Stubbed()  {}

// c
func (t third) Close() error { t.n++; mark("c"); return nil }

type (
	few     interface{ Few(any) }
	many    interface{ Many() }
	stubbed interface{ Stubbed() }
	remote  interface{ Remote() }
)

// ab
func Implementations(i few) { i.Few(1) }

// l
func ImplementationInImport(i remote) { i.Remote() }

// ?
func TooMany(i many) { i.Many() }

// ?
func OnlyStubs(i stubbed) { i.Stubbed() }

// ?
func NotOurInterface(c io.Closer) { c.Close() }

// c
func KnownType() {
	var c io.Closer = third{}
	c.Close()
}

func KnownTypes(ok bool) {
	var i many = first{}
	if ok {
		i = fourth{}
	}
	i.Many()
}

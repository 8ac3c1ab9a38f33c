package world

import (
	"math"
	"reflect"
)

// This file digests what a generated function lets the world see: it mixes each value into the hash World.Digest. The
// small numbers here are arbitrary, and only keep different values apart.

// pointerDepth is how many pointers in a row are followed when a value is digested.
const pointerDepth = 2

// mix adds n to the digest.
func (w *World) mix(n int) { w.Digest = (w.Digest^uint64(n))*1099511628211 + w.Digest>>32 + 1 }

func (w *World) mixBool(b bool) {
	if b {
		w.mix(7)
	} else {
		w.mix(9)
	}
}

// Observe digests all the memory that has escaped to the world, and receives what was sent to the channels of Out.
func (w *World) Observe() {
	w.mix(Global)
	for _, p := range w.ints {
		if p != nil {
			w.mix(*p)
		}
	}
	for _, s := range w.structs {
		if s != nil {
			w.mix(s.A + 3*s.B + 5*s.In.A)
			w.mixBool(s.Ok)
			w.mixBool(s.Err == nil)
			w.mixBool(s.Next == nil)
		}
	}
	for _, s := range w.slices {
		for _, n := range s[:cap(s)] { // an append by another holder shows here
			w.mix(n)
		}
	}
	for _, v := range w.others {
		w.see(v, pointerDepth)
	}
	for _, c := range w.sent {
		if len(c) > 0 {
			w.mix(<-c)
		}
	}
}

// See digests a value of any type.
func (w *World) See(thing any) { w.see(reflect.ValueOf(thing), pointerDepth) }

// see digests v. It follows at most the given number of pointers, since they may form a cycle.
func (w *World) see(v reflect.Value, pointers int) {
	switch v.Kind() {
	case reflect.Invalid: // a nil interface
		w.mix(11)
	case reflect.Bool:
		w.mixBool(v.Bool())
	case reflect.String:
		for _, r := range v.String() + "." { // the dot marks its end
			w.mix(int(r))
		}
	case reflect.Float64:
		x := v.Float()
		if !math.IsNaN(x) { // Go does not say which bits a NaN has
			w.mix(int(math.Float64bits(x)))
		}
	case reflect.Func:
		w.mixBool(v.IsNil())
	case reflect.Interface:
		w.see(v.Elem(), pointers)
	case reflect.Pointer:
		w.mixBool(v.IsNil())
		if pointers > 0 {
			w.see(v.Elem(), pointers-1)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			w.see(v.Field(i), pointers)
		}
	case reflect.Array, reflect.Slice:
		w.mix(v.Len())
		for i := range v.Len() {
			w.see(v.Index(i), pointers)
		}
	case reflect.Map:
		sum := v.Len() // the order of the entries must not show
		for entries := v.MapRange(); entries.Next(); {
			var entry World
			entry.see(entries.Key(), 0)
			entry.see(entries.Value(), pointers)
			sum += int(entry.Digest)
		}
		w.mix(sum)
	default: // an integer
		if v.CanInt() {
			w.mix(int(v.Int()))
		} else {
			w.mix(int(v.Uint()))
		}
	}
}

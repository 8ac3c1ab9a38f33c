package world

import "reflect"

// This file makes inputs of any type for generated functions, and the other values with which the oracle replaces those
// of dead stores.

// Input returns a value of any type, which may share memory with earlier ones.
func Input[T any](w *World) (v T) {
	w.fill(reflect.ValueOf(&v).Elem())
	return v
}

// Load fills what p points to, as a decoder does.
func (w *World) Load(p any) error {
	w.fill(reflect.ValueOf(p).Elem())
	return w.Err()
}

// change stores a random value through the pointer v, or into the map v, whose keys must allow an int.
func (w *World) change(v reflect.Value) {
	if v.Kind() == reflect.Pointer {
		w.fill(v.Elem())
		return
	}
	entry := reflect.New(v.Type().Elem()).Elem()
	w.fill(entry)
	v.SetMapIndex(reflect.ValueOf(w.below(2)), entry)
}

// fill gives the variable v a random value.
func (w *World) fill(v reflect.Value) {
	switch p := v.Addr().Interface().(type) {
	case *bool:
		*p = w.Bool()
	case *string:
		*p = w.String()
	case *float64:
		*p = w.Float()
	case *error:
		*p = w.Err()
	case *any:
		*p = w.Any()
	case **int:
		*p = w.Pointer()
	case **S:
		*p = w.Struct()
	case *Stepper:
		*p = w.Struct()
	case *[]int:
		*p = w.Slice()
	case **[3]int: // two of them may overlap in part
		s := w.Slice()
		if cap(s) == 5 { // as for the slices that Slice makes; a nil or kept one may be too short
			*p = (*[3]int)(s[:5][w.below(3):])
		}
	case *func():
		*p = w.Poke
	case *func() int:
		*p = w.Stir
	case *func(func(int) bool):
		*p = w.Seq
	default:
		w.fillByKind(v)
	}
}

// fillByKind is fill for the types that have no method of their own in World. A pointer or map is often one that the
// world already holds, so that aliases are common.
func (w *World) fillByKind(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			w.fill(v.Field(i))
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2+w.below(2), 4))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			w.fill(v.Index(i))
		}
	case reflect.Pointer, reflect.Map:
		for _, known := range w.others {
			if known.Type() == v.Type() && w.Bool() {
				v.Set(known)
				return
			}
		}
		made := allocate(v.Type())
		w.change(made)
		remember(&w.others, made)
		v.Set(made)
	default: // an integer
		v.Set(reflect.ValueOf(w.Int()).Convert(v.Type()))
	}
}

func allocate(t reflect.Type) reflect.Value {
	if t.Kind() == reflect.Map {
		return reflect.MakeMap(t)
	}
	return reflect.New(t.Elem())
}

// Scramble gives what p points to another value, in every part. It stores through no pointer of the old value.
func Scramble(p any) { scramble(reflect.ValueOf(p).Elem()) }

func scramble(v reflect.Value) {
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			scramble(v.Field(i))
		}
	case reflect.Array:
		for i := range v.Len() {
			scramble(v.Index(i))
		}
	case reflect.Bool:
		v.SetBool(!v.Bool())
	case reflect.String:
		v.SetString(v.String() + "?")
	case reflect.Float64:
		v.SetFloat(1.5 - v.Float())
	case reflect.Pointer, reflect.Map, reflect.Slice, reflect.Func, reflect.Interface:
		if !v.IsNil() {
			v.SetZero()
			return
		}
		for w := new(World); v.IsNil(); { // fill may give nil again
			w.fill(v)
		}
	default: // an integer
		if v.CanInt() {
			v.SetInt(v.Int() ^ 1)
		} else {
			v.SetUint(v.Uint() ^ 1)
		}
	}
}

package summary

import (
	"bytes"
	"reflect"
	"testing"
)

// changes yields after each change to one leaf of v, and undoes it. Each slice must have an element.
func changes(v reflect.Value, path string, yield func(path string)) {
	before := reflect.ValueOf(v.Interface())
	switch v.Kind() {
	case reflect.Struct:
		for field, value := range v.Fields() {
			changes(value, path+"."+field.Name, yield)
		}
		return
	case reflect.Slice:
		changes(v.Index(0), path+"[0]", yield)
		return
	case reflect.Bool:
		v.SetBool(true)
	case reflect.String:
		v.SetString("other")
	case reflect.Int:
		v.SetInt(1)
	default:
		v.SetUint(1)
	}
	yield(path)
	v.Set(before)
}

// A field that the encoding left out would let the cache keep the findings of a caller.
func TestEveryFieldIsEncoded(t *testing.T) {
	s := &Summary{Params: []Param{0}, Results: []Result{0}, Locks: []Lock{{Effect: Effect{Via: []string{""}}}}, Writes: []string{""}}
	plain := s.AppendTo(nil)
	changes(reflect.ValueOf(s).Elem(), "", func(path string) {
		if isSame := bytes.Equal(s.AppendTo(nil), plain); isSame != (path == ".Module") {
			t.Errorf("with another %s, it is %t that the encoding is the same", path, isSame)
		}
	})
}

// Package recomputed holds costly values that are computed again, and look-alikes.
package recomputed

import "strings"

func Lowered(name string, index map[string]int, note func(string)) int {
	key := strings.ToLower(name)
	note(key)
	return index[strings.ToLower(name)] // want `recomputed: key already holds strings.ToLower\(name\): it was computed at line 7`
}

func Converted(data []byte) bool {
	text := string(data)
	return text == "a" || string(data) == "b" // want `recomputed: text already holds string\(data\)`
}

func BytesMayChange(data []byte, note func(string)) string {
	text := string(data)
	note(text)
	return string(data)
}

func FreshSlice(line string) ([]string, []string) {
	fields := strings.Fields(line)
	return fields, strings.Fields(line)
}

func FreshBytes(line string) ([]byte, []byte) {
	data := []byte(line)
	return data, []byte(line)
}

func OperandChanged(name string) (string, string) {
	key := strings.ToLower(name)
	name += "S"
	return key, strings.ToLower(name)
}

func HolderChanged(name string) (string, string) {
	key := strings.ToLower(name)
	key += "s"
	return key, strings.ToLower(name)
}

func OnOnePathOnly(name string, fold bool) (key, again string) {
	if fold {
		key = strings.ToLower(name)
	}
	return key, strings.ToLower(name)
}

func HolderOutOfScope(name string, note func(string)) string {
	{
		key := strings.ToLower(name)
		note(key)
	}
	return strings.ToLower(name)
}

func HolderHidden(name string, note func(string)) {
	key := strings.ToLower(name)
	note(key)
	for _, key := range []string{"a"} {
		note(key + strings.ToLower(name))
	}
}

func Cheap(name string) (bool, bool) {
	hidden := strings.HasPrefix(name, ".")
	return hidden, strings.HasPrefix(name, ".")
}

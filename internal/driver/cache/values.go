package cache

import (
	"bytes"
	"encoding/gob"
)

// Load returns the value that [Store] has put under key.
func Load[T any](c *Cache, key Key) (*T, bool) {
	data, ok := c.Get(key)
	value := new(T)
	return value, ok && gob.NewDecoder(bytes.NewReader(data)).Decode(value) == nil
}

// Store keeps the exported fields of value under key if it can.
func Store[T any](c *Cache, key Key, value *T) {
	if c == nil {
		return
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(value); err == nil {
		c.Put(key, data.Bytes())
	}
}

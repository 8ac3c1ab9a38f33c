package interproc

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"sync"
	"sync/atomic"
)

// A value is an element of some summary's lattice. The solver and the cache see only its encoding.
type value interface {
	text() string
	digest() Digest
}

// A decoded is a value of a Summary[S]. It is decoded only if an analysis reads it, which after a small edit few do.
type decoded[S any] struct {
	encoding string
	hash     Digest
	get      func() S    // decodes it on first use
	checked  atomic.Bool // [Summary.infer] has checked that it survives encoding
}

func newDecoded[S any](text string) *decoded[S] {
	get := sync.OnceValue(func() S { return decode[S](text) })
	return &decoded[S]{encoding: text, hash: digestOf([]byte(text)), get: get}
}

func (d *decoded[S]) text() string   { return d.encoding }
func (d *decoded[S]) digest() Digest { return d.hash }

// encode uses JSON because, unlike gob, it gives equal maps equal encodings.
func encode[T any](v T) string {
	text, err := json.Marshal(v)
	if err != nil {
		panic(err)
	}
	return string(text)
}

func decode[T any](text string) (v T) {
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		panic(err)
	}
	return v
}

// A Digest is a short hash. It is compared only with the few that were made for the same function, so 64 bits suffice.
type Digest uint64

func digestOf(data []byte) Digest {
	sum := sha256.Sum256(data)
	return Digest(binary.LittleEndian.Uint64(sum[:]))
}

func (d Digest) appendTo(data []byte) []byte {
	return binary.LittleEndian.AppendUint64(data, uint64(d))
}

// appendString ends s with a byte that no name or encoding has, so that lists with different boundaries differ.
func appendString(data []byte, s string) []byte { return append(append(data, s...), 0) }

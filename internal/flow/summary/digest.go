package summary

import (
	"crypto/sha256"
	"encoding/binary"
)

// A Digest stands for some summaries. It is only ever compared with the few that were made for the same function.
type Digest uint64

func digestOf(encoded []byte) Digest {
	sum := sha256.Sum256(encoded)
	return Digest(binary.LittleEndian.Uint64(sum[:]))
}

// digest is 0 only if s is nil. It leaves out the habit and the writes, which matter only to some callers.
func (s *Summary) digest() Digest {
	if s == nil {
		return 0
	}
	b := append(appendBytes(appendBytes(make([]byte, 0, 256), s.Params...), s.Results...), bit(s.WritesAny), bit(s.Refuses))
	for _, l := range s.Locks {
		b = appendStrings(appendStrings(binary.AppendVarint(b, int64(l.Param)), l.Global, l.Path, l.Owner), l.Via...)
		b = append(b, byte(l.Takes), byte(l.Needs), byte(l.Leaves), bit(l.Tries))
	}
	return digestOf(b)
}

// AppendTo appends what tells s from any other summary in its module.
func (s *Summary) AppendTo(b []byte) []byte {
	return s.Habit.appendTo(appendStrings(s.digest().appendTo(b), s.Writes...))
}

func (d Digest) appendTo(b []byte) []byte { return binary.LittleEndian.AppendUint64(b, uint64(d)) }

func (h Habit) appendTo(b []byte) []byte {
	return binary.AppendVarint(binary.AppendVarint(b, int64(h.Tested)), int64(h.Trusted))
}

func appendStrings(b []byte, list ...string) []byte {
	b = binary.AppendUvarint(b, uint64(len(list)))
	for _, s := range list {
		b = append(append(b, s...), 0)
	}
	return b
}

func appendBytes[T ~uint8](b []byte, list ...T) []byte {
	b = binary.AppendUvarint(b, uint64(len(list)))
	for _, item := range list {
		b = append(b, byte(item))
	}
	return b
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}

// A NameSet is a Bloom filter: it has the names that were added, and a few others.
type NameSet [4]uint64

func (set *NameSet) add(name string) {
	word, mask := placeOf(name)
	set[word] |= mask
}

func (set *NameSet) has(name string) bool {
	word, mask := placeOf(name)
	return set[word]&mask != 0
}

func placeOf(name string) (word int, mask uint64) {
	var hash uint32
	for i := range len(name) {
		hash = (hash + uint32(name[i])) * 2654435761 // Knuth's multiplier; the top bits depend on all of the name
	}
	return int(hash >> 30), 1 << (hash >> 24 & 63)
}

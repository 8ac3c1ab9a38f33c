package monotone

// An Entry binds one key of a [Table].
type Entry[V any] struct {
	Key   int
	Value V
}

// A Table is an element of a [Map]. A key without an entry is at top, so a
// table costs only as much as it knows. The zero Table knows nothing.
type Table[V any] struct {
	Entries []Entry[V] // sorted by key
	bottom  bool
}

// IsBottom reports whether every key is at bottom.
func (t *Table[V]) IsBottom() bool { return t.bottom }

// search returns the index at which key is or belongs, and whether it is there.
func (t *Table[V]) search(key int) (int, bool) {
	lo, hi := 0, len(t.Entries)
	for lo < hi {
		if mid := (lo + hi) / 2; t.Entries[mid].Key < key {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(t.Entries) && t.Entries[lo].Key == key
}

// Get returns the value bound to key, or false if the key is at top.
func (t *Table[V]) Get(key int) (value V, ok bool) {
	if found := t.Find(key); found != nil {
		return *found, true
	}
	return value, false
}

// Find is like Get, but returns a pointer into the table, which is valid until the table changes. It returns nil if the
// key is at top.
func (t *Table[V]) Find(key int) *V {
	if i, found := t.search(key); found {
		return &t.Entries[i].Value
	}
	return nil
}

// Set binds key to a value that is below top.
func (t *Table[V]) Set(key int, value V) {
	i, found := t.search(key)
	if !found {
		t.Entries = append(t.Entries, Entry[V]{})
		copy(t.Entries[i+1:], t.Entries[i:])
	}
	t.Entries[i] = Entry[V]{key, value}
}

// Forget raises key to top.
func (t *Table[V]) Forget(key int) {
	if i, found := t.search(key); found {
		t.Entries = append(t.Entries[:i], t.Entries[i+1:]...)
	}
}

// Keep raises to top every key for which wanted is false.
func (t *Table[V]) Keep(wanted func(key int) bool) {
	kept := t.Entries[:0]
	for _, e := range t.Entries {
		if wanted(e.Key) {
			kept = append(kept, e)
		}
	}
	t.Entries = kept
}

// Map orders tables key by key. Its values are copied by assignment, so they
// must not share mutable storage.
type Map[V any] struct {
	Values Lattice[V]
	IsTop  func(key int, value V) bool // reports whether value is top for key, so that its entry can be dropped
}

func (Map[V]) Bottom() Table[V] { return Table[V]{bottom: true} }

func (Map[V]) Copy(dst, src Table[V]) Table[V] {
	return Table[V]{append(dst.Entries[:0], src.Entries...), src.bottom}
}

func (m Map[V]) Join(dst, src Table[V]) (Table[V], bool) {
	if src.bottom {
		return dst, false
	}
	if dst.bottom {
		return m.Copy(dst, src), true
	}
	// Merge the sorted lists in place. A key that either table lacks is at top there, and so in the result.
	kept := dst.Entries[:0]
	rest := src.Entries
	changed := false
	for _, e := range dst.Entries {
		for len(rest) > 0 && rest[0].Key < e.Key {
			rest = rest[1:]
		}
		if len(rest) == 0 || rest[0].Key != e.Key {
			changed = true
			continue
		}
		joined, grew := m.Values.Join(e.Value, rest[0].Value)
		changed = changed || grew
		if !grew || !m.IsTop(e.Key, joined) {
			kept = append(kept, Entry[V]{e.Key, joined})
		}
	}
	return Table[V]{Entries: kept}, changed
}

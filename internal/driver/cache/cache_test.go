package cache

import (
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

func TestDamagedEntriesAreMisses(t *testing.T) {
	c := At(t.TempDir())
	key := Key{1}
	other := Key{2}
	c.Put(other, []byte("other"))
	misplaced, _ := os.ReadFile(c.path(other))
	for name, damage := range map[string]func(entry []byte) []byte{
		"empty":     func([]byte) []byte { return nil },
		"truncated": func(entry []byte) []byte { return entry[:len(entry)-1] },
		"flipped":   func(entry []byte) []byte { entry[len(entry)-1] ^= 1; return entry },
		"misplaced": func([]byte) []byte { return misplaced },
	} {
		c.Put(key, []byte("data"))
		if data, ok := c.Get(key); !ok || string(data) != "data" {
			t.Fatalf("before %s: got %q, %t", name, data, ok)
		}
		entry, _ := os.ReadFile(c.path(key))
		if err := os.WriteFile(c.path(key), damage(entry), 0o666); err != nil {
			t.Fatal(err)
		}
		if data, ok := c.Get(key); ok {
			t.Errorf("a %s entry gives %q", name, data)
		}
	}
}

func TestUnusableFolderHoldsNothing(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range []*Cache{At(file), At(filepath.Join(file, "below")), nil} {
		c.Put(Key{1}, []byte("data"))
		c.Trim()
		if _, ok := c.Get(Key{1}); ok {
			t.Errorf("%v has an entry", c)
		}
	}
}

func TestReadersNeverSeeHalfAnEntry(t *testing.T) {
	c := At(t.TempDir())
	data := make([]byte, 1<<16)
	c.Put(Key{1}, data)
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			for range 50 {
				c.Put(Key{1}, data)
				if got, ok := c.Get(Key{1}); !ok || len(got) != len(data) {
					t.Errorf("got %d bytes, %t", len(got), ok)
				}
			}
		})
	}
	all.Wait()
}

func TestTrimDeletesOnlyOldEntries(t *testing.T) {
	c := At(t.TempDir())
	old, used, fresh := Key{1}, Key{2}, Key{3}
	for _, key := range []Key{old, used, fresh} {
		c.Put(key, nil)
	}
	leftover := c.path(old) + ".123"
	foreign := filepath.Join(c.dir, "notes.txt")
	past := time.Now().Add(-2 * keepFor)
	for _, path := range []string{leftover, foreign, c.path(old), c.path(used)} {
		file, err := os.OpenFile(path, os.O_CREATE, 0o666)
		if err != nil || file.Close() != nil || os.Chtimes(path, past, past) != nil {
			t.Fatalf("cannot age %s", path)
		}
	}
	c.Get(used)
	c.Trim()
	kept := map[string]bool{c.path(old): false, leftover: false, c.path(used): true, c.path(fresh): true, foreign: true}
	for path, want := range kept {
		if _, err := os.Stat(path); (err == nil) != want {
			t.Errorf("%s: kept is %t", filepath.Base(path), !want)
		}
	}
}

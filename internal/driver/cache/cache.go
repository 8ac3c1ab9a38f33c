// Package cache keeps byte strings on disk under the hash of their inputs.
//
// It never fails: an entry that is missing, corrupt or cannot be written is a
// miss. An entry appears by a rename and carries its own checksum, so runs need
// no lock, and one that is killed leaves at worst a temporary file.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

// A Key is a SHA-256 hash.
type Key = [sha256.Size]byte

// A Cache is a folder of entries. A nil Cache holds nothing.
type Cache struct{ dir string }

const (
	touchAfter = time.Hour          // a read updates an entry's time only if it is this old, to save a write
	trimEvery  = 24 * time.Hour     // the least time between two scans for unused entries
	keepFor    = 5 * 24 * time.Hour // how long an unused entry is kept
)

// Default returns the cache that MFPLINT_CACHE names, or the one in the user's cache folder.
func Default() *Cache {
	dir := os.Getenv("MFPLINT_CACHE")
	switch dir {
	case "off":
		return nil
	case "":
		if base, err := os.UserCacheDir(); err == nil {
			return At(filepath.Join(base, "mfplint"))
		}
		return nil
	default:
		return At(dir)
	}
}

// At returns the cache in dir, which is made when it is first written.
func At(dir string) *Cache { return &Cache{dir} }

func (c *Cache) path(key Key) string {
	return filepath.Join(c.dir, hex.EncodeToString(key[:])+".mfplint")
}

// checksum returns the hash that starts an entry. It covers the key too, so that an entry under the wrong name is a
// miss.
func checksum(key Key, data []byte) []byte {
	h := sha256.New()
	h.Write(key[:])
	h.Write(data)
	return h.Sum(nil)
}

// Get returns the data stored under key.
func (c *Cache) Get(key Key) ([]byte, bool) {
	if c == nil {
		return nil, false
	}
	info, err := os.Stat(c.path(key))
	if err != nil || !info.Mode().IsRegular() {
		return nil, false
	}
	entry, err := os.ReadFile(c.path(key))
	if err != nil || len(entry) < sha256.Size || !bytes.Equal(entry[:sha256.Size], checksum(key, entry[sha256.Size:])) {
		return nil, false
	}
	// Trim takes the modification time for the time of the last use.
	now := time.Now()
	if now.Sub(info.ModTime()) > touchAfter {
		_ = os.Chtimes(c.path(key), now, now)
	}
	return entry[sha256.Size:], true
}

// Put stores data under key if it can.
func (c *Cache) Put(key Key, data []byte) {
	if c == nil {
		return
	}
	temporary := filepath.Base(c.path(key)) + ".*"
	file, err := os.CreateTemp(c.dir, temporary)
	if err != nil { // the folder may not exist yet
		if err := os.MkdirAll(c.dir, 0o777); err != nil {
			return
		}
		file, err = os.CreateTemp(c.dir, temporary)
	}
	if err != nil {
		return
	}
	_, err = file.Write(append(checksum(key, data), data...))
	err = errors.Join(err, file.Close())
	if err == nil {
		err = os.Rename(file.Name(), c.path(key))
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
}

// entryName matches entries and their temporary files. Nothing else is ever
// deleted, since the user chooses the folder.
var entryName = regexp.MustCompile(`^[0-9a-f]{64}\.mfplint(\.\d+)?$`)

// Trim deletes the entries that have not been used for some days. It looks at most once a day.
func (c *Cache) Trim() {
	if c == nil {
		return
	}
	marker := filepath.Join(c.dir, "trimmed.mfplint")
	if info, err := os.Stat(marker); err == nil && time.Since(info.ModTime()).Abs() < trimEvery {
		return
	}
	entries, _ := os.ReadDir(c.dir)
	for _, entry := range entries {
		info, err := entry.Info()
		if err == nil && entryName.MatchString(entry.Name()) && time.Since(info.ModTime()) > keepFor {
			_ = os.Remove(filepath.Join(c.dir, entry.Name()))
		}
	}
	_ = os.WriteFile(marker, []byte(time.Now().Format(time.RFC3339)), 0o666)
}

// Package losterror holds failures that are tested and then dropped.
package losterror

import (
	"encoding/json"
	"fmt"
	"log"
	"os"

	"paths/store"
)

// NilForFailure answers a decoding failure with no item and no error, unlike its other failures.
func NilForFailure(path string, verify func([]byte) error) (*store.Item, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := verify(data); err != nil {
		return nil, fmt.Errorf("verify %s: %w", path, err)
	}
	var it store.Item
	if err := json.Unmarshal(data, &it); err != nil {
		return nil, nil // want `losterror: this reports success although json\.Unmarshal failed at line 23: its error is tested, and then dropped`
	}
	return &it, nil
}

// MiddleStepSucceedsAnyway stops after a failed write and reports success.
func MiddleStepSucceedsAnyway(dir, name string, data []byte) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft := dir + "/draft"
	if err := os.WriteFile(draft, data, 0o600); err != nil {
		return nil // want `losterror: this reports success although os\.WriteFile failed at line 35: its error is tested, and then dropped`
	}
	if err := os.Rename(draft, dir+"/"+name); err != nil {
		return err
	}
	return nil
}

// WrapsEarlierFailure blames the cache miss when the download is what failed.
func WrapsEarlierFailure(cached, download func() (string, error)) (string, error) {
	text, cacheErr := cached()
	if cacheErr == nil {
		return text, nil
	}
	text, downloadErr := download()
	if downloadErr != nil {
		return "", fmt.Errorf("download: %w", cacheErr) // want `losterror: this passes on the error of cached from line 46, and drops that of download, which failed at line 50`
	}
	return text, nil
}

// LogsEarlierFailure prints the first failure again when the rollback fails.
func LogsEarlierFailure(apply, rollBack func() error) error {
	err := apply()
	if err != nil {
		if undoErr := rollBack(); undoErr != nil {
			log.Printf("rollback failed: %v", err) // want `losterror: this passes on the error of apply from line 59, and drops that of rollBack, which failed at line 61`
		}
		return err
	}
	return nil
}

// OnlyCompared skips the bookkeeping after a failed commit, and reports success all the same.
func OnlyCompared(begin, commit func() error, committed *int) error {
	if err := begin(); err != nil {
		return err
	}
	err := commit()
	if err == nil {
		*committed++
	}
	return nil // want `losterror: this reports success although commit failed at line 74: its error is tested, and then dropped`
}

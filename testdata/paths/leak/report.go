// Package leak holds resources that are neither closed nor handed on.
package leak

import (
	"bufio"
	"database/sql"
	"fmt"
	"io"
	"net/http"
	"os"

	"paths/store"
)

// OpenOnReadFailure closes the directory only if it could be read.
func OpenOnReadFailure(path string) ([]string, error) {
	dir, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	names, err := dir.Readdirnames(0)
	if err != nil {
		return nil, err // want `leak: this returns without closing dir from line 17 when err != nil is true \(line 22\); other paths close it, as at line 25`
	}
	return names, dir.Close()
}

// BodyNeverClosed learns the status and abandons the body.
func BodyNeverClosed(client *http.Client, address string, report io.Reader) (int, error) {
	resp, err := client.Post(address, "text/plain", report) // want `leak: the body of resp is never closed or handed on, up to the return at line 34`
	if err != nil {
		return 0, err
	}
	return resp.StatusCode, nil
}

// OnlyScanned gives the file to a scanner, which does not close it.
func OnlyScanned(path string) (int, error) {
	file, err := os.Open(path) // want `leak: file is never closed or handed on, up to the return at line 48`
	if err != nil {
		return 0, err
	}
	lines := 0
	scanner := bufio.NewScanner(file)
	for scanner.Scan() {
		lines++
	}
	return lines, scanner.Err()
}

// BadStatusKeepsBody closes the body for one bad status and returns it on success, but forgets the rest.
func BadStatusKeepsBody(client *http.Client, address string) (io.ReadCloser, error) {
	resp, err := client.Get(address)
	if err != nil {
		return nil, err
	}
	if resp.StatusCode == http.StatusNotFound {
		resp.Body.Close()
		return nil, store.ErrMissing
	}
	if resp.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("download: %s", resp.Status) // want `leak: this returns without closing the body of resp from line 53 when resp\.StatusCode == http\.StatusNotFound is false \(line 57\) and resp\.StatusCode != http\.StatusOK is true \(line 61\); other paths close it, as at line 58`
	}
	return resp.Body, nil
}

// RemovedButOpen deletes the temporary file after a failure without closing it.
func RemovedButOpen(dir string, content io.Reader) (string, error) {
	spool, err := os.CreateTemp(dir, "spool")
	if err != nil {
		return "", err
	}
	if _, err := io.Copy(spool, content); err != nil {
		os.Remove(spool.Name())
		return "", err // want `leak: this returns without closing spool from line 69 when err != nil is true \(line 73\); other paths close it, as at line 77`
	}
	return spool.Name(), spool.Close()
}

// RowsLeftMidway returns from the middle of the rows once it has a match.
func RowsLeftMidway(db *sql.DB, wanted string) (bool, error) {
	rows, err := db.Query("SELECT name FROM items")
	if err != nil {
		return false, err
	}
	for rows.Next() {
		var name string
		if err := rows.Scan(&name); err != nil {
			rows.Close()
			return false, err
		}
		if name == wanted {
			return true, nil // want `leak: this returns without closing rows from line 82 when rows\.Next\(\) is true \(line 86\) and name == wanted is true \(line 92\); other paths close it, as at line 89`
		}
	}
	rows.Close()
	return false, rows.Err()
}

// OwnCloser leaves a journal open when a line is refused.
func OwnCloser(path string, lines []string) error {
	journal, err := store.OpenJournal(path)
	if err != nil {
		return err
	}
	for _, line := range lines {
		if err := journal.Add(line); err != nil {
			return err // want `leak: this returns without closing journal from line 102 when err != nil is true \(line 107\); other paths close it, as at line 111`
		}
	}
	return journal.Close()
}

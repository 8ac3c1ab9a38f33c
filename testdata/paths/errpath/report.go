// Package errpath holds results that are used although their call may have failed.
package errpath

import (
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/url"
	"os"

	"paths/store"
)

// DefersBeforeCheck reaches into the response before it looks at the error.
func DefersBeforeCheck(client *http.Client, address string) (int, error) {
	resp, err := client.Get(address)
	defer resp.Body.Close() // want `errpath: resp is nil here if client\.Get failed at line 17: nothing has tested that error yet`
	if err != nil {
		return 0, err
	}
	return resp.StatusCode, nil
}

// HandlesOnlyAbsence lets every other failure of Lstat reach the nil result.
func HandlesOnlyAbsence(path string) bool {
	info, err := os.Lstat(path)
	if os.IsNotExist(err) {
		return false
	}
	return info.IsDir() // want `errpath: info is nil here if os\.Lstat failed at line 27: the test at line 28 lets other failures through`
}

// LogsAndGoesOn logs the failure and then reads the result.
func LogsAndGoesOn(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		log.Printf("bad address: %v", err)
	}
	return u.Scheme // want `errpath: u is nil here if url\.Parse failed at line 36: the branch at line 37 logs the error and goes on`
}

// DefersNilRelease defers a function that is nil when the reservation fails.
func DefersNilRelease(s *store.Shelf, name string, work func()) error {
	release, err := s.Reserve(name)
	defer release() // want `errpath: release is nil here if s\.Reserve failed at line 45: nothing has tested that error yet`
	if err != nil {
		return err
	}
	work()
	return nil
}

// NamesItemInFailure builds its message from the result of the call that failed.
func NamesItemInFailure(s *store.Shelf, name string) (int, error) {
	it, err := s.Load(name)
	if err != nil {
		return 0, fmt.Errorf("load %s: %w", it.Name, err) // want `errpath: it is nil here if s\.Load failed at line 56: this is the branch for that failure, from line 57`
	}
	return it.Size, nil
}

// CollectsAndGoesOn adds the failure to a list and forgets to continue.
func CollectsAndGoesOn(s *store.Shelf, names []string) (int, error) {
	var failures []error
	total := 0
	for _, name := range names {
		it, err := s.Load(name)
		if err != nil {
			failures = append(failures, err)
		}
		total += it.Size // want `errpath: it is nil here if s\.Load failed at line 68: the branch at line 69 goes on after the failure`
	}
	return total, errors.Join(failures...)
}

// TestsAnotherError asks the shelf for its state in place of testing the error of Load.
func TestsAnotherError(s *store.Shelf, name string) (string, error) {
	it, err := s.Load(name)
	if stateErr := s.Err(); stateErr != nil {
		return "", stateErr
	}
	label := it.Label() // want `errpath: it is nil here if s\.Load failed at line 79, and Label dereferences it: nothing has tested that error yet`
	return label, err
}

// DiscardsError gives the error to the blank identifier, which is often harmless.
func DiscardsError(entry os.DirEntry) int64 {
	info, _ := entry.Info()
	return info.Size() // optional // want `errpath: info is nil here if entry\.Info failed at line 89: the error is discarded`
}

// EmptyBranch tests the error and does nothing about it.
func EmptyBranch(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		// It never happens.
	}
	return u.Host // want `errpath: u is nil here if url\.Parse failed at line 95: the test at line 96 does nothing about that`
}

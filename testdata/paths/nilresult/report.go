// Package nilresult holds results that a callee can leave nil without an error.
package nilresult

import (
	"container/list"
	"fmt"

	"paths/store"
)

type profile struct {
	user string
	hits int
}

type server struct {
	profiles []*profile
	shelves  []*store.Shelf
}

func (s *server) profileOf(user string) *profile {
	for _, each := range s.profiles {
		if each.user == user {
			return each
		}
	}
	return nil
}

func (s *server) openShelf() *store.Shelf {
	for _, shelf := range s.shelves {
		if !shelf.Closed {
			return shelf
		}
	}
	return nil
}

func (s *server) target() *store.Shelf { return s.openShelf() }

type sizeError struct{ size int }

func (e *sizeError) Error() string { return fmt.Sprintf("size %d is too large", e.size) }

func validate(it *store.Item) error {
	var problem *sizeError
	if it.Size > 1000 {
		problem = &sizeError{size: it.Size}
	}
	return problem
}

// WritesToMissingProfile counts a hit for a user who may have no profile.
func (s *server) WritesToMissingProfile(user string) {
	current := s.profileOf(user)
	current.hits++ // want `nilresult: current can be nil here: s\.profileOf at line 55 can return nil, and 3 other callers test for that`
}

// ReadsMissingItem trusts a search in another package that can come back empty.
func ReadsMissingItem(s *store.Shelf, name string) int {
	return s.Find(name).Size // want `nilresult: the result of s\.Find can be nil here: s\.Find at line 61 can return nil, and 3 other callers test for that`
}

// ChecksOnlyError forgets that an empty shelf gives neither an item nor an error.
func ChecksOnlyError(s *store.Shelf) (string, error) {
	it, err := s.Newest()
	if err != nil {
		return "", err
	}
	return it.Name, nil // want `nilresult: it can be nil here: s\.Newest at line 66 can return nil without an error, and 2 other callers test for that`
}

// PassesToCallee hands a result that may be nil to a function that always dereferences it.
func PassesToCallee(s *store.Shelf) int {
	it := s.Oldest()
	return store.Postage(it) // want `nilresult: it can be nil here, and Postage dereferences it: s\.Oldest at line 75 can return nil, and 2 other callers test for that`
}

// ThroughWrapper gets the nil from a function that only passes it on.
func (s *server) ThroughWrapper(it *store.Item) {
	shelf := s.target()
	shelf.Items = append(shelf.Items, it) // want `nilresult: shelf can be nil here: s\.target at line 81 can return nil, and 2 other callers test for that`
}

// FrontOfEmptyList reads the first element of a list that may have none.
func FrontOfEmptyList(queue *list.List) any {
	first := queue.Front()
	return first.Value // want `nilresult: first can be nil here: queue\.Front at line 87 can return nil, and 2 other callers test for that`
}

// TypedNilError refuses every item, because validate never returns a nil interface.
func TypedNilError(it *store.Item) bool {
	if err := validate(it); err != nil { // want `nilresult: this test misses a nil: validate at line 93 can return a nil pointer in an interface, which is not equal to nil`
		return false
	}
	return true
}

// TypedNilSink takes the nil pointer in the interface for a sink.
func TypedNilSink(s *store.Shelf) {
	sink := s.Tracer()
	if sink != nil { // want `nilresult: this test misses a nil: s\.Tracer at line 101 can return a nil pointer in an interface, which is not equal to nil`
		sink.Note("opened")
	}
}

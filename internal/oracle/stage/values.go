package stage

import (
	"errors"
	"os"
)

// This file holds the callees that return or dereference nil, for the generated functions of the oracle. choose and
// Flip read the inputs of a run, so a replay tries each of their answers.

// These are the two ways to fail, so that a test for one lets the other through.
var (
	ErrGone = os.ErrNotExist
	ErrBusy = errors.New("busy")
)

// Step can fail.
func Step() error {
	switch choose(3) {
	case 1:
		return ErrGone
	case 2:
		return ErrBusy
	}
	return nil
}

// Load returns an item or an error.
func Load() (*Item, error) {
	if err := Step(); err != nil {
		return nil, err
	}
	return &Item{}, nil
}

// LoadAgain is Load, one call deeper.
func LoadAgain() (*Item, error) { return Load() }

// LoadPartly returns an item even if it fails.
func LoadPartly() (*Item, error) { return &Item{}, Step() }

// LoadIfAny can also return neither.
func LoadIfAny() (*Item, error) {
	if Flip() {
		return nil, nil
	}
	return Load()
}

// Find can return nil.
func Find() *Item {
	if Flip() {
		return nil
	}
	return &Item{}
}

// FindAgain is Find, one call deeper.
func FindAgain() *Item { return Find() }

// Lookup returns an item and true, or nil and false.
func Lookup() (*Item, bool) {
	if Flip() {
		return nil, false
	}
	return &Item{}, true
}

// Table may have the key 1, and its item may be nil.
func Table() map[int]*Item { return map[int]*Item{choose(2): Find()} }

// Anything may hold an *Item, which may be nil.
func Anything() any { return []any{1, Find()}[choose(2)] }

// OrNew never returns nil.
func OrNew(p *Item) *Item {
	if p == nil {
		return &Item{}
	}
	return p
}

// Refill sets s.Head to a new item.
func (s *Store) Refill() { s.Head = &Item{} }

// Refilled sets *p to a new item.
func Refilled(p **Item) { *p = &Item{} }

// Bump panics on nil.
func (p *Item) Bump() { p.N++ }

// Use panics on nil, one call deeper.
func Use(p *Item) { p.Bump() }

// UseIfAny allows nil.
func UseIfAny(p *Item) { UseIf(p, p != nil) }

// UseIf panics on nil only if it is told to.
func UseIf(p *Item, wanted bool) {
	if wanted {
		p.N++
	}
}

package oracle

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/mfplint/mfplint/internal/oracle/generate"
	"github.com/mfplint/mfplint/internal/oracle/scenario"
)

// A Search checks Count generated functions, starting at Seed.
type Search struct {
	Seed      uint64
	Count     int
	Witnesses bool           // replay witnesses, in place of testing claims
	KeepGoing bool           // continue after a contradiction or an error
	Progress  func(done int) // if set, it is called after each batch with the number of functions checked
}

// An approach is a generator, and the way to test what it writes.
type approach struct {
	generate func(seed uint64) string
	check    func(functions []string) (*Tally, error)
	checker  func() (*checker, error) // type-checks the candidates of shrinking
}

func (s Search) approach() approach {
	if s.Witnesses {
		return approach{scenario.Function, Replay, scenarioChecker}
	}
	return approach{generate.Function, Check, claimChecker}
}

// Function returns the function with the given seed.
func (s Search) Function(seed uint64) string { return s.approach().generate(seed) }

// Run checks the functions in parallel batches. In the result, [Planted.Function] counts from the first seed.
func (s Search) Run() (*Tally, error) {
	const batch = 1000 // a batch has a fixed cost, for listing and linking
	total := NewTally()
	done := 0
	var failure error
	var mu sync.Mutex
	var all sync.WaitGroup
	cores := make(chan struct{}, runtime.GOMAXPROCS(0)) // holds a token for each running batch
	for start := 0; start < s.Count; start += batch {
		cores <- struct{}{}
		mu.Lock()
		failed := failure != nil || total.Contradicted != nil
		mu.Unlock()
		if failed && !s.KeepGoing {
			break
		}
		all.Go(func() {
			defer func() { <-cores }()
			functions := make([]string, min(batch, s.Count-start))
			for i := range functions {
				functions[i] = s.Function(s.Seed + uint64(start+i))
			}
			tally, err := s.approach().check(functions)
			mu.Lock()
			defer mu.Unlock()
			if err != nil {
				failure = errors.Join(failure, fmt.Errorf("seeds from %d: %w", s.Seed+uint64(start), err))
				return
			}
			for i := range tally.Contradicted {
				tally.Contradicted[i].Function += start
			}
			total.Add(tally)
			done += len(functions)
			if s.Progress != nil {
				s.Progress(done)
			}
		})
	}
	all.Wait()
	slices.SortStableFunc(total.Contradicted, func(a, b Planted) int { return a.Function - b.Function })
	return total, failure
}

// Distinct keeps one contradiction for each function, kind and pass.
func Distinct(contradicted []Planted) (distinct []Planted) {
	seen := map[Planted]bool{}
	for _, c := range contradicted {
		key := (Planted{Kind: c.Kind, Pass: c.Pass, Function: c.Function})
		if !seen[key] {
			seen[key] = true
			distinct = append(distinct, c)
		}
	}
	return distinct
}

// Describe puts a contradiction that the search found on one line.
func (s Search) Describe(c Planted) string {
	return fmt.Sprintf("seed %d: line %d: %s claims %s: %s",
		s.Seed+uint64(c.Function), c.Position.Line, c.Pass, c.Kind, c.Text)
}

// Explain shows a contradiction that the search found, in the smallest program that still has it.
func (s Search) Explain(c Planted) string {
	small, still, err := s.approach().shrink(s.Function(s.Seed+uint64(c.Function)), c)
	if err != nil {
		small += fmt.Sprintf("\nShrinking stopped early: %v\n", err)
	}
	still.Function = c.Function
	return s.Describe(still) + ", which running this contradicts:\n\n" + small
}

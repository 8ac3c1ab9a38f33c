package driver

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/mfplint/mfplint/internal/driver/cache"
	"github.com/mfplint/mfplint/internal/driver/record"
)

func wantCancelled(t *testing.T, occasion string, result *record.Result, err error) {
	t.Helper()
	if result != nil || !errors.Is(err, context.Canceled) {
		t.Fatalf("a run that is cancelled %s gives %+v and the error %v", occasion, result, err)
	}
}

func TestCancelledRunFailsAndTheNextIsRight(t *testing.T) {
	t.Parallel()
	config := newModule(t, implementations, 3).config()
	lint := func() string {
		result, err := Run(t.Context(), config)
		if err != nil || result.Findings == nil {
			t.Fatalf("got %+v and the error %v, want findings", result, err)
		}
		return describe(result)
	}
	want := lint()
	config.Cache = cache.At(t.TempDir())

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	result, err := Run(cancelled, config)
	wantCancelled(t, "before its start", result, err)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	interrupted := config
	interrupted.Progress = func(progress Progress) {
		if progress.ID == "m/low" {
			cancel()
		}
	}
	result, err = Run(ctx, interrupted)
	wantCancelled(t, "after its first package", result, err)

	if got := lint(); got != want {
		t.Errorf("the next run gives\n%s\n\nand a cold run\n%s", got, want)
	}
	result, err = Run(cancelled, config)
	wantCancelled(t, "while the cache has all its answers", result, err)
}

// A countdown cancels itself once it has been asked for its error so many times, which needs no clock.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   atomic.Int64
}

func newCountdown(parent context.Context, polls int64) *countdown {
	c := &countdown{}
	c.Context, c.cancel = context.WithCancel(parent)
	c.left.Store(polls)
	return c
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Err()
}

// Each run is cancelled a little later than the last, until one gets to its end.
func TestCancellingAtAnyStageLeavesTheCacheSound(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(0, 19))
	p := newPair(t, newModule(t, implementations, 3), cache.At(t.TempDir()), "default", nil)
	p.compare(t, "nothing is edited")
	runs := 0
	for polls := int64(0); ; polls += 1 + polls/16 {
		// The remarks are new, so that no package is found whole in the cache.
		for _, edited := range p.pieces {
			if edited.decides != "" {
				edited.above = fmt.Sprintf("/* %d */ ", polls)
				edited.reform(random)
			}
			if edited.isBroken() {
				edited.form = 0
			}
		}
		ctx := newCountdown(t.Context(), polls)
		result, err := p.cached.Lint(ctx, p.texts())
		if ctx.left.Load() >= 0 {
			break
		}
		occasion := fmt.Sprintf("after %d polls", polls)
		wantCancelled(t, occasion, result, err)
		if polls == 0 && p.latest.Files > 0 {
			t.Errorf("a run that is cancelled from its start goes on working: %+v", p.latest)
		}
		runs++
		if runs%2 == 0 { // otherwise the same program is linted again
			p.cached.forgetOutcomes()
		}
		p.compare(t, "a run was cancelled "+occasion)
	}
	if runs < 20 {
		t.Errorf("that shows little: only %d runs were cancelled", runs)
	}
}

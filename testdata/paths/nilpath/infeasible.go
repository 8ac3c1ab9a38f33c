package nilpath

import (
	"errors"
	"log"
	"strings"
	"sync"

	"paths/store"
)

// Each of these has a path in its flow graph that no input takes.

func TestOfOneOperand(forced bool, flags int) (limit int) {
	var opts *options
	if forced || flags&2 != 0 {
		opts = &options{}
	}
	log.Print(flags)
	if flags&2 != 0 {
		return opts.limit
	}
	return 0
}

func orNew(opts *options) *options {
	if opts == nil {
		return &options{}
	}
	return opts
}

func NeedlessTest(opts *options) int {
	if opts = orNew(opts); opts == nil {
		log.Print("no options")
	}
	return opts.limit
}

func fill(opts **options) { *opts = &options{} }

func (c *catalogue) FilledThroughAddress() int {
	if c.opts == nil {
		fill(&c.opts)
	}
	return c.opts.limit
}

func TryLockCannotSucceed(mu *sync.Mutex) {
	mu.Lock()
	if mu.TryLock() {
		mu.Unlock()
	}
	mu.Unlock()
}

func NilIsNoSentinel(mu *sync.Mutex, load func() error) {
	mu.Lock()
	if err := load(); err == nil && errors.Is(err, store.ErrMissing) {
		return
	}
	mu.Unlock()
}

func SearchedBefore(address string) string {
	if strings.Index(address, ":") < 0 {
		return ""
	}
	return address[:strings.LastIndex(address, ":")]
}

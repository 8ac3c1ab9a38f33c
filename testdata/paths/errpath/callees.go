package errpath

import (
	"errors"
	"log"
	"net/http"
	"net/url"
	"os"

	"paths/store"
)

// A deferred call fails only if it gets to run.

func DeferredLiteralRuns(address string) (int, error) {
	resp, err := http.Get(address)
	defer func() { resp.Body.Close() }() // want `errpath: resp is nil here`
	if err != nil {
		return 0, err
	}
	return resp.StatusCode, nil
}

func DeferredLiteralNeverRuns(address string) int {
	resp, err := http.Get(address)
	defer func() { resp.Body.Close() }()
	if err != nil {
		log.Fatal(err)
	}
	return resp.StatusCode
}

func DeferredLiteralAfterHelperStops(address string) int {
	resp, err := http.Get(address)
	defer func() { resp.Body.Close() }()
	store.Must(err)
	return resp.StatusCode
}

// What a helper does with the error counts, whatever it is called.

func mention(err error) {
	if err != nil {
		log.Print(err)
	}
}

func HelperOnlyRecords(address string) int {
	resp, err := http.Get(address)
	mention(err)
	return resp.StatusCode // want `errpath: resp is nil here`
}

func warn(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func HelperOnlySoundsMild(address string) int {
	resp, err := http.Get(address)
	warn(err)
	defer resp.Body.Close()
	return resp.StatusCode
}

type batch struct{ hasFailed bool }

func (b *batch) note(err error) {
	if err != nil {
		b.hasFailed = true
	}
}

func (b *batch) HelperLeavesNote(address string) int {
	parsed, err := url.Parse(address)
	b.note(err)
	if b.hasFailed {
		return 0
	}
	return len(parsed.Host)
}

func LiteralOnlySoundsFinal(address string) string {
	fail := func(why string) { log.Print(why) }
	parsed, err := url.Parse(address)
	if err != nil {
		fail("bad address")
	}
	return parsed.Host // want `errpath: parsed is nil here`
}

func LiteralMayStopThroughCallee(address string) string {
	fail := func(why string) { store.Must(errors.New(why)) }
	parsed, err := url.Parse(address)
	if err != nil {
		fail("bad address")
	}
	return parsed.Host
}

func DeferredCallRunsInPanic(address string) string {
	parsed, err := url.Parse(address)
	defer func() { log.Print(parsed.Path) }() // want `errpath: parsed is nil here`
	if err != nil {
		log.Print(err)
	}
	return parsed.Host
}

func fatalAfterFlush(err error) {
	defer os.Exit(1)
	log.Print(err)
}

func HelperDefersItsExit(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		fatalAfterFlush(err)
	}
	return parsed.Host
}

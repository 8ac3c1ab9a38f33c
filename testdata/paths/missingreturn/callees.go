package missingreturn

import (
	"errors"
	"fmt"
	"net/http"
)

func refuse(w http.ResponseWriter, why string) error {
	http.Error(w, why, http.StatusBadRequest)
	return errors.New(why)
}

func (s *service) ResultOfReplyDecides(w http.ResponseWriter, r *http.Request) {
	var err error
	if r.FormValue("name") == "" {
		err = refuse(w, "no name")
	}
	if err != nil {
		return
	}
	s.limit++
}

func (s *service) ResultOfReplyDropped(w http.ResponseWriter, r *http.Request) {
	if r.FormValue("name") == "" {
		refuse(w, "no name") // want `missingreturn: nothing returns after this error reply`
	}
	if r.Method == http.MethodPut {
		s.limit++
	}
}

func (s *service) LiteralNotesFailure(w http.ResponseWriter, r *http.Request) {
	isRefused := false
	complain := func(w http.ResponseWriter, why string) {
		http.Error(w, why, http.StatusBadRequest)
		isRefused = true
	}
	if r.FormValue("name") == "" {
		complain(w, "no name")
	}
	if !isRefused {
		fmt.Fprintln(w, "done")
	}
}

type exchange struct{ isOver bool }

func (x *exchange) end(w http.ResponseWriter) {
	http.Error(w, "forbidden", http.StatusForbidden)
	x.isOver = true
}

func (x *exchange) deny(w http.ResponseWriter) { x.end(w) }

func (x *exchange) HelperNotesFailure(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("X-Token") == "" {
		x.deny(w)
	}
	if x.isOver {
		return
	}
	fmt.Fprintln(w, "done")
}

func (x *exchange) NoteIsNotTested(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("X-Token") == "" {
		x.deny(w) // want `missingreturn: nothing returns after this error reply`
	}
	fmt.Fprintln(w, "done")
}

type writer = http.ResponseWriter

func WriterHasAnotherName(w writer, r *http.Request) {
	if r.Header.Get("X-Token") == "" {
		http.Error(w, "forbidden", http.StatusForbidden) // want `missingreturn: nothing returns after this error reply`
	}
	fmt.Fprintln(w, "done")
}

func unavailable(w http.ResponseWriter) {
	w.Header().Set("Retry-After", "60")
	w.WriteHeader(http.StatusServiceUnavailable)
}

func (s *service) HelperSetsOnlyStatus(w http.ResponseWriter, _ *http.Request) {
	if s.limit == 0 {
		unavailable(w)
	}
	fmt.Fprintln(w, s.limit)
}

// Package missingreturn holds handlers that go on with their work after an error reply.
package missingreturn

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"paths/store"
)

type service struct {
	shelf *store.Shelf
	token string
	limit int
}

// ClearsAfterRefusal empties the shelf for a caller whom it has just refused.
func (s *service) ClearsAfterRefusal(w http.ResponseWriter, r *http.Request) {
	if r.Header.Get("X-Token") != s.token {
		http.Error(w, "forbidden", http.StatusForbidden) // want `missingreturn: nothing returns after this error reply, so the handler goes on with its work at line 24`
	}
	s.shelf.Items = nil
	w.WriteHeader(http.StatusNoContent)
}

// StoresUndecodedItem adds the item although its body could not be read.
func (s *service) StoresUndecodedItem(w http.ResponseWriter, r *http.Request) {
	var it store.Item
	if err := json.NewDecoder(r.Body).Decode(&it); err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest) // want `missingreturn: nothing returns after this error reply, so the handler goes on with its work at line 34`
	}
	s.shelf.Items = append(s.shelf.Items, &it)
	fmt.Fprintln(w, "stored")
}

// RepliesThroughCallee sends the error reply through another package, and then the success reply.
func (s *service) RepliesThroughCallee(w http.ResponseWriter, r *http.Request) {
	limit, err := strconv.Atoi(r.FormValue("limit"))
	if err != nil {
		store.Reject(w, err) // want `missingreturn: nothing returns after this error reply, so the handler goes on with its work at line 44`
	}
	s.limit = limit
	fmt.Fprintf(w, "the limit is now %d\n", limit)
}

// MiddlewareLetsThrough calls the next handler after it has refused the method.
func MiddlewareLetsThrough(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet {
			http.Error(w, "read only", http.StatusMethodNotAllowed) // want `missingreturn: nothing returns after this error reply, so the handler goes on with its work at line 54`
		}
		next.ServeHTTP(w, r)
	})
}

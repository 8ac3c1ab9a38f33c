// Package obligations reports paths that leak a resource, lose a failure, or go on after an error reply.
//
// It follows each obligation from the call that creates it, by property
// simulation, with the summaries of callees.
//
// # leak
//
// A file, connection, response body or set of rows is neither closed nor handed
// on. It is reported at the exit, or where it is opened if no path closes it.
//
//	dir, err := os.Open(path)
//	…
//	names, err := dir.Readdirnames(0)
//	if err != nil {
//		return nil, err // this returns without closing dir from line 1
//	}
//	return names, dir.Close()
//
// That includes a resource that one of the project's functions opens and returns,
// as it is or in a wrapper that can be closed. The caller owes nothing if that
// function also keeps the resource or the wrapper. If the callee can say by a result
// other than an error that there is no resource, a branch on that result ends the search;
// if it may say so by setting a field or variable, any branch does.
//
// To store, send or return a value hands it on, and so does passing it to a callee
// that keeps it. A closure that only uses the value hands it on if the closure is
// handed on itself. A library function that takes an io.Reader or io.Writer only
// borrows the value, unless it is known to keep it or its name says so.
//
// Nothing is reported in main. Only -strict reports tests, and any other new closer
// that some path closes.
//
// # losterror
//
// A failure is tested and then dropped: the function reports success, or passes on
// an earlier error in its place.
//
//	if err := os.WriteFile(draft, data, 0o600); err != nil {
//		return nil // this reports success although os.WriteFile failed at line 1
//	}
//
// It is silent if the error is logged or classified, or if the branch does anything
// else about it. A comment there, and a call that only asks a question, such as
// os.Stat, make it an idiom.
//
// # missingreturn
//
// A handler sends an error reply, itself or through a callee, and then goes on with its work.
//
//	if !allowed {
//		http.Error(w, "forbidden", http.StatusForbidden) // nothing returns after this
//	}
//	next.ServeHTTP(w, r)
//
// Logging, tidying up, and going on to the next item of a loop are not work, and a
// helper that sets only the status has not yet replied. If a helper sends the reply,
// and its result is used or it sets a field, a global or a captured variable, any
// later branch is taken to be the guard and ends the search.
package obligations

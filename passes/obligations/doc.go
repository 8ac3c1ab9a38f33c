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
// That includes what the module's own functions open, or wrap in an Open function.
// To store, send, return or capture a value hands it on; to pass it as an io.Reader
// does not. Nothing is reported in main. Only -strict reports tests, and any other
// new closer that some path closes.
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
// Logging, tidying up, and going on to the next item of a loop are not work.
package obligations

// Package hazards reports paths on which a nil value or a bad index is used.
//
// It follows each suspect value from where the code itself says that it can be
// nil or short, by property simulation, with the summaries of callees.
//
// # errpath
//
// A result is dereferenced, called or deferred on a path where its call has failed.
//
//	resp, err := client.Get(address)
//	if err != nil {
//		log.Print(err)
//	}
//	defer resp.Body.Close() // resp is nil here if client.Get failed at line 1
//
// The search ends where the error goes to a function that may exit or judge it,
// such as must(err), or where the callee is known to return a value with that
// error. It goes on past a function that only logs the error. A deferred call
// counts only on a path where it gets to run.
//
// An error that is given to _ counts only if the standard library says
// that the call can always fail, as os.Stat can. -strict reports the others, and
// a test's use of a result before its error.
//
// # nilpath
//
// A value is dereferenced on a path where it is nil: the function has tested it,
// left it unassigned, or got it from a lookup or assertion that failed.
//
//	var timer *time.Timer
//	if limit > 0 {
//		timer = time.AfterFunc(limit, abort)
//	}
//	timer.Stop() // timer is still nil here when limit > 0 is false
//
// So is one that some path dereferences before a test that refuses nil. By default
// every path from the nil must fail or return an error, since another condition
// may well go with the value; -strict drops that demand.
//
// # nilresult
//
// A result is dereferenced although the callee can return nil without an error,
// and most of its other callers test for that. The callers that count are those
// in this package and in the package of the callee.
//
//	user := s.find(name)
//	user.hits++ // user can be nil here: s.find at line 1 can return nil
//
// A nil that is returned for a nil or bad argument does not count. A nil test of
// an interface in which the callee can return a nil pointer is reported too.
//
// # boundspath
//
// The function's own length test admits an index that fails, or comes too late; or
// the -1 of a search reaches an index.
//
//	if len(fields) < 3 {
//		return errShort
//	}
//	use(fields[3]) // fields[3] panics for a length of 3, which the test at line 1 admits
package hazards

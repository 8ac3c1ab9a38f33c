package obligations

import (
	"slices"

	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
	"github.com/mfplint/mfplint/internal/report/evidence"
)

// missingReturn follows the paths from reply, a call that sends an error reply, out of its branch. It reports reply if
// one of them goes on with the work of the handler:
//
//	if !allowed {
//		http.Error(w, "forbidden", http.StatusForbidden)
//	}
//	next.ServeHTTP(w, r)
func (s search) missingReturn(reply *valueflow.Value) {
	call := reply.Event()
	i := slices.IndexFunc(call.Operands, isResponseWriter)
	if i < 0 {
		return
	}
	writer := call.Operands[i].Place
	// If the call's result is used, or the callee stores something that the handler can read, then any later branch
	// may be the one that keeps the handler from its work.
	isObservable := call.UsesResult() || replying.At(s.calls, call) == refusesAndNotes
	run := paths.Search(s.x, machine{
		Origin: reply.Block, Lasting: true,
		Step: func(v *valueflow.Value, t *track) {
			if v == reply {
				t.Start(nil) // there is no value to follow
			} else if t.Started && !s.f.Dominates(reply.Block, v.Block) && s.isWork(v, writer) {
				// Work in a block that the reply dominates is part of the error branch, and so is meant.
				t.Raise(0) // the only kind of alarm
				t.Stop()
			}
		},
		Edge: func(e monotone.Edge, t *track) {
			goesToNextItem := s.f.Flow.Retreats(e)
			mayBeGuarded := isObservable && s.f.Blocks[e.From].Branch != nil
			if t.Started && (goesToNextItem || mayBeGuarded) {
				t.Stop()
			}
		},
	}, func(alarm) bool { return true })
	for _, a := range run.Alarms {
		w := run.Witness(a)
		if w != nil && !s.r.Skips(s.r.Func.File.Test) {
			d := s.r.Add("missingreturn", evidence.Step(s.f, reply))
			d.Idiom = s.r.Func.File.Test
			evidence.Path(d, w, d.Node, "the error reply is sent here")
			d.Say("nothing returns after this error reply, so the handler goes on with its work at %s%s",
				d.Cite("the work goes on here", evidence.Step(s.f, a.Step)), evidence.When(w))
			return
		}
	}
}

func isResponseWriter(o valueflow.Operand) bool {
	return model.IsType(o.Type, "net/http", "ResponseWriter")
}

// isWork reports whether v changes a global or a field of a parameter, or uses the writer for more than tidying up, as
// a flush or a deferred call does.
func (s search) isWork(v *valueflow.Value, writer valueflow.Place) bool {
	switch e := v.Event(); v.Op {
	case valueflow.Store, valueflow.Send:
		root := e.Target.Root
		isInArgument := e.Target.Path != "" && root != nil && root.Op == valueflow.Parameter
		return e.Target.Global != "" || isInArgument
	case valueflow.Invoke:
		usesWriter := slices.ContainsFunc(e.Operands, func(o valueflow.Operand) bool { return o.Place == writer })
		return usesWriter && e.Timing == valueflow.Now && !s.calls.Model(e).Has(model.Flushes)
	}
	return false
}

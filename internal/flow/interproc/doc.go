// Package interproc carries what analyses know across calls. It schedules, joins and caches, and knows nothing of what
// any analysis is about.
//
// An analysis declares a [Summary]: a lattice, and a function that infers an element of it from one body. This one says
// whether a function may sleep:
//
//	var sleeps = &interproc.Summary[bool]{
//		Name:    "sleeps",
//		Lattice: monotone.TwoPoint{},
//		Infer: func(p *interproc.Pass, self *interproc.Summary[bool]) bool {
//			for call := range p.Trace(valueflow.NoDetails).Steps(valueflow.Invoke) {
//				if e := call.Event(); e.Callee == timeSleep || self.At(p, e) {
//					return true
//				}
//			}
//			return false
//		},
//	}
//
// Its checks then ask sleeps.At(p, call). This is Sharir and Pnueli's functional approach: a [CallGraph] takes callees
// before their callers, and solves functions that call one another upwards from bottom. An [Index] goes the other
// way, and sums up what all the functions of a package do with some object.
//
// Every result comes with the [Reads] that it was made from, and holds for as long as those give the same digest.
// So the [Record] of a function from an earlier run saves work, and cannot change an answer.
//
// No proof uses this package.
package interproc

package hazards

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/mfplint/mfplint/internal/flow/facts"
	"github.com/mfplint/mfplint/internal/flow/interproc"
	"github.com/mfplint/mfplint/internal/flow/model"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
	"github.com/mfplint/mfplint/internal/monotone"
)

// infer gives the [summary] of one function. self is [nilness], from which the summaries of its callees come.
func infer(p *interproc.Pass, self *interproc.Summary[summary]) (s summary) {
	signature := p.Signature()
	// The signature of a literal does not show the variables that it captures, which are operands too.
	takesPointer := p.IsLiteral() || slices.ContainsFunc(source.Operands(signature), isPointerVariable)
	givesPointer := slices.ContainsFunc(slices.Collect(signature.Results().Variables()), isPointerVariable)
	if !takesPointer && !givesPointer {
		return s
	}
	c := callees{p, self, p.Trace(valueflow.NoDetails)}
	if givesPointer {
		s = c.inferResults()
		s.MakesError = c.makesError()
	}
	x := paths.Explore(c.f, p)
	for i, param := range c.f.Params {
		if param.IsPointerLike() && !c.f.IsAddress(i) && c.needs(x, param) {
			s.Dereferences = s.Dereferences.With(i)
		}
	}
	return s
}

func isPointerVariable(v *types.Var) bool { return isPointerLike(v.Type()) }

func isPointerLike(t types.Type) bool { return valueflow.ShapeOf(t).IsPointerLike() }

// needs reports whether no path returns if param is nil, in a function that otherwise can return.
func (c callees) needs(x *paths.Explorer, param *valueflow.Value) bool {
	var alone paths.Aliases
	alone.Add(param)
	runsLiteral := func(v *valueflow.Value) bool { return v.Op == valueflow.Invoke && v.Event().Literal != nil }

	// One look at the steps settles most parameters, and only the rest take a simulation.
	var failing []*valueflow.Value // the steps that panic if param is nil
	canReturn, mayRecover, isTestedOrMerged := false, false, false
	for _, v := range c.f.Values {
		canReturn = canReturn || v.Op == valueflow.Return
		mayRecover = mayRecover || runsLiteral(v)
		switch {
		case !slices.Contains(v.Args, param):
		case c.failsOnNil(v, &alone):
			failing = append(failing, v)
		case v.Event() == nil:
			isTestedOrMerged = true
		}
	}
	switch {
	case !canReturn, failing == nil && !isTestedOrMerged:
		return false
	case !mayRecover && c.f.ReturnsOnlyAfter(failing):
		return true
	}
	run := paths.Simulate(x, machine{Step: func(v *valueflow.Value, t *track) {
		if !t.Started {
			t.Start(param)
			t.Assume(param, token.EQL)
		}
		switch {
		case c.failsOnNil(v, &t.Subject):
			t.Stop()
		case v.Op == valueflow.Return, runsLiteral(v) && c.f.Source.Pkg.Recovers(v.Event().Literal):
			t.Raise(escapes)
			t.Stop()
		}
	}}, paths.Whole)
	return run.Complete && !run.Has(escapes)
}

// inferResults joins what each return says of the results. A result is never nil only if every return says so.
func (c callees) inferResults() (s summary) {
	if !slices.ContainsFunc(c.f.Values, c.isTellingReturn) {
		return s
	}
	var mayBeNil model.Positions
	facts.Visit(c.f.Graph, valueflow.Return, func(ret *valueflow.Value, at facts.Env) {
		for i, o := range ret.Event().Operands {
			if o.Boxed || at.IsNonNil(o.Value) || c.isNeverNil(o.Value) {
				s.NeverNil = s.NeverNil.With(i)
			} else {
				mayBeNil = mayBeNil.With(i)
			}
			s.allow(i, c.possibilitiesAt(ret, i, at))
		}
	})
	s.NeverNil &^= mayBeNil
	return s
}

// makesError reports whether the function's only result is an error that it makes, or else one that it was given.
// It may return nil for a nil argument, as a function that wraps errors does.
func (c callees) makesError() bool {
	if results := c.f.Signature.Results(); results.Len() != 1 || !source.IsError(results.At(0).Type()) {
		return false
	}
	isMade := false
	for ret := range c.f.Steps(valueflow.Return) {
		err := ret.Event().Operands[0]
		maker, _ := c.f.Producer(err.Value)
		switch {
		case err.Boxed, err.Place.Global != "", maker != nil && c.summaryOf(maker.Event()).MakesError:
			isMade = true
		case err.Value.Op == valueflow.Parameter, err.Value.IsNil() && testsErrorArgument(c.f, ret.Block):
			// This return passes on the argument, or nil for a nil argument.
		default:
			return false
		}
	}
	return isMade
}

// testsErrorArgument reports whether a nil test of an interface that is a parameter leads straight to block.
func testsErrorArgument(f *valueflow.Trace, block *valueflow.Block) bool {
	return slices.ContainsFunc(f.Flow.In(block.Index), func(e monotone.Edge) bool {
		branch := f.Blocks[e.From].Branch
		if branch == nil {
			return false
		}
		tested := branch.Cond.NilTested()
		return tested != nil && tested.Op == valueflow.Parameter && tested.Class == valueflow.Interface
	})
}

// isTellingReturn reports whether v is a return with a result that can be nil, and so is worth solving the facts for.
// An error counts only if it is made from a pointer, or the summary of its callee says something of it.
func (c callees) isTellingReturn(v *valueflow.Value) bool {
	return v.Op == valueflow.Return && slices.ContainsFunc(v.Event().Operands, func(o valueflow.Operand) bool {
		if !source.IsError(o.Type) || o.Boxed {
			return isPointerLike(o.Type)
		}
		call, i := c.f.Producer(o.Value)
		return call != nil && (c.isNeverNil(o.Value) || c.summaryOf(call.Event()).result(i) != 0)
	})
}

// possibilitiesAt says what the i'th result of one return may be.
func (c callees) possibilitiesAt(ret *valueflow.Value, i int, at facts.Env) possibilities {
	e := ret.Event()
	o := e.Operands[i]
	last := e.Operands[len(e.Operands)-1]
	if !isPointerLike(o.Type) {
		return 0
	}
	mayBeNil := at.IsNil(o.Value) || !at.IsNonNil(o.Value) && getsNil(c.f, o.Value, ret.Block)

	// A result of a callee that is passed on untested is whatever that callee says.
	call, index := c.f.Producer(o.Value)
	var passedOn possibilities
	if call != nil && !at.IsNonNil(o.Value) {
		passedOn = c.summaryOf(call.Event()).result(index)
	}
	returnsItsError := call != nil && e.CanFail() && call.Event().Error() == last.Value

	switch ending := outcomeOf(e, at); {
	case o.Boxed && source.IsPointer(o.Inner) && mayBeNil: // a nil pointer goes into an interface
		if ending == success || source.IsError(o.Type) {
			return typedNil
		}
		return nilOnFailure
	case source.IsError(o.Type):
		return passedOn & typedNil
	case returnsItsError && ending != success: // as in return open(name)
		if !c.calls.Sees(call.Event()) && passedOn&usableOnFailure == 0 {
			return passedOn | nilOnFailure // by Go's convention
		}
		return passedOn
	case ending != success && at.IsNil(o.Value):
		return nilOnFailure
	case ending != success:
		return usableOnFailure
	case last.Value.Class == valueflow.Bool && len(e.Operands) > 1:
		return 0 // its ok says whether there is a value
	case mayBeNil && !isAboutArguments(c.f, ret.Block):
		return nilAlone
	}
	return passedOn & (nilAlone | typedNil)
}

// getsNil reports whether the code itself says that v can be nil in block: v is a phi with a nil among its operands, or
// a test that finds it nil leads straight to block.
func getsNil(f *valueflow.Trace, v *valueflow.Value, block *valueflow.Block) bool {
	findsNil := func(e monotone.Edge) bool {
		branch := f.Blocks[e.From].Branch
		isNilTest := branch != nil && branch.Cond.NilTested() == v
		return isNilTest && branch.Cond.Token() == token.EQL && e.Index == 0
	}
	mergesNil := v.Op == valueflow.Phi && slices.ContainsFunc(v.Args, (*valueflow.Value).IsNil)
	return mergesNil || slices.ContainsFunc(f.Flow.In(block.Index), findsNil)
}

// isAboutArguments reports whether a test of nothing but arguments and constants leads straight to block. A nil that is
// returned there is no surprise to a caller, which knows what it has passed:
//
//	if size <= 0 {
//		return nil
//	}
func isAboutArguments(f *valueflow.Trace, block *valueflow.Block) bool {
	return slices.ContainsFunc(f.Flow.In(block.Index), func(e monotone.Edge) bool {
		branch := f.Blocks[e.From].Branch
		return branch != nil && branch.Expr != nil && isOfArguments(branch.Cond)
	})
}

// isOfArguments reports whether v is computed from parameters and constants alone.
func isOfArguments(v *valueflow.Value) bool {
	if v.Is(valueflow.Binary, valueflow.Unary, valueflow.Len, valueflow.Convert) {
		return !slices.ContainsFunc(v.Args, func(arg *valueflow.Value) bool { return !isOfArguments(arg) })
	}
	return v.Is(valueflow.Parameter, valueflow.Const)
}

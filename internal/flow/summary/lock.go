package summary

import (
	"go/ast"
	"regexp"
	"slices"
	"strings"

	"github.com/mfplint/mfplint/internal/flow/contract"
	"github.com/mfplint/mfplint/internal/flow/paths"
	"github.com/mfplint/mfplint/internal/flow/source"
	"github.com/mfplint/mfplint/internal/flow/valueflow"
)

// A Mode is a way to hold a mutex.
type Mode uint8

const (
	NoMode Mode = iota
	Exclusive
	Shared
)

// A Hold is the state of a mutex.
type Hold uint8

const (
	AsBefore Hold = iota // as on entry, whatever that was
	HeldExclusive
	HeldShared
	Free
	Unknown
)

// Mode returns the way in which h is held, if it is.
func (h Hold) Mode() Mode {
	if h == HeldExclusive || h == HeldShared {
		return Mode(h)
	}
	return NoMode
}

// An Effect is what a call does to a mutex.
type Effect struct {
	Takes  Mode // every path locks it first
	Needs  Mode // every path unlocks it first
	Leaves Hold
	Tries  bool     // all that only if the call returns true
	Via    []string // the further calls that lead to the lock
}

// A Lock is an effect on a mutex that callers can name.
type Lock struct {
	Param  int // -1 for a global, or for a mutex that callers cannot name
	Global string
	Path   string
	Owner  string
	Effect
}

// Unlocks reports whether e can release a mutex that was held before.
func (e Effect) Unlocks() bool { return e.Needs != NoMode || e.Leaves == Unknown }

// A Touch is an effect on the mutex at a place. If the place has only a path, it may be any mutex that has that name.
type Touch struct {
	Place valueflow.Place
	Effect
}

// touches returns what the call, or the closure that is made, does to mutexes.
func (t *Table) touches(f *valueflow.Func, e *valueflow.Event) (touches []Touch) {
	promised := Promises(e)
	mode := Exclusive
	if promised.Has(contract.Shares) {
		mode = Shared
	}
	switch s := t.Lookup(e.Callee); {
	case promised.Has(contract.Locks):
		return []Touch{{e.Operands[0].Place, Effect{Takes: mode, Leaves: Hold(mode), Tries: promised.Has(contract.Tries)}}}
	case promised.Has(contract.Unlocks):
		return []Touch{{e.Operands[0].Place, Effect{Needs: mode, Leaves: Free}}}
	case e.Literal != nil:
		return t.touchesOfLiteral(f, e.Literal)
	case s != nil:
		for _, l := range s.Locks {
			place := valueflow.Place{Global: l.Global}
			if 0 <= l.Param && l.Param < len(e.Operands) {
				place = e.Operands[l.Param].Place
			}
			if l.Path != "" {
				place.Path = place.Path + l.Path
				place.Owner = l.Owner
			}
			touches = append(touches, Touch{place, l.Effect})
		}
	case e.IsMethod() && unlockingName.MatchString(e.Name()): // a mutex of some other kind
		return []Touch{{e.Operands[0].Place, Effect{Leaves: Unknown}}}
	}
	return touches
}

var unlockingName = regexp.MustCompile(`(?i)^r?unlock`)

// touchesOfLiteral has an unknown effect for each mutex that the literal may not leave as it finds it.
func (t *Table) touchesOfLiteral(outer *valueflow.Func, lit *ast.FuncLit) (touches []Touch) {
	forms := t.Forms(outer.Source)
	i := slices.IndexFunc(forms, func(f *valueflow.Func) bool { return f.Node == lit })
	if i < 0 || forms[i] == outer || source.Contains(lit, outer.Node.Pos()) {
		return nil
	}
	x := paths.Explore(forms[i])
	mutexes := t.MutexesOf(forms[i])
	for _, place := range mutexes.Places {
		if effect := mutexes.effectOn(x, place); effect.Unlocks() || effect.Leaves.Mode() != NoMode {
			touches = append(touches, Touch{valueflow.Place{Path: "." + place.Field(), Owner: place.Owner}, Effect{Leaves: Unknown}})
		}
	}
	return touches
}

// Mutexes holds what the steps of one function do to mutexes.
type Mutexes struct {
	Places []valueflow.Place

	f       *valueflow.Func
	touches map[*valueflow.Value][]Touch
}

// MutexesOf finds those that f touches.
func (t *Table) MutexesOf(f *valueflow.Func) *Mutexes {
	const most = 16
	m := &Mutexes{f: f, touches: map[*valueflow.Value][]Touch{}}
	for v := range f.Steps(valueflow.Invoke, valueflow.Enclose) {
		if touches := t.touches(f, v.Event()); touches != nil {
			m.touches[v] = touches
		}
		for _, touch := range m.touches[v] {
			if !slices.Contains(m.Places, touch.Place) && len(m.Places) < most {
				m.Places = append(m.Places, touch.Place)
			}
		}
	}
	return m
}

func (t *Table) inferLocks(x *paths.Explorer) (locks []Lock) {
	mutexes := t.MutexesOf(x.Func)
	for _, place := range mutexes.Places {
		l := Lock{slices.Index(x.Func.Params, place.Root), place.Global, place.Path, place.Owner, mutexes.effectOn(x, place)}
		const deepest = 4 // so that recursion through a field ends
		if isNameless := l.Param < 0 && l.Global == ""; isNameless || strings.Count(l.Path, ".") > deepest {
			if !l.Unlocks() && l.Leaves.Mode() == NoMode || place.Field() == "" {
				continue
			}
			l = Lock{Param: -1, Path: "." + place.Field(), Owner: place.Owner, Effect: Effect{Leaves: Unknown}}
		}
		if l.Takes != NoMode || l.Leaves != AsBefore {
			locks = append(locks, l)
		}
	}
	return locks
}

// effectOn joins what all the paths do to the mutex at place.
func (m *Mutexes) effectOn(x *paths.Explorer, place valueflow.Place) (joined Effect) {
	alarms, complete := paths.Survey(x, m.Locker(place))
	isFirst := true
	for _, a := range alarms {
		switch a.Kind {
		case LockLost:
			return Effect{Leaves: Unknown}
		case LockExit:
			effect := Effect{Leaves: a.Phase.Hold}
			if first := a.Phase.First; first != nil {
				opening, _ := m.EffectAt(first, place)
				effect.Takes = opening.Takes
				effect.Needs = opening.Needs
				effect.Via = opening.Via
				if Promises(first.Event())&(contract.Locks|contract.Unlocks) == 0 && len(effect.Via) < 4 {
					effect.Via = append([]string{first.Event().Name()}, effect.Via...)
				}
				if opening.Tries {
					effect.Takes = NoMode
				}
				if opening.Needs == NoMode && effect.Leaves == Free {
					effect.Leaves = AsBefore
				}
			}
			if isFirst {
				joined = effect
				isFirst = false
			}
			joined = joined.join(effect)
		}
	}
	if !complete {
		return Effect{Leaves: Unknown}
	}
	return joined
}

func (e Effect) join(other Effect) Effect {
	if e.Leaves != other.Leaves || e.Needs != other.Needs {
		return Effect{Leaves: Unknown}
	}
	if e.Takes != other.Takes {
		e.Takes = NoMode
		e.Via = nil
	}
	return e
}

package monotone_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/mfplint/mfplint/internal/monotone"
)

func valueOfA(e env) FlatValue[int] {
	a, _ := e.Get(varA)
	return a
}

func simulate[K comparable](t *testing.T, p *Problem[env], key func(env) K) *Simulation[K, env] {
	s, complete := Simulate(p, 0, key, ample())
	if !complete {
		t.Error("the simulation gave up on finitely many keys")
	}
	return s
}

func TestSimulationLiesBetweenMOPAndMFP(t *testing.T) {
	eachSeed(t, func(r *rand.Rand) {
		p := randomConstants(r, randomGraph(r, false))
		mfp := MFP(p)
		byA := simulate(t, p, valueOfA).Solution
		mop, _ := MOP(p, ample())
		relate(t, p, "simulation against MFP", byA, mfp, Below[env])
		relate(t, p, "MOP against simulation", mop, byA, Below[env])
		relate(t, p, "one key = MFP", simulate(t, p, func(env) int { return 0 }).Solution, mfp, Equal[env])
		wholeState := func(e env) string { return fmt.Sprint(e.Entries) }
		relate(t, p, "a key for each state = MOP", simulate(t, p, wholeState).Solution, mop, Equal[env])
	})
}

func TestWitnessIsAPathThatBringsTheState(t *testing.T) {
	found := 0
	eachSeed(t, func(r *rand.Rand) {
		p := randomConstants(r, randomGraph(r, false))
		goal := r.IntN(p.Graph.Size())
		wanted := Exactly(r.IntN(3))
		isWanted := func(e env) bool { return valueOfA(e) == wanted }
		s := simulate(t, p, valueOfA)
		path, ok := s.Witness(goal, 0, isWanted, ample())
		if !ok {
			return
		}
		found++
		at, state := 0, env{}
		for _, e := range path {
			if !slices.Contains(p.Graph.Out(at), e) {
				t.Fatalf("%v is no path", path)
			}
			state, _ = p.Transfer(at, 0, state)
			at = e.To
		}
		if at != goal || !isWanted(state) {
			t.Errorf("%v brings %v to node %d", path, state, at)
		}
	})
	if found < 20 {
		t.Errorf("only %d witnesses were found", found)
	}
}

func TestNoWitnessForAStateThatOnlyAJoinMakes(t *testing.T) {
	p := constants(graphOf([]int{1, 2}, []int{3}, []int{3}, nil), map[int]func(*env){1: assign(2, 3), 2: assign(2, 4)})
	forgetsB := func(e env) bool {
		_, known := e.Get(varB)
		return !known
	}
	s := simulate(t, p, valueOfA)
	if !forgetsB(s.In(3)) {
		t.Fatal("the two paths have one key, and should be joined")
	}
	if path, found := s.Witness(3, 0, forgetsB, ample()); found {
		t.Errorf("got the path %v", path)
	}
}

func TestSimulationKeepsToItsBudget(t *testing.T) {
	count := func(e *env) { e.Set(varA, Exactly(valueOfA(*e).Value+1)) }
	p := constants(graphOf([]int{1}, []int{1, 2}, nil), map[int]func(*env){0: assign(0, 0), 1: count})
	for _, budget := range []Budget{{StatesPerNode: 8, Steps: 1 << 20}, {StatesPerNode: 1 << 20, Steps: 100}} {
		if _, complete := Simulate(p, 0, valueOfA, &budget); complete {
			t.Errorf("a counter has no end of keys, yet they fit %+v", budget)
		}
	}
}

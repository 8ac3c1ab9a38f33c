package interproc

import (
	"slices"
	"strings"
	"sync"
)

// An Input is a *[Summary] or an *[Index]: something that this package computes before the checks of an analysis run.
type Input interface {
	name() string
	uses() []Input
}

// anySummary is a [Summary] as the solver sees it, with its elements encoded.
type anySummary interface {
	Input
	parse(text string) value
	bottom() string
	unknown() string
	infer(p *Pass) string
	join(a, b value) string
	describe(plan *Plan, n *node, operands []string) []string
}

// anyIndex is the same for an [Index].
type anyIndex interface {
	Input
	collect(p *Pass) string
	sum(parts []string) map[Symbol]string
}

// An InputID numbers an input within its suite. It does not depend on which checks are selected, so runs with different
// selections can share what they cache.
type InputID uint8

// A Plan says which inputs a run computes. It is safe for concurrent use.
type Plan struct {
	all       []Input      // by ID
	summaries []anySummary // those that are computed, each after the ones that it uses
	indexes   []anyIndex

	mu     sync.RWMutex
	values map[valueKey]value // so that each distinct summary is hashed and decoded once
}

// A valueKey identifies an element of a summary's lattice by its encoding.
type valueKey struct {
	summary anySummary
	text    string
}

// NewPlan returns the plan that computes the wanted inputs and those that they use. all holds every input of the suite.
func NewPlan(all, wanted []Input) *Plan {
	p := &Plan{all: withUses(all), values: map[valueKey]value{}}
	wanted = withUses(wanted)
	for i, input := range p.all {
		isSameName := func(other Input) bool { return other.name() == input.name() }
		if slices.ContainsFunc(p.all[:i], isSameName) {
			panic("two summaries or indexes are named " + input.name())
		}
		if !slices.Contains(wanted, input) {
			continue
		}
		switch input := input.(type) {
		case anySummary:
			p.summaries = append(p.summaries, input)
		case anyIndex:
			p.indexes = append(p.indexes, input)
		}
	}
	return p
}

// withUses returns the inputs and all that they use, each once and after those that it uses.
func withUses(inputs []Input) (ordered []Input) {
	var visit func(input Input)
	visit = func(input Input) {
		if slices.Contains(ordered, input) {
			return
		}
		for _, used := range input.uses() {
			visit(used)
		}
		ordered = append(ordered, input)
	}
	for _, input := range inputs {
		visit(input)
	}
	return ordered
}

// IsIndex reports whether input is an [Index].
func IsIndex(input Input) bool {
	_, ok := input.(anyIndex)
	return ok
}

// IsEmpty reports whether nothing is computed.
func (p *Plan) IsEmpty() bool { return p.summaries == nil && p.indexes == nil }

// HasIndexes reports whether an index is computed, so that checks must wait for the whole package.
func (p *Plan) HasIndexes() bool { return p.indexes != nil }

// String names the inputs that are computed.
func (p *Plan) String() string {
	var names []string
	for _, s := range p.summaries {
		names = append(names, s.name())
	}
	for _, x := range p.indexes {
		names = append(names, x.name())
	}
	return strings.Join(names, ",")
}

// idOf returns the number of input. It panics if the suite does not have that input.
func (p *Plan) idOf(input Input) InputID {
	i := slices.Index(p.all, input)
	if i < 0 {
		panic(input.name() + " is read, but is not among the Uses of any analysis")
	}
	return InputID(i)
}

// intern returns the canonical value for an encoded element of s, so that values can be compared with ==.
func (p *Plan) intern(s anySummary, text string) value {
	key := valueKey{s, text}
	p.mu.RLock()
	v := p.values[key]
	p.mu.RUnlock()
	if v != nil {
		return v
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.values[key] == nil {
		p.values[key] = s.parse(text)
	}
	return p.values[key]
}

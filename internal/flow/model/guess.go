package model

import (
	_ "embed"
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// Guess returns what the name of fn suggests. No proof may rest on it.
//
// An analysis of paths should not call it, but ask package interproc, which lets a guess count only where no body is
// visible. It is for those that see no bodies at all, and for what a body cannot show: the intent of its author.
func Guess(fn *types.Func) Entry {
	var clauses []clause
	for _, rule := range rulesFor(fn.Name()) {
		if rule.appliesTo(fn) {
			clauses = concat(clauses, rule.clauses)
		}
	}
	return Entry{fn, clauses}
}

// GuessByName is like [Guess] for a name that may be that of a variable, so rules that have conditions do not count.
func GuessByName(name string) Entry {
	var clauses []clause
	for _, rule := range rulesFor(name) {
		if rule.conditions == nil {
			clauses = concat(clauses, rule.clauses)
		}
	}
	return Entry{clauses: clauses}
}

// A rule is one line of guesses.txt, which describes its syntax.
type rule struct {
	scope      string // what pattern must match: the whole "name", its "first" word, or any "word"
	pattern    *regexp.Regexp
	conditions []func(*types.Func) bool
	clauses    []clause
}

//go:embed guesses.txt
var guessesText string

var rules = parseRules(guessesText)

// parseRules reads the text of guesses.txt. It panics on a malformed line.
func parseRules(text string) (all []*rule) {
	for subject, clauses := range statements(text) {
		words := strings.Fields(subject)
		r := &rule{scope: words[0], pattern: anchored(words[1]), clauses: clauses}
		for _, word := range words[2:] {
			r.conditions = append(r.conditions, parseCondition(word))
		}
		all = append(all, r)
	}
	return all
}

func anchored(pattern string) *regexp.Regexp { return regexp.MustCompile("^(?:" + pattern + ")$") }

// parseCondition returns the test that a condition in a rule, such as !method or package=log, stands for.
func parseCondition(word string) func(*types.Func) bool {
	if opposite, ok := strings.CutPrefix(word, "!"); ok {
		holds := parseCondition(opposite)
		return func(fn *types.Func) bool { return !holds(fn) }
	}
	switch key, value, _ := strings.Cut(word, "="); key {
	case "method":
		return func(fn *types.Func) bool { return fn.Signature().Recv() != nil }
	case "abstract":
		return func(fn *types.Func) bool {
			recv := fn.Signature().Recv()
			return recv != nil && types.IsInterface(recv.Type())
		}
	case "fails":
		return func(fn *types.Func) bool {
			results := fn.Signature().Results()
			return results.Len() > 0 && types.Implements(results.At(results.Len()-1).Type(), errorInterface)
		}
	case "package":
		pattern := anchored(value)
		return func(fn *types.Func) bool { return fn.Pkg() != nil && pattern.MatchString(fn.Pkg().Name()) }
	case "interfacewith":
		return func(fn *types.Func) bool { return returnsInterfaceWith(fn, strings.Split(value, "+")) }
	}
	panic(fmt.Sprintf("a guess has the unknown condition %q", word))
}

var errorInterface = types.Universe.Lookup("error").Type().Underlying().(*types.Interface)

// returnsInterfaceWith reports whether the first result of fn is an interface that has all the methods.
func returnsInterfaceWith(fn *types.Func, methods []string) bool {
	results := fn.Signature().Results()
	if results.Len() == 0 || !types.IsInterface(results.At(0).Type()) {
		return false
	}
	return !slices.ContainsFunc(methods, func(name string) bool {
		method, _, _ := types.LookupFieldOrMethod(results.At(0).Type(), true, nil, name)
		return method == nil
	})
}

func (r *rule) appliesTo(fn *types.Func) bool {
	for _, holds := range r.conditions {
		if !holds(fn) {
			return false
		}
	}
	return true
}

// matchesByName remembers the result of [rulesFor], since the same few thousand names are asked about again and again.
var matchesByName = struct {
	sync.RWMutex
	rules map[string][]*rule
}{rules: map[string][]*rule{}}

// rulesFor returns the rules whose patterns match name.
func rulesFor(name string) []*rule {
	matchesByName.RLock()
	matching, isKnown := matchesByName.rules[name]
	matchesByName.RUnlock()
	if isKnown {
		return matching
	}
	words := wordsOf(name)
	subjects := map[string][]string{"name": {name}, "first": words[:1], "word": words}
	for _, r := range rules {
		if slices.ContainsFunc(subjects[r.scope], r.pattern.MatchString) {
			matching = append(matching, r)
		}
	}
	matchesByName.Lock()
	defer matchesByName.Unlock()
	matchesByName.rules[name] = matching
	return matching
}

// wordsOf splits a name such as closeHTTPConn into close, http and conn. There is at least one word.
func wordsOf(name string) (words []string) {
	letters := []rune(name)
	start := 0
	for i := 1; i < len(letters); i++ {
		endsAcronym := i+1 < len(letters) && unicode.IsLower(letters[i+1])
		startsWord := unicode.IsUpper(letters[i]) && (!unicode.IsUpper(letters[i-1]) || endsAcronym)
		if startsWord || unicode.IsLetter(letters[i]) != unicode.IsLetter(letters[i-1]) {
			words = append(words, strings.ToLower(string(letters[start:i])))
			start = i
		}
	}
	return append(words, strings.ToLower(string(letters[start:])))
}

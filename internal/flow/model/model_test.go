package model

import (
	"go/types"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func load(t *testing.T, paths ...string) map[string]*types.Package {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal(err)
	}
	byPath := map[string]*types.Package{}
	for _, p := range loaded {
		byPath[p.PkgPath] = p.Types
	}
	return byPath
}

func TestBuiltinModelsNameWhatTheStandardLibraryHas(t *testing.T) {
	var paths []string
	for path := range builtin {
		if !strings.Contains(path, ".") {
			paths = append(paths, path)
		}
	}
	for path, pkg := range load(t, paths...) {
		for m, clauses := range builtin[path].members {
			name := strings.TrimPrefix(m.receiver+"."+m.name, ".")
			obj := lookUp(pkg, name)
			fn, isFunc := obj.(*types.Func)
			if obj == nil || isFunc && qualifiedName(fn) != path+"."+name {
				t.Errorf("%s declares no %s", path, name)
				continue
			}
			for _, c := range clauses {
				kind := grammar[c.verb].arguments
				for _, argument := range c.arguments {
					if kind != members && (Entry{fn: fn}).positionOf(c.verb, argument) < 0 {
						t.Errorf("%s.%s has no %s", path, name, argument)
					}
				}
			}
		}
	}
}

func TestLookup(t *testing.T) {
	std := load(t, "net/http", "database/sql", "os")
	fn := func(path, name string) *types.Func { return lookUp(std[path], name).(*types.Func) }
	declared, err := Builtin.Declare("(*net/http.Client).Post", "owes Finish, takes receiver 1")
	if err != nil {
		t.Fatal(err)
	}
	post := fn("net/http", "Client.Post")
	if got := slices.Collect(declared.Of(post).Positions(Takes).All()); !slices.Equal(got, []int{0, 1, 3}) {
		t.Errorf("Post takes the operands %v", got)
	}
	if got := declared.Of(post).Members(Owes); !slices.Equal(got, []string{"Finish"}) {
		t.Errorf("the declared model does not come first: Post owes %v", got)
	}
	if Builtin.Of(post).Positions(Takes).Has(0) || slices.Contains(Builtin.Releases(), "Finish") {
		t.Error("declaring a model has changed the built-in table")
	}

	// Nothing states what it does, but its name suggests something.
	setDeadline := fn("os", "File.SetDeadline")
	if Builtin.Of(setDeadline).Has(MayKeep) || !Builtin.OfUnseen(setDeadline).Has(MayKeep) {
		t.Error("a guess must count for an unseen function, and only for one")
	}
	rows := types.NewVar(0, nil, "", types.NewPointer(lookUp(std["database/sql"], "Rows").Type()))
	query := types.NewFunc(0, std["os"], "Ask", types.NewSignatureType(nil, nil, nil, nil, types.NewTuple(rows), false))
	if Builtin.Of(query).Has(Owes) || !Builtin.OfUnseen(query).Has(Owes) {
		t.Error("the type of a result must count for an unseen function, and only for one")
	}
}

func TestGuessesGoByWholeWords(t *testing.T) {
	for _, test := range []struct {
		verb    Verb
		yes, no string
	}{
		{MayRelease, "Close closeAll AsyncCommit HTTPShutdown must_close", "parseCommits Enclosed NopCloser stopwatch Preset"},
		{MayKeep, "SetOutput add Register", "settle Address Reset"},
		{MayNotReturn, "Fatalf die mustExit panicIndex", "criteria throwaway exits diet"},
		{MakesError, "Errorf NewThing wrap parseError", "interrupt Override newline"},
		{Acquires, "Lock rlock tryWriteLock lockAll getAndLock", "block clock locked Unlock"},
	} {
		for name := range strings.FieldsSeq(test.yes + " " + test.no) {
			if got := GuessByName(name).Has(test.verb); got != slices.Contains(strings.Fields(test.yes), name) {
				t.Errorf("it is %t that %s suggests %s", got, name, test.verb)
			}
		}
	}
}

func TestMalformedModelsAreRefused(t *testing.T) {
	for clauses, want := range map[string]string{
		"":              "a clause is empty",
		"nilable,":      "a clause is empty",
		"owns Close":    `no clause starts with "owns"`,
		"owes":          `"owes" needs a name`,
		"takes":         `"takes" needs a parameter`,
		"takes 0":       `"0" is no argument for "takes"`,
		"owes Close()":  `"Close()" is no argument for "owes"`,
		"noreturn ever": `"noreturn" takes no argument, but has "ever"`,
	} {
		if _, err := Builtin.Declare("example.com/p.F", clauses); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", clauses, err, want)
		}
	}
}

package main

import (
	"maps"
	"os"
	"strings"
	"testing"
)

func TestEachKindIsPlantedAndScored(t *testing.T) {
	fixture := tree{dir: t.TempDir(), env: []string{"GOWORK=off"}, pattern: "./..."}
	if err := os.CopyFS(fixture.dir, os.DirFS("testdata/fixture")); err != nil {
		t.Fatal(err)
	}
	l, err := buildLinter("../..", t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	l.isOptIn = map[string]bool{"leak": true}
	outcomes, err := measure(fixture, l, 1)
	if err != nil {
		t.Fatal(err)
	}

	got := map[string]kind{}
	for _, o := range outcomes {
		got[o.function] = o.kind
	}
	want := map[string]kind{
		"Closes": closeCall, "ClosesForCaller": closeCall, "Unlocks": unlockCall,
		"TestsNil": nilReturn, "TestsError": errorReturn, "Assigns": errorAssignment,
	}
	if !maps.Equal(got, want) {
		t.Errorf("planted %v, want %v", got, want)
	}

	var table strings.Builder
	if err := printShares(&table, outcomes); err != nil {
		t.Fatal(err)
	}
	const wantTable = `removed                     planted  found by default  share  found by all  share
Close                       2        0                 0%     1             50%
Unlock before a return      1        1                 100%   1             100%
return after a nil test     1        1                 100%   1             100%
return after an error test  1        1                 100%   1             100%
err = of a call             1        1                 100%   1             100%
`
	if table.String() != wantTable {
		t.Errorf("got\n%swant\n%sfrom %v", &table, wantTable, outcomes)
	}
}

package integration

import (
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

func TestVetAgreesWithTheDriver(t *testing.T) {
	sh := shell{t: t, dir: filepath.Join(root, "testdata", "cases")}
	findings := func(output string) (list []string) {
		finding := regexp.MustCompile(`(?m)^(?:\./)?(\S+\.go:\d+:\d+: \S.* \([a-z]+\))$`)
		for _, match := range finding.FindAllStringSubmatch(output, -1) {
			list = append(list, match[1])
		}
		slices.Sort(list)
		return list
	}
	own := findings(sh.run(3, mfplint, "-checks=all"))
	vet := findings(sh.run(1, "go", "vet", "-vettool="+mfplint, "-checks=all", "./..."))
	if len(own) < 150 || !slices.Equal(own, vet) {
		t.Errorf("the driver has %d findings and go vet has %d:\n%q\n%q", len(own), len(vet), own, vet)
	}
}

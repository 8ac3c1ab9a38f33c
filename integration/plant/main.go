// Plant measures recall without labels. It plants faults in a copy of the standard
// library, lints that, and prints the share of each kind that mfplint finds. Run it
// in the integration folder.
//
// A function gets at most one fault, which is found if the function then has a finding
// that it had not before. Not every fault is a bug, so the shares cannot reach 100%.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed that chooses among the faults of a function")
	list := flag.Bool("list", false, "list each fault, with the checks that find it")
	flag.Parse()
	if err := run(*seed, *list); err != nil {
		log.Fatal(err)
	}
}

// run plants and measures in a temporary folder. With list, it prints the outcome of each fault before the shares.
func run(seed uint64, list bool) error {
	work, err := os.MkdirTemp("", "mfplint-plant-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	l, err := buildLinter("..", work)
	if err != nil {
		return err
	}
	std, err := copyLibrary(filepath.Join(work, "goroot"))
	if err != nil {
		return err
	}
	outcomes, err := measure(std, l, seed)
	if err != nil {
		return err
	}
	if list {
		for _, o := range outcomes {
			fmt.Println(o)
		}
	}
	return printShares(os.Stdout, outcomes)
}

// Oracle checks mfplint's claims by running them.
//
//	oracle [-seed N] [-n COUNT]    in generated functions
//	oracle -std [PACKAGE...]       in the tests of standard packages
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/mfplint/mfplint/internal/oracle"
)

func main() {
	seed := flag.Uint64("seed", 0, "the seed of the first function")
	count := flag.Int("n", 100_000, "how many functions to generate")
	std := flag.Bool("std", false, "run the tests of standard packages instead")
	flag.Parse()

	var tally *oracle.Tally
	var err error
	if *std {
		tally, err = library(flag.Args())
	} else {
		tally, err = oracle.Random(*seed, *count, func(done int) { fmt.Fprintf(os.Stderr, "\r%d functions", done) })
		fmt.Fprintln(os.Stderr)
	}
	if tally != nil {
		tally.Print(os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	if err != nil || tally.Contradicted != nil {
		os.Exit(1)
	}
}

func library(packages []string) (*oracle.Tally, error) {
	if len(packages) == 0 {
		packages = oracle.LibraryPackages
	}
	tally, disturbed, err := oracle.Library(packages, os.Stderr)
	if err != nil {
		return nil, err
	}
	fmt.Printf("%d tests fail with assertions planted, whether they hold or not: %s\n", len(disturbed), disturbed)
	for _, c := range tally.Contradicted {
		fmt.Println(c)
	}
	return tally, nil
}

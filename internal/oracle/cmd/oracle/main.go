// Oracle checks mfplint's claims, fixes and witnesses by running them.
//
//	oracle [-seed N] [-n COUNT]    in generated functions, up to the first contradiction
//	oracle -keep-going ...         list every contradicted seed instead
//	oracle -shrink SEED...         shrink and print each contradiction in these functions
//	oracle -print SEED...          print these functions
//	oracle -witnesses ...          any of the above, for the findings of path checks
//	oracle -std [PACKAGE...]       in the tests of standard packages
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"strconv"

	"github.com/mfplint/mfplint/internal/oracle"
)

var errContradicted = errors.New("a claim was contradicted")

func main() {
	var search oracle.Search
	flag.Uint64Var(&search.Seed, "seed", 0, "the seed of the first function")
	flag.IntVar(&search.Count, "n", 100_000, "how many functions to generate")
	flag.BoolVar(&search.KeepGoing, "keep-going", false, "list every contradicted seed, and shrink none")
	flag.BoolVar(&search.Witnesses, "witnesses", false, "look for an input that reaches each finding of a path check")
	shrink := flag.Bool("shrink", false, "shrink and print each contradiction in the functions with the given seeds")
	show := flag.Bool("print", false, "print the functions with the given seeds")
	std := flag.Bool("std", false, "run the tests of standard packages instead")
	flag.Parse()
	debug.SetGCPercent(400) // trades memory for speed

	var err error
	switch {
	case *std && search.Witnesses:
		err = errors.New("-witnesses needs generated functions, so it cannot go with -std")
	case *std:
		err = library(flag.Args())
	case *shrink:
		err = eachSeed(flag.Args(), func(seed uint64) error { return explain(search, seed) })
	case *show:
		err = eachSeed(flag.Args(), func(seed uint64) error {
			_, err := fmt.Print(search.Function(seed))
			return err
		})
	default:
		err = random(search)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// failure returns errContradicted if any claim was contradicted.
func failure(tally *oracle.Tally) error {
	if tally.Contradicted != nil {
		return errContradicted
	}
	return nil
}

// eachSeed calls do for the seed in each argument, and joins the errors.
func eachSeed(args []string, do func(seed uint64) error) error {
	if len(args) == 0 {
		return errors.New("name at least one seed")
	}
	var errs []error
	for _, arg := range args {
		seed, err := strconv.ParseUint(arg, 10, 64)
		if err == nil {
			err = do(seed)
		}
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

// explain tests the function with the given seed, and prints each contradiction in a shrunken function.
func explain(search oracle.Search, seed uint64) error {
	search.Seed = seed
	search.Count = 1
	tally, err := search.Run()
	if err == nil && tally.Contradicted == nil {
		fmt.Printf("seed %d: nothing is contradicted\n", seed)
	}
	for _, c := range oracle.Distinct(tally.Contradicted) {
		fmt.Println(search.Explain(c))
	}
	return errors.Join(err, failure(tally))
}

// random tests generated functions, and prints the counts and the contradictions.
func random(search oracle.Search) error {
	search.Progress = func(done int) { fmt.Fprintf(os.Stderr, "\r%d functions", done) }
	tally, err := search.Run()
	fmt.Fprintln(os.Stderr)
	if search.Witnesses {
		tally.PrintWitnesses(os.Stdout)
	} else {
		tally.Print(os.Stdout)
	}
	if search.KeepGoing {
		for _, c := range oracle.Distinct(tally.Contradicted) {
			fmt.Println(search.Describe(c))
		}
	} else if tally.Contradicted != nil {
		fmt.Print(search.Explain(tally.Contradicted[0]))
	}
	return errors.Join(err, failure(tally))
}

// library tests the claims about standard packages by running their tests.
func library(packages []string) error {
	if len(packages) == 0 {
		packages = oracle.LibraryPackages
	}
	tally, disturbed, err := oracle.Library(packages, os.Stderr)
	if err != nil {
		return err
	}
	fmt.Printf("%d tests fail with assertions planted, whether they hold or not: %s\n", len(disturbed), disturbed)
	for _, c := range tally.Contradicted {
		fmt.Println(c)
	}
	tally.Print(os.Stdout)
	return failure(tally)
}

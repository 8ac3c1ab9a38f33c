//go:build other

package main

import "math"

type sample float64

func missing() sample { return sample(math.NaN()) }

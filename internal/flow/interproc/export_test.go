package interproc

import "github.com/mfplint/mfplint/internal/monotone"

// EffectsLattice lets the tests, which need the driver and so are in another package, check its laws.
var EffectsLattice monotone.Lattice[Effects] = effectsLattice{}

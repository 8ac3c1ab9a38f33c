//go:build large

package builds

const slots = 8

type handle int32

func unsupported() {}

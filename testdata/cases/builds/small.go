//go:build !large

package builds

const slots = 2

type handle uint32

func unsupported() { panic("not in this build") }

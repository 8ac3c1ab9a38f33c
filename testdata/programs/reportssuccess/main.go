package main

import (
	"errors"
	"fmt"
)

func work() error { return nil }

func f(m map[int]*int) (v *int, err error) {
	defer func() {
		if v == nil && err == nil {
			err = errors.New("not found")
		}
	}()
	if err = work(); err != nil {
		return nil, err
	}
	v, ok := m[1]
	if !ok {
		return nil, err
	}
	return v, nil
}

func main() { fmt.Println(f(nil)) }

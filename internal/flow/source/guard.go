package source

import "fmt"

// Guard turns a panic in work into an error that names f, so that a bug in mfplint never takes down its host.
func (f *Func) Guard(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			position := f.Pkg.Fset.Position(f.Node.Pos())
			err = fmt.Errorf("%s: internal error while analysing %s: %v", position, f.Name, cause)
		}
	}()
	work()
	return nil
}

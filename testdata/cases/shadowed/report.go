// Package shadowed holds reads of a variable left at zero by an inner declaration, and look-alikes.
package shadowed

import (
	"io"
	"strconv"
)

// ReaderStaysNil opens the file into an inner variable and passes on the outer one.
func ReaderStaysNil(path string, open func(string) (io.Reader, error), sniff, consume func(io.Reader)) error {
	var src io.Reader
	if path != "" {
		src, err := open(path)
		if err != nil {
			return err
		}
		sniff(src)
	}
	consume(src) // want `shadowed: src is still nil here: the := at line 13 declares another src, which hides the one declared at line 11`
	return nil
}

// ErrorStaysNil logs the inner error and returns the outer one.
func ErrorStaysNil(ids []int, remove func(int) error, warn func(error)) error {
	var err error
	for _, id := range ids {
		if err := remove(id); err != nil {
			warn(err)
			break
		}
	}
	return err // want `shadowed: err is still nil here: the := at line 27 declares another err, which hides the one declared at line 25`
}

// NamedResultStaysZero parses into an inner port and returns the named result.
func NamedResultStaysZero(text string, note func(int)) (port int, ok bool) {
	if text != "" {
		port, err := strconv.Atoi(text)
		if err != nil {
			return 0, false
		}
		note(port)
	}
	return port, true // want `shadowed: port is still zero here: the := at line 38 declares another port, which hides the one declared at line 36`
}

// DeclaredBySelect receives into a variable that belongs to the case.
func DeclaredBySelect(replies <-chan string, stop <-chan struct{}, trace func(string)) string {
	var reply string
	select {
	case reply := <-replies:
		trace(reply)
	case <-stop:
	}
	return reply // want `shadowed: reply is still empty here: the := at line 51 declares another reply, which hides the one declared at line 49`
}

// DeclaredInClosure declares a second count inside the callback.
func DeclaredInClosure(inTx func(func()), count func() int, trace func(int)) int {
	var rows int
	inTx(func() {
		rows := count()
		trace(rows)
	})
	return rows // want `shadowed: rows is still zero here: the := at line 62 declares another rows, which hides the one declared at line 60`
}

// AssignedOnlyLater assigns the outer variable, but only after the read.
func AssignedOnlyLater(cached bool, lookup, refresh func() string, use func(string)) string {
	var token string
	if cached {
		token := lookup()
		use(token)
	}
	use(token) // want `shadowed: token is still empty here: the := at line 72 declares another token, which hides the one declared at line 70`
	token = refresh()
	return token
}

// InnerErrorReturned returns every inner failure, so the nil outer error is the right answer.
func InnerErrorReturned(validate func() error) (err error) {
	if err := validate(); err != nil {
		return err
	}
	return err
}

// Package boundspath holds indexes that the function's own tests or searches show can fail.
package boundspath

import (
	"errors"
	"strings"
)

// GuardOneShort lets a record of three fields reach the fourth.
func GuardOneShort(fields []string) (string, error) {
	if len(fields) < 3 {
		return "", errors.New("short record")
	}
	return fields[3], nil // want `boundspath: fields\[3\] panics for a length of 3, which the test at line 11 admits`
}

// HostWithoutColon slices with the -1 that a search returns for an address without a port.
func HostWithoutColon(address string) string {
	colon := strings.Index(address, ":")
	return address[:colon] // want `boundspath: this panics if strings\.Index at line 19 finds nothing and returns -1`
}

// ValueAfterLastFlag steps past the loop's test and reads without another.
func ValueAfterLastFlag(args []string) string {
	output := ""
	for i := 0; i < len(args); i++ {
		if args[i] == "-o" {
			i++
			output = args[i] // want `boundspath: args\[i\] can be one past the end: the index has moved on since the test at line 26`
		}
	}
	return output
}

// StripsQuotes lets a lone quote reach a slice that needs two bytes.
func StripsQuotes(text string) string {
	if len(text) > 0 && text[0] == '"' {
		return text[1 : len(text)-1] // want `boundspath: text\[1:len\(text\) - 1\] panics for a length of 1, which the test at line 37 admits`
	}
	return text
}

// TracesBeforeTest reads the first argument for a trace line before it asks whether there is one.
func TracesBeforeTest(args []string, trace func(string), verbose bool) (string, error) {
	if verbose {
		trace(args[0]) // want `boundspath: this element is read before the test at line 48, which is too late if there can be none, and otherwise needless`
	}
	if len(args) == 0 {
		return "", errors.New("no command")
	}
	return args[0], nil
}

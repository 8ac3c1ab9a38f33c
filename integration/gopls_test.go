package integration

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/textproto"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// An editor speaks just enough LSP to gopls.
type editor struct {
	t       *testing.T
	in      io.Writer
	out     *bufio.Reader
	uri     string
	version int
	calls   int
}

type message struct {
	ID             json.RawMessage
	Method         string
	Params, Result json.RawMessage
	Error          *struct{ Message string }
}

type (
	lspRange struct {
		Start, End struct{ Line, Character int }
	}
	lspDiagnostic struct {
		Source, Code, Message string
		CodeDescription       struct{ Href string }
		RelatedInformation    []struct{ Location struct{ Range lspRange } }
	}
	lspAction struct {
		Title string
		Edit  struct {
			DocumentChanges []struct {
				Edits []struct {
					Range   lspRange
					NewText string
				}
			}
		}
	}
)

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatalf("%v in %s", err, data)
	}
	return value
}

func quote(text string) string {
	quoted, _ := json.Marshal(text)
	return string(quoted)
}

func (e *editor) send(fields string) {
	body := `{"jsonrpc":"2.0",` + fields + `}`
	fmt.Fprintf(e.in, "Content-Length: %d\r\n\r\n%s", len(body), body)
}

// await reads messages up to one that is wanted, and answers the requests on the way.
func (e *editor) await(wanted func(message) bool) message {
	for {
		header, err := textproto.NewReader(e.out).ReadMIMEHeader()
		length, _ := strconv.Atoi(header.Get("Content-Length"))
		body := make([]byte, length)
		if _, readErr := io.ReadFull(e.out, body); err != nil || readErr != nil {
			e.t.Fatalf("gopls has stopped: %v %v", err, readErr)
		}
		m := decode[message](e.t, body)
		if strings.Contains(string(body), "internal error while") {
			e.t.Errorf("gopls says %s", body)
		}
		if wanted(m) {
			return m
		} else if m.Method != "" && m.ID != nil {
			e.send(`"id":` + string(m.ID) + `,"result":null`)
		}
	}
}

func (e *editor) call(method, params string) json.RawMessage {
	e.calls++
	e.send(fmt.Sprintf(`"id":%d,"method":%q,"params":%s`, e.calls, method, params))
	m := e.await(func(m message) bool { return m.Method == "" && string(m.ID) == strconv.Itoa(e.calls) })
	if m.Error != nil {
		e.t.Fatalf("%s: %s", method, m.Error.Message)
	}
	return m.Result
}

func startEditor(t *testing.T, gopls, analyses string) *editor {
	const saved = "package m\n"
	sh := module(t, map[string]string{"a.go": saved, "base/base.go": shelf})
	// An empty configuration folder also means that telemetry stays local.
	sh.env = []string{"GOPLSCACHE=" + t.TempDir(), "XDG_CONFIG_HOME=" + filepath.Join(bin, "config"), "GOPROXY=off"}
	cmd := sh.command(gopls)
	in, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Process.Kill(); _ = cmd.Wait() })
	uri := quote("file://" + filepath.Join(sh.dir, "a.go"))
	e := &editor{t: t, in: in, out: bufio.NewReader(out), uri: uri, version: 1}
	e.call("initialize", `{"rootUri":`+quote("file://"+sh.dir)+`,
		"initializationOptions":{"diagnosticsDelay":"0s","pullDiagnostics":true,"analyses":`+analyses+`},
		"capabilities":{"workspace":{"workspaceEdit":{"documentChanges":true}},
			"textDocument":{"publishDiagnostics":{"relatedInformation":true}}}}`)
	e.send(`"method":"initialized","params":{}`)
	document := `{"uri":` + e.uri + `,"languageId":"go","version":1,"text":` + quote(saved) + `}`
	e.send(`"method":"textDocument/didOpen","params":{"textDocument":` + document + `}`)
	return e
}

// edit changes the buffer without saving it, and returns the diagnostics that come from the given pass.
func (e *editor) edit(text, pass string) []json.RawMessage {
	e.version++
	e.send(fmt.Sprintf(didChange, e.uri, e.version, quote(text)))
	reply := e.call("textDocument/diagnostic", `{"textDocument":{"uri":`+e.uri+`}}`)
	pulled := decode[struct{ Items []json.RawMessage }](e.t, reply)
	return slices.DeleteFunc(pulled.Items, func(raw json.RawMessage) bool {
		return decode[lspDiagnostic](e.t, raw).Source != pass
	})
}

// didChange is the format of the notification that replaces a document. It takes the URI, the version and the text.
const didChange = `"method":"textDocument/didChange",` +
	`"params":{"textDocument":{"uri":%s,"version":%d},"contentChanges":[{"text":%s}]}`

func TestGopls(t *testing.T) {
	gopls := filepath.Join(bin, "gopls")
	shell{t: t, dir: t.TempDir()}.run(0, mfplint, "build-gopls", "-src", root, "-o", gopls,
		"-strict", "-checks="+pathChecks, "-noreturn="+quit)

	e := startEditor(t, gopls, `{}`)
	found := e.edit(deadStore, "liveness")
	if len(found) != 1 {
		t.Fatalf("got %s", found)
	}
	d := decode[lspDiagnostic](t, found[0])
	if d.Code != "deadstore" || len(d.RelatedInformation) != 1 ||
		d.RelatedInformation[0].Location.Range.Start.Line != 4 {
		t.Errorf("got %s", found[0])
	}
	if link := d.CodeDescription.Href; !strings.HasSuffix(link, "/docs/checks.md#deadstore") {
		t.Errorf("the link is %q", link)
	}
	// Editors that do not ask are told.
	e.version++
	e.send(fmt.Sprintf(didChange, e.uri, e.version, quote(deadStore+"\n")))
	e.await(func(m message) bool {
		return m.Method == "textDocument/publishDiagnostics" &&
			strings.Contains(string(m.Params), "overwritten here") &&
			decode[struct{ Version int }](t, m.Params).Version == e.version
	})

	actions := decode[[]lspAction](t, e.call("textDocument/codeAction", fmt.Sprintf(`{"textDocument":{"uri":%s},
		"range":{"start":{"line":3,"character":1},"end":{"line":3,"character":2}},
		"context":{"only":["quickfix"],"diagnostics":[%s]}}`, e.uri, found[0])))
	i := slices.IndexFunc(actions, func(a lspAction) bool { return a.Title == "Remove the unused assignment to n" })
	if i < 0 {
		t.Fatalf("the quick fixes are %+v", actions)
	}
	lines := strings.SplitAfter(deadStore, "\n")
	edit := actions[i].Edit.DocumentChanges[0].Edits[0]
	line := &lines[edit.Range.Start.Line]
	*line = (*line)[:edit.Range.Start.Character] + edit.NewText + (*line)[edit.Range.End.Character:]
	if found := e.edit(strings.Join(lines, ""), "liveness"); *line != "\tvar n int\n" || len(found) != 0 {
		t.Errorf("after the fix the line is %q, and there is still %s", *line, found)
	}

	if found := e.edit(idiom, "liveness"); len(found) != 1 {
		t.Errorf("a strict build gives %s for an idiom", found)
	}
	found = e.edit(lockedTwice, "locks")
	if len(found) != 1 || decode[lspDiagnostic](t, found[0]).Message != lockedTwiceMessage {
		t.Errorf("with a summary from another package, got %s", found)
	}

	if found := e.edit(quits, "hazards"); len(found) != 0 {
		t.Errorf("after a function that is said not to return, got %s", found)
	}
	if found := e.edit(strings.ReplaceAll(quits, "leave", "stay"), "hazards"); len(found) != 1 {
		t.Errorf("after a function that returns, got %s", found)
	}

	const typed = "package m\n\nfunc F(p *int, c chan int) (n int) {\n\tdefer func() { n++ }()\n" +
		"L:\n\tfor v := range c {\n\t\tswitch {\n\t\tcase p == nil && *p > v:\n\t\t\tbreak L\n\t\t}\n\t}\n\treturn\n}\n"
	for end := range len(typed) {
		e.edit(typed[:end], "")
		e.edit(typed[:end]+typed[min(end+3, len(typed)):], "")
	}
	if found := e.edit(typed, "nilflow"); len(found) != 1 {
		t.Errorf("after half-typed code, got %s", found)
	}

	if found := startEditor(t, gopls, `{"liveness":false}`).edit(deadStore, "liveness"); len(found) != 0 {
		t.Errorf("a pass that is switched off reports %s", found)
	}
}

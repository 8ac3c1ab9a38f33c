//go:build unix

package main

import (
	"errors"
	"fmt"
	"go/format"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// The large package is shaped like that of a big server: a third of it is methods of a few dozen types,
// which call one another across files and sometimes in circles, and the rest is tests.
const (
	largeLines   = 400_000
	sourceFiles  = 50
	testFiles    = 60
	methodsAFile = 76
)

// In a template, # is a new number, % the type of the file, and @ a method that is picked at random, with a receiver.
const (
	fileStart = `package server

import ("bufio"; "bytes"; "context"; "encoding/json"; "errors"; "fmt"; "io"; "net"; "net/http"; "os"; "sort"; "strconv"; "strings"; "sync"; "time")

var errClosed% = errors.New("the % is closed")

const limit% = #

// A % is one part of the server.
type % struct {
	mu sync.RWMutex
	server *Server
	name string
	count, pending int
	byName map[string]*Message
	last *Message
	queue []*Message
	conn net.Conn
	client *http.Client
	deadline time.Time
	cancel context.CancelFunc
}

func (p *%) dump(w io.Writer) error {
	var b bytes.Buffer
	sort.Slice(p.queue, func(i, j int) bool { return p.queue[i].Sequence < p.queue[j].Sequence })
	fmt.Fprintln(&b, strings.ToUpper(p.name), strconv.Itoa(os.Getpid()))
	return json.NewEncoder(bufio.NewWriter(w)).Encode(b.String())
}
`
	testStart = `package server

import ("bytes"; "fmt"; "strings"; "testing"; "time")

func name%(n int) string { return strings.Repeat(fmt.Sprint(n, time.Second), bytes.MinRead) }
`
	shared = `package server

// A Message is what the parts hand one another.
type Message struct {
	Subject string
	Data []byte
	Sequence uint64
	Reply *Message
}

func newServer() *Server { return &Server{} }

// A Server has one of each part.
type Server struct {
`
)

var statements = []string{
	"p.mu.Lock()\nif p.byName == nil {\np.mu.Unlock()\nreturn nil, errClosed%\n}\np.count++\np.byName[subject] = m\np.mu.Unlock()",
	"p.mu.RLock()\nqueued# := len(p.queue)\np.mu.RUnlock()\nif queued# > limit% {\nreturn nil, fmt.Errorf(\"%d messages are waiting for %q\", queued#, subject)\n}",
	"// The reply may be on its way already.\nreply#, err := @(subject, n+1)\nif err != nil {\nreturn nil, err\n}\nm.Reply = reply#",
	"if other, err := @(p.name, n); err == nil && other.Sequence > m.Sequence {\nm = other\n}",
	"for i, queued := range p.queue {\nif queued == nil || queued.Subject != subject {\ncontinue\n}\nif i > n {\nbreak\n}\nm.Data = append(m.Data, queued.Data...)\n}",
	"switch tokens := strings.Split(subject, \".\"); {\ncase len(tokens) < 2:\nm.Subject = p.name\ncase tokens[1] == \">\":\nn += len(tokens)\ndefault:\nm.Subject = tokens[0]\n}",
	"if n > # {\nfile, err := os.Open(subject)\nif err != nil {\nreturn nil, err\n}\ndefer file.Close()\nif m.Data, err = io.ReadAll(file); err != nil {\nreturn nil, err\n}\n}",
	"// A peer that is slow must not hold up the others.\nif wait := time.Until(p.deadline); wait > 0 && p.conn != nil {\np.conn.SetWriteDeadline(time.Now().Add(wait))\n}",
	"if p.last != nil && p.last.Sequence >= m.Sequence {\nm.Sequence = p.last.Sequence + 1\n}",
	"go func() {\np.mu.Lock()\ndefer p.mu.Unlock()\np.pending--\n}()",
	"if n&1 == 0 {\nif err := json.Unmarshal(m.Data, &m.Reply); err != nil {\nreturn m, fmt.Errorf(\"decoding %q: %w\", subject, err)\n}\n}",
}

var testStatements = []string{
	"m#, err := @(\"orders.new\", #)\nif err != nil {\nt.Fatalf(\"Unexpected error: %v\", err)\n}\nif m#.Sequence != # {\nt.Fatalf(\"Got %+v\", m#)\n}",
	"// Each of these must be delivered once.\nfor i := 0; i < #; i++ {\nif _, err := @(fmt.Sprintf(\"orders.%d\", i), i); err != nil {\nt.Fatal(err)\n}\n}",
	"for _, test := range []struct {\nname string\nsize int\n}{\n{\"empty\", 0},\n{\"large\", #},\n} {\nt.Run(test.name, func(t *testing.T) {\n" +
		"m, err := @(test.name, test.size)\nif err != nil || len(m.Data) != test.size {\nt.Errorf(\"Got %v, %v\", m, err)\n}\n})\n}",
	"select {\ncase m := <-replies:\nif !bytes.Equal(m.Data, []byte(\"ok\")) {\nt.Fatalf(\"Wrong reply: %q\", m.Data)\n}\ncase <-time.After(time.Second):\nt.Fatal(\"No reply\")\n}",
}

// marker stands once in each file, where an edit can go.
const marker = "// Edits go here.\n"

type generator struct {
	*rand.Rand
	counter int
}

var placeholder = regexp.MustCompile(`@|%($|[^a-z+])`)

// expand fills in a template of a file, whose methods may call those below the given one.
func (g *generator) expand(template string, file, below int, server string) string {
	g.counter++
	return placeholder.ReplaceAllStringFunc(strings.ReplaceAll(template, "#", strconv.Itoa(g.counter%9000+1)), func(found string) string {
		if found != "@" {
			return fmt.Sprint("Part", file, found[1:])
		}
		callee := g.IntN(below + 1)
		if g.IntN(12) == 0 { // these close the circles
			callee = g.IntN(sourceFiles * methodsAFile)
		}
		return fmt.Sprintf("%s.part%d.handle%d", server, callee%sourceFiles, callee)
	})
}

func (g *generator) sourceFile(file int) string {
	text := g.expand(strings.ReplaceAll(fileStart, "% is", "part is"), file, 0, "")
	for i := range methodsAFile {
		method := i*sourceFiles + file
		text += fmt.Sprintf("\n// handle%d takes one kind of message.\nfunc (p *Part%d) handle%[1]d(subject string, n int) (*Message, error) {\n", method, file)
		if text += "m := &Message{Subject: subject}\n"; i == methodsAFile/2 {
			text += marker
		}
		for range 1 + g.IntN(8) {
			text += g.expand(statements[g.IntN(len(statements))], file, method, "p.server") + "\n"
		}
		text += "m.Sequence += uint64(n)\nreturn m, nil\n}\n"
	}
	return text
}

func (g *generator) testFile(file, lines int) string {
	var text strings.Builder
	text.WriteString(g.expand(testStart, file, 0, ""))
	for test, written := 0, 0; written < lines; test++ {
		body := fmt.Sprintf("\nfunc TestPart%dCase%d(t *testing.T) {\ns, replies := newServer(), make(chan *Message)\ndefer close(replies)\n", file, test)
		if test == 0 {
			body += marker
		}
		body += g.expand(testStatements[0], file, sourceFiles*methodsAFile-1, "s") + "\n"
		for range 2 + g.IntN(12) {
			body += g.expand(testStatements[g.IntN(len(testStatements))], file, sourceFiles*methodsAFile-1, "s") + "\n"
		}
		text.WriteString(body + "}\n")
		written += strings.Count(body, "\n") + 1
	}
	return text.String()
}

// writeLarge writes the module of the large package into root, and returns its number of lines.
func writeLarge(root string) (lines int, err error) {
	g := &generator{Rand: rand.New(rand.NewPCG(4, 0))}
	errs := []error{os.MkdirAll(root, 0o777), os.WriteFile(filepath.Join(root, "go.mod"), []byte("module server\n\ngo 1.26\n"), 0o666)}
	write := func(name, text string) {
		formatted, err := format.Source([]byte(text))
		errs = append(errs, err, os.WriteFile(filepath.Join(root, name), formatted, 0o666))
		lines += strings.Count(string(formatted), "\n")
	}
	server := shared
	for file := range sourceFiles {
		write(fmt.Sprintf("part%d.go", file), g.sourceFile(file))
		server += fmt.Sprintf("part%d *Part%[1]d\n", file)
	}
	write("server.go", server+"}\n")
	for file := range testFiles {
		write(fmt.Sprintf("part%d_test.go", file), g.testFile(file, (largeLines-lines)/(testFiles-file)))
	}
	return lines, errors.Join(errs...)
}

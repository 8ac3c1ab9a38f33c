//go:build unix

package main

import "strings"

// This file holds the templates from which generate.go writes a very large package, for mfplint to be timed on.

// In a template, # is a new number, % the type of the file, and @ a method that is picked at random, with a receiver.
const (
	fileStart = `package server

import ("bufio"; "bytes"; "context"; "encoding/json"; "errors"; "fmt"; "io"; "net"; "net/http"; ` +
		`"os"; "sort"; "strconv"; "strings"; "sync"; "time")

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
	// serverStart ends in an open struct, to which writeLarge adds a field for each part.
	serverStart = `package server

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

// statements are the templates for the body of a method, which has p, m, subject and n in scope.
var statements = strings.Split(`p.mu.Lock()
if p.byName == nil {
	p.mu.Unlock()
	return nil, errClosed%
}
p.count++
p.byName[subject] = m
p.mu.Unlock()

p.mu.RLock()
queued# := len(p.queue)
p.mu.RUnlock()
if queued# > limit% {
	return nil, fmt.Errorf("%d messages are waiting for %q", queued#, subject)
}

// The reply may be on its way already.
reply#, err := @(subject, n+1)
if err != nil {
	return nil, err
}
m.Reply = reply#

if other, err := @(p.name, n); err == nil && other.Sequence > m.Sequence {
	m = other
}

for i, queued := range p.queue {
	if queued == nil || queued.Subject != subject {
		continue
	}
	if i > n {
		break
	}
	m.Data = append(m.Data, queued.Data...)
}

switch tokens := strings.Split(subject, "."); {
case len(tokens) < 2:
	m.Subject = p.name
case tokens[1] == ">":
	n += len(tokens)
default:
	m.Subject = tokens[0]
}

if n > # {
	file, err := os.Open(subject)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if m.Data, err = io.ReadAll(file); err != nil {
		return nil, err
	}
}

// A peer that is slow must not hold up the others.
if wait := time.Until(p.deadline); wait > 0 && p.conn != nil {
	p.conn.SetWriteDeadline(time.Now().Add(wait))
}

if p.last != nil && p.last.Sequence >= m.Sequence {
	m.Sequence = p.last.Sequence + 1
}

go func() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.pending--
}()

if n&1 == 0 {
	if err := json.Unmarshal(m.Data, &m.Reply); err != nil {
		return m, fmt.Errorf("decoding %q: %w", subject, err)
	}
}`, "\n\n")

// testStatements are the templates for the body of a test, which has t, s and replies in scope.
var testStatements = strings.Split(`m#, err := @("orders.new", #)
if err != nil {
	t.Fatalf("Unexpected error: %v", err)
}
if m#.Sequence != # {
	t.Fatalf("Got %+v", m#)
}

// Each of these must be delivered once.
for i := 0; i < #; i++ {
	if _, err := @(fmt.Sprintf("orders.%d", i), i); err != nil {
		t.Fatal(err)
	}
}

for _, test := range []struct {
	name string
	size int
}{
	{"empty", 0},
	{"large", #},
} {
	t.Run(test.name, func(t *testing.T) {
		m, err := @(test.name, test.size)
		if err != nil || len(m.Data) != test.size {
			t.Errorf("Got %v, %v", m, err)
		}
	})
}

select {
case m := <-replies:
	if !bytes.Equal(m.Data, []byte("ok")) {
		t.Fatalf("Wrong reply: %q", m.Data)
	}
case <-time.After(time.Second):
	t.Fatal("No reply")
}`, "\n\n")

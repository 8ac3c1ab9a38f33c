//go:build unix

package integration

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var screenshots = flag.String("screenshots", "", "save pictures of the page in this `folder`")

// A browser drives headless Chromium through its DevTools pipe.
type browser struct {
	t       *testing.T
	in      io.Writer
	out     *bufio.Reader
	session string
	calls   int
}

func startBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatalf("this test needs Chromium: %v", err)
	}
	profile, _ := os.MkdirTemp(bin, "profile")
	cmd := exec.Command(path, strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run
		--disable-background-networking --disable-component-update --disable-sync --remote-debugging-pipe`)...)
	cmd.Args = append(cmd.Args, "--user-data-dir="+profile, "--host-resolver-rules=MAP * ~NOTFOUND")
	if os.Geteuid() == 0 {
		cmd.Args = append(cmd.Args, "--no-sandbox") // it does not start as root otherwise
	}
	commands, in, _ := os.Pipe()
	out, replies, _ := os.Pipe()
	cmd.ExtraFiles = []*os.File{commands, replies}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	replies.Close()
	t.Cleanup(func() { in.Close(); _ = cmd.Wait() })
	b := &browser{t: t, in: in, out: bufio.NewReader(out)}
	target := decode[struct{ TargetID string }](t, b.call("Target.createTarget", `{"url":"about:blank"}`)).TargetID
	attached := b.call("Target.attachToTarget", `{"flatten":true,"targetId":`+quote(target)+`}`)
	b.session = decode[struct{ SessionID string }](t, attached).SessionID
	b.call("Emulation.setDeviceMetricsOverride", `{"width":1280,"height":680,"deviceScaleFactor":1,"mobile":false}`)
	b.call("Page.enable", `{}`)
	b.call("Runtime.enable", `{}`)
	return b
}

func (b *browser) await(wanted func(message) bool) message {
	for {
		data, err := b.out.ReadBytes(0)
		if err != nil {
			b.t.Fatalf("Chromium has stopped: %v", err)
		}
		m := decode[message](b.t, data[:len(data)-1])
		if m.Error != nil || m.Method == "Runtime.exceptionThrown" {
			b.t.Fatalf("Chromium says %s", data)
		}
		if wanted(m) {
			return m
		}
	}
}

func (b *browser) send(method, params string) {
	b.calls++
	session := ""
	if b.session != "" {
		session = `,"sessionId":` + quote(b.session)
	}
	fmt.Fprintf(b.in, `{"id":%d,"method":%q,"params":%s%s}`+"\x00", b.calls, method, params, session)
}

func (b *browser) call(method, params string) json.RawMessage {
	b.send(method, params)
	return b.await(func(m message) bool { return string(m.ID) == fmt.Sprint(b.calls) }).Result
}

func (b *browser) open(path string) {
	b.send("Page.navigate", `{"url":`+quote("file://"+path)+`}`)
	b.await(func(m message) bool { return m.Method == "Page.loadEventFired" })
}

func (b *browser) eval(script string) string {
	reply := b.call("Runtime.evaluate", `{"expression":`+quote("String("+script+")")+`}`)
	return decode[struct{ Result struct{ Value string } }](b.t, reply).Result.Value
}

func (b *browser) press(keys ...string) {
	for _, key := range keys {
		code := map[string]int{"Tab": 9, "Enter": 13, "ArrowLeft": 37, "ArrowRight": 39}[key]
		text := map[string]string{"Enter": "\r"}[key]
		for _, kind := range []string{"keyDown", "keyUp"} {
			const event = `{"type":%q,"key":%q,"windowsVirtualKeyCode":%d,"text":%s}`
			b.call("Input.dispatchKeyEvent", fmt.Sprintf(event, kind, key, code, quote(text)))
		}
	}
}

func (b *browser) theme(scheme string) {
	b.call("Emulation.setEmulatedMedia", `{"features":[{"name":"prefers-color-scheme","value":`+quote(scheme)+`}]}`)
}

func (b *browser) screenshot(name string) {
	if *screenshots != "" {
		picture := decode[struct{ Data []byte }](b.t, b.call("Page.captureScreenshot", `{}`)).Data
		shell{t: b.t, dir: *screenshots}.write(name+".png", string(picture))
	}
}

const (
	status  = `document.getElementById("status").innerText`
	visible = `document.querySelector("section[data-pass]:not([hidden])").dataset.pass`

	graphFits = `(pane => pane.scrollWidth <= pane.clientWidth && pane.scrollHeight <= pane.clientHeight)` +
		`(document.getElementById("graphs"))`
)

const frames = `package m

func Frames(compact bool, sizes []int, emit func(int)) int {
	header, body := 16, 48
	if compact {
		header, body = 8, 56
	}
	retries := 0
	for _, size := range sizes {
		if retries == 3 {
			return -1
		}
		emit(size)
	}
	return header + body
}
`

func TestPage(t *testing.T) {
	const hostile = `</script></title><img src=x onerror="window.hacked=1"> & <!--`
	var long strings.Builder
	long.WriteString("package m\n\nfunc Long(data []int, emit func(string)) (sum int) {\n")
	long.WriteString("\temit(`" + hostile + "`)\n\tfor i := range 10 {\n")
	for i := range 65 {
		fmt.Fprintf(&long, "\t\tif data[i] > %d {\n\t\t\tsum += i * %[1]d\n\t\t}\n", i)
	}
	long.WriteString("\t}\n\tdone := false\n\tif done {\n\t\treturn 0\n\t}\n\treturn sum\n}\n")
	sh := module(t, map[string]string{"frames.go": frames, "long.go": long.String()})
	b := startBrowser(t)

	sh.run(0, mfplint, "explain", "-html", "frames.html", "frames.go:15")
	b.theme("light")
	b.open(filepath.Join(sh.dir, "frames.html"))
	expect(t, b.eval(visible), `^constprop$`, 1)
	expect(t, b.eval(`document.querySelectorAll("#graphs svg").length`), `^10$`, 1)
	b.press("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft")
	expect(t, b.eval(status), `^Step 2 of \d+: visit b\d+ \(line 6\)`, 1)
	expect(t, b.eval(status), `^was .*header = 16`, 1)
	expect(t, b.eval(`document.querySelectorAll(".visited").length`), `^2$`, 1)
	b.screenshot("explain")

	// By keyboard alone: the switch, the listing, and then the buttons.
	b.open(filepath.Join(sh.dir, "frames.html"))
	b.eval(`document.querySelector("input:checked").focus()`)
	b.press("ArrowRight")
	expect(t, b.eval(visible), `^valuerange$`, 1)
	b.press("Tab", "Tab", "Tab", "Tab", "Tab", "Enter")
	expect(t, b.eval(status), `^The worklist is empty`, 1)

	sh.run(0, mfplint, "explain", "-html", "long.html", "long.go:203")
	b.open(filepath.Join(sh.dir, "long.html"))
	light := b.eval(`getComputedStyle(document.body).backgroundColor`)
	b.theme("dark")
	if dark := b.eval(`getComputedStyle(document.body).backgroundColor`); dark == light {
		t.Errorf("the background is %s in both themes", dark)
	}
	const line203 = `document.querySelector("[data-pass=constprop] [data-line='203']")`
	expect(t, b.eval(line203+`.getBoundingClientRect().bottom < innerHeight`), `^true$`, 1)
	b.screenshot("long-dark")
	b.press("n", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight")
	b.screenshot("long-dark-stepping")
	expect(t, b.eval(`document.querySelector("[data-line='4'] .code").textContent`), regexp.QuoteMeta(hostile), 1)
	const resources = `performance.getEntriesByType("resource").length`
	expect(t, b.eval(`[window.hacked, document.images.length, document.scripts.length, `+resources+`]`), `^,0,1,0$`, 1)

	expect(t, b.eval(graphFits), `^true$`, 1)
	b.eval(`document.querySelector("#zoom input").click()`)
	expect(t, b.eval(graphFits), `^false$`, 1)

	sh.write("twice.go", lockedTwice)
	sh.write("base/base.go", shelf)
	sh.run(0, mfplint, "explain", "-checks="+pathChecks, "-html", "twice.html", "twice.go:8")
	b.open(filepath.Join(sh.dir, "twice.html"))
	expect(t, b.eval(visible), `^locks$`, 1)
	b.press("ArrowRight", "ArrowRight")
	expect(t, b.eval(status), `^Step 2 of 2, line 8: a mutex is locked`, 1)
	expect(t, b.eval(`document.querySelectorAll(".path.visited").length`), `^2$`, 1)
	b.screenshot("path")

	// Only the go command is left on the path.
	goCommand, _ := exec.LookPath("go")
	tools := t.TempDir()
	if err := os.Symlink(goCommand, filepath.Join(tools, "go")); err != nil {
		t.Fatal(err)
	}
	sh.env = []string{"PATH=" + tools}
	sh.run(0, mfplint, "explain", "-html", "plain.html", "frames.go:15")
	b.open(filepath.Join(sh.dir, "plain.html"))
	b.press("ArrowRight")
	expect(t, b.eval(`document.getElementById("graphs").innerText`), `dot is not installed`, 1)
	expect(t, b.eval(status), `^Step 1 of`, 1)
}

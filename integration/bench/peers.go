//go:build unix

package main

import (
	"crypto/rand"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
)

// compareWithPeers prints a table of the times of mfplint and similar linters on the packages that match pattern in
// dir.
func (b bench) compareWithPeers(title, dir, pattern string) {
	tools := []string{
		"./stock", "honnef.co/go/tools/cmd/staticcheck@v0.8.2", "github.com/gordonklaus/ineffassign@v0.2.0",
	}
	for _, pkg := range tools {
		b.install(".", pkg)
	}
	tool := func(line string, fresh ...string) command { return b.tool(dir, line+" "+pattern, fresh...) }
	const staticcheck = "staticcheck -checks=SA4*,SA5*"
	tool(staticcheck).run() // also warms the build cache
	tool("mfplint").run()
	// The first four start without a cache of their own, and the last two find theirs full.
	m := medians(tool("mfplint", "MFPLINT_CACHE"), tool("ineffassign"), tool("stock"),
		tool(staticcheck, "STATICCHECK_CACHE"), tool("mfplint"), tool(staticcheck))
	cold, warm, warmStaticcheck := m[0], m[4], m[5]
	if cold.output != warm.output {
		log.Fatal("the cache changed the findings")
	}
	table(title, "mfplint's time over this")
	fmt.Printf("| mfplint, its cache empty | %v | |\n", cold)
	names := []string{"ineffassign", "nilness + unusedwrite, stock driver", "staticcheck SA4*, SA5*, its cache empty"}
	for i, name := range names {
		fmt.Printf("| %s | %v | %.2f |\n", name, m[1+i], cold.over(m[1+i]))
	}
	fmt.Printf("| mfplint, nothing changed | %v | |\n", warm)
	fmt.Printf("| staticcheck, nothing changed | %v | %.2f |\n", warmStaticcheck, warm.over(warmStaticcheck))
}

// withoutPaths turns off the passes that follow paths, and with them the summaries that only they use.
const withoutPaths = "-checks=-hazards,-locks,-obligations"

// compareInHosts shows what the summaries, and the checks that use them, add to the time of go vet and gopls, the hosts
// that run mfplint's analyzers. Neither has any analysis cached, while go vet has nothing left to compile.
func (b bench) compareInHosts() {
	binary, err := os.ReadFile(b.path("mfplint"))
	if err != nil {
		log.Fatal(err)
	}
	vet := func(flags ...string) command {
		args := append([]string{"go", "vet", "-vettool=" + b.path("vettool")}, flags...)
		return command{dir: *project, args: append(args, "./..."), prepare: func() {
			// go vet keys its cache on the bytes of the tool, so a random suffix makes it analyse everything again.
			if err := os.WriteFile(b.path("vettool"), fmt.Append(binary, rand.Text()), 0o777); err != nil {
				log.Fatal(err)
			}
		}}
	}
	list := exec.Command("go", "list", "-C", *project, "-f",
		"{{if .GoFiles}}{{.Dir}}/{{index .GoFiles 0}}{{end}}", "./...")
	files, err := list.Output()
	if err != nil {
		log.Fatalf("listing the packages of %s: %v", *project, err)
	}
	// gopls builds a gopls that has mfplint with the given flags, and returns the command that checks the files.
	gopls := func(name, flags string) command {
		b.tool("..", "mfplint build-gopls -o "+b.path(name)+" "+flags).run()
		check := b.tool(*project, name+" check", "GOPLSCACHE")
		for file := range strings.Lines(string(files)) {
			check.args = append(check.args, strings.TrimSpace(file))
		}
		return check
	}
	commands := []command{vet(), vet(withoutPaths), gopls("gopls-paths", ""), gopls("gopls-proofs", withoutPaths)}
	commands[0].run() // each host warms the build cache in its own way
	commands[2].run()
	m := medians(commands...)
	table("hosts", "time over that without")
	for i, host := range []string{"go vet", "gopls check, a file of each package"} {
		fmt.Printf("| %s | %v | %.2f |\n", host, m[2*i], m[2*i].over(m[2*i+1]))
		fmt.Printf("| the same without the path checks and summaries | %v | |\n", m[2*i+1])
	}
}

package integration

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// clone commits the working tree to a new repository, and tags it.
func clone(t *testing.T) string {
	source := shell{t: t, dir: root}
	sh := shell{t: t, dir: t.TempDir()}
	for name := range strings.Lines(source.run(0, "git", "ls-files", "--cached", "--others", "--exclude-standard")) {
		name = strings.TrimSpace(name)
		if !strings.Contains(name, "testdata/") {
			if err := os.MkdirAll(filepath.Join(sh.dir, filepath.Dir(name)), 0o777); err != nil {
				t.Fatal(err)
			}
			sh.write(name, source.read(name))
		}
	}
	const commit = "-c user.name=test -c user.email=test@example.com commit -q -m test"
	for _, args := range []string{"init -q -b main", "add -A", commit, "tag v0.0.1"} {
		sh.run(0, append([]string{"git"}, strings.Fields(args)...)...)
	}
	return sh.dir
}

func TestInstall(t *testing.T) {
	repository := clone(t)
	lints := func(t *testing.T, dir string) {
		output := module(t, map[string]string{"a.go": deadStore}).run(3, filepath.Join(dir, "mfplint"))
		expect(t, output, `^a\.go:4:2: .*\(deadstore\)$`, 1)
	}
	t.Run("from a clone", func(t *testing.T) {
		dir := t.TempDir()
		shell{t, repository, []string{"GOBIN=" + dir}}.run(0, "go", "install", "./cmd/mfplint")
		lints(t, dir)
		expect(t, shell{t: t, dir: dir}.run(1, filepath.Join(dir, "mfplint"), "build-gopls", "-o", "gopls"), "-src", 1)
	})
	t.Run("at a version", func(t *testing.T) {
		// A module cache of its own keeps the made-up version out of the user's, from which the dependencies come.
		dir, plain := t.TempDir(), shell{t: t, dir: root}
		moduleCache := strings.TrimSpace(plain.run(0, "go", "env", "GOMODCACHE"))
		downloads := "file://" + filepath.Join(moduleCache, "cache", "download")
		sh := shell{t, dir, []string{
			"GOBIN=" + dir, "GOMODCACHE=" + t.TempDir(), "GOFLAGS=-modcacherw -trimpath",
			"GOPRIVATE=github.com/mfplint", "GOSUMDB=off",
			"GOPROXY=" + downloads + "," + strings.TrimSpace(plain.run(0, "go", "env", "GOPROXY")),
			"GIT_ALLOW_PROTOCOL=file",
			"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf",
			"GIT_CONFIG_VALUE_0=https://github.com/mfplint/mfplint",
		}}
		sh.run(0, "go", "install", "github.com/mfplint/mfplint/cmd/mfplint@v0.0.1")
		lints(t, dir)
		expect(t, sh.run(0, filepath.Join(dir, "mfplint"), "-version"), `^mfplint v0\.0\.1 `, 1)
		sh.run(0, filepath.Join(dir, "mfplint"), "build-gopls", "-o", "gopls")
		expect(t, sh.run(0, "go", "version", "-m", "gopls"), `github.com/mfplint/mfplint\s+v0\.0\.1`, 1)
	})
}

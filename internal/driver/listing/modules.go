package listing

import (
	"os"
	"path/filepath"

	"golang.org/x/mod/modfile"

	"github.com/mfplint/mfplint/internal/driver/record"
)

// This file finds the folders in which an edit can change the package list.

// A module is a folder that the user can edit, and that provides the packages whose paths start with prefix.
type module struct{ prefix, dir string }

// localModules returns the main modules, the folders that replace other modules, and the vendor folder. It reports
// false in GOPATH mode, or if a go.mod or go.work cannot be read.
func localModules(env map[string]string) (modules []module, isKnown bool) {
	var mains []string
	work, mod := env["GOWORK"], env["GOMOD"]
	switch {
	case mod == "": // GOPATH mode
		return nil, false
	case work != "" && work != "off":
		text, err := record.ReadFile(work)
		file, parseErr := modfile.ParseWork(work, text, nil)
		if err != nil || parseErr != nil || filepath.Ext(work) != ".work" {
			return nil, false
		}
		for _, use := range file.Use {
			mains = append(mains, record.Absolute(filepath.Dir(work), use.Path))
		}
		modules = append(replacements(filepath.Dir(work), file.Replace), vendorOf(filepath.Dir(work))...)
	case mod != os.DevNull:
		mains = []string{filepath.Dir(mod)}
		modules = vendorOf(filepath.Dir(mod))
	}
	for _, dir := range mains {
		text, err := record.ReadFile(filepath.Join(dir, "go.mod"))
		file, parseErr := modfile.Parse("go.mod", text, nil)
		if err != nil || parseErr != nil || file.Module == nil {
			return nil, false
		}
		modules = append(modules, module{file.Module.Mod.Path + "/", dir})
		modules = append(modules, replacements(dir, file.Replace)...)
	}
	return modules, true
}

// vendorOf returns dir, which holds a go.mod or go.work, and its vendor folder, so that both are watched. The entry for
// dir provides no package; that for the vendor folder may provide any, if the folder exists.
func vendorOf(dir string) []module {
	const none = "/" // a prefix that no import path has
	vendor := module{"", filepath.Join(dir, "vendor")}
	if _, err := os.Stat(vendor.dir); err != nil {
		vendor.prefix = none
	}
	return []module{{none, dir}, vendor}
}

// replacements returns the folders that the replace directives of a file in dir name.
func replacements(dir string, all []*modfile.Replace) (modules []module) {
	for _, r := range all {
		if r.New.Version == "" {
			modules = append(modules, module{r.Old.Path + "/", record.Absolute(dir, r.New.Path)})
		}
	}
	return modules
}

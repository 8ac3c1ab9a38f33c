package main

import (
	"encoding/json"
	"log"
	"os"
	"runtime"
	"strings"

	"golang.org/x/tools/go/packages"
)

// packagesDriver is a GOPACKAGESDRIVER that passes on what the go command lists.
// With LABELS set, its IDs do not say which packages are for a test, as with Bazel.
func packagesDriver() {
	var request packages.DriverRequest
	if err := json.NewDecoder(os.Stdin).Decode(&request); err != nil {
		log.Fatal(err)
	}
	env := append(request.Env, "GOPACKAGESDRIVER=off")
	config := &packages.Config{Mode: request.Mode, Tests: request.Tests, Env: env}
	roots, err := packages.Load(config, os.Args[1:]...)
	if err != nil {
		log.Fatal(err)
	}
	response := packages.DriverResponse{Compiler: "gc", Arch: runtime.GOARCH}
	for p := range packages.Postorder(roots) {
		if os.Getenv("LABELS") != "" {
			p.ID = "//" + strings.NewReplacer(" [", ":", "]", "").Replace(p.ID)
		}
		response.Packages = append(response.Packages, p)
	}
	for _, p := range roots {
		response.Roots = append(response.Roots, p.ID)
	}
	if err := json.NewEncoder(os.Stdout).Encode(response); err != nil {
		log.Fatal(err)
	}
}

// Release builds the archives that users download, into dist/. Run it in the repository's root:
//
//	go run ./tools/release                       every platform
//	go run ./tools/release -target linux/amd64   one
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}

// shipped lists what goes into each archive beside the program.
var shipped = []string{"README.md", "LICENSE", "docs", "examples"}

func main() {
	log.SetFlags(0)
	target := flag.String("target", "", "build only this one of "+strings.Join(platforms, ", "))
	folder := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	targets := platforms
	if *target != "" {
		targets = []string{*target}
	}
	if flag.NArg() > 0 || !slices.Contains(platforms, targets[0]) {
		flag.Usage()
		os.Exit(2)
	}
	if err := release(targets, *folder); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(targets []string, folder string) error {
	common, err := readFiles(os.DirFS("."), shipped)
	if err != nil {
		return fmt.Errorf("%w; run this in the repository's root", err)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, target := range targets {
		name, archive, err := build(target, common)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(folder, name), archive, 0o666); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(folder, name))
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums, 0o666)
}

// build returns the name and the content of one platform's archive.
func build(target string, common []file) (string, []byte, error) {
	scratch, err := os.MkdirTemp("", "edgewise-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(scratch)
	program, extension, pack := "edgewise", ".tar.gz", packTar
	if strings.HasPrefix(target, "windows/") {
		program, extension, pack = "edgewise.exe", ".zip", packZip
	}
	if _, err := goFor(target, "build", "-trimpath", "-ldflags=-s -w", "-o", filepath.Join(scratch, program), "."); err != nil {
		return "", nil, err
	}
	binary, err := os.ReadFile(filepath.Join(scratch, program))
	if err != nil {
		return "", nil, err
	}
	notices, err := licences(target)
	if err != nil {
		return "", nil, err
	}
	root := "edgewise-" + strings.Replace(target, "/", "-", 1)
	archive, err := pack(root, slices.Concat([]file{{program, binary, 0o755}}, common, notices))
	return root + extension, archive, err
}

func goFor(target string, args ...string) (string, error) {
	system, architecture, _ := strings.Cut(target, "/")
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+architecture)
	command.Stderr = os.Stderr
	out, err := command.Output()
	return string(out), err
}

// licences returns those of the modules that are linked in, which ask to travel with the program.
func licences(target string) (files []file, err error) {
	listed, err := goFor(target, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}\n{{end}}{{end}}", ".")
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(listed))) {
		module, folder, ok := strings.Cut(strings.TrimSpace(line), " ")
		if !ok {
			continue
		}
		names, _ := fs.Glob(os.DirFS(folder), "LICEN[CS]E*") // the pattern is well formed
		found, err := readFiles(os.DirFS(folder), names)
		if err != nil {
			return nil, err
		}
		for _, f := range found {
			f.name = "licenses/" + module + "/" + f.name
			files = append(files, f)
		}
	}
	return files, nil
}

// Package fence limits the files and brokers that a client's statement may reach.
package fence

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// ErrOutside is the cause of every refusal.
var ErrOutside = errors.New("permission denied")

// Fence is a list of folders and brokers. A nil Fence allows everything.
type Fence struct {
	allowed []string // absolute, and without links
	brokers []string // host:port, in lower case
	private []string // files that stay out of reach even in an allowed folder
}

// New returns a fence round the allowed folders and kafka://host:port addresses. It keeps out the
// private files, and those whose names continue theirs after '-' or '.', as scratch copies do.
func New(allowed []string, private ...string) (*Fence, error) {
	f := &Fence{}
	for _, place := range allowed {
		if address, isBroker := strings.CutPrefix(place, "kafka://"); isBroker {
			address = strings.TrimSuffix(address, "/")
			if _, port, err := net.SplitHostPort(address); err != nil || port == "" || strings.ContainsAny(address, "/@?") {
				return nil, problem.New("a broker is allowed as kafka://host:port, with nothing else")
			}
			f.brokers = append(f.brokers, strings.ToLower(address))
			continue
		}
		folder, err := realPath(place)
		if info, statErr := os.Stat(folder); err != nil || statErr != nil || !info.IsDir() || place == "" {
			return nil, problem.New("cannot allow %q: there is no such folder", place)
		}
		f.allowed = append(f.allowed, folder)
	}
	for _, path := range private {
		if real, err := realPath(path); err == nil && path != "" {
			f.private = append(f.private, real)
		}
	}
	return f, nil
}

// Broker refuses a host:port that is not allowed.
func (f *Fence) Broker(address string) error {
	if f == nil || slices.Contains(f.brokers, strings.ToLower(address)) {
		return nil
	}
	return problem.Try(problem.New("%w: the broker %s is not open to clients", ErrOutside, address), "start the server with --allow kafka://%s", address)
}

// Check refuses a path that leads outside the allowed folders, or to anything but a folder, a plain
// file or a free name. The refusal does not tell whether the path exists.
func (f *Fence) Check(path string) error {
	_, err := f.Real(path)
	return err
}

// Real is Check that also returns the path without its links, which is the one to write to.
func (f *Fence) Real(path string) (string, error) {
	if f == nil {
		return path, nil
	}
	real, err := realPath(path)
	if err != nil || f.folderOf(real) == "" || f.wanders(path) {
		return "", outside(path)
	}
	info, _ := os.Stat(real)
	return real, f.checkFile(path, real, info)
}

// Pattern refuses a path or a glob whose search would start outside the allowed folders.
// What it matches must still be checked, since a link may lead out.
func (f *Fence) Pattern(pattern string) error {
	wild := strings.IndexAny(pattern, "*?[")
	if f == nil || wild < 0 {
		return f.Check(pattern)
	}
	if _, err := os.Lstat(pattern); err == nil && f.Check(pattern) == nil {
		return nil // a name that only looks like a glob
	}
	folder, _ := filepath.Split(pattern[:wild])
	if slices.Contains(elements(pattern[len(folder):]), "..") || f.Check(folder+".") != nil {
		return outside(pattern)
	}
	return nil
}

// Open is os.Open within the fence.
func (f *Fence) Open(path string) (*os.File, error) { return f.OpenFile(path, os.O_RDONLY, 0) }

// OpenFile is os.OpenFile within the fence. It holds even if a link is changed meanwhile.
func (f *Fence) OpenFile(path string, flag int, mode fs.FileMode) (*os.File, error) {
	if f == nil {
		return os.OpenFile(path, flag, mode)
	}
	real, err := f.Real(path)
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(f.folderOf(real))
	if err != nil {
		return nil, err
	}
	defer root.Close()
	inside, _ := filepath.Rel(root.Name(), real)
	file, err := root.OpenFile(inside, flag, mode)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil {
		err = f.checkFile(path, real, info)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

// checkFile takes a nil info for a file that does not exist.
func (f *Fence) checkFile(path, real string, info fs.FileInfo) error {
	if info != nil && !info.Mode().IsRegular() && !info.IsDir() {
		return problem.New("%w: %s is not a plain file", ErrOutside, path)
	}
	for _, private := range f.private {
		rest, continues := strings.CutPrefix(real, private)
		other, _ := os.Stat(private)
		if continues && (rest == "" || rest[0] == '-' || rest[0] == '.') || os.SameFile(info, other) {
			return problem.New("%w: %s is one of the server's own files", ErrOutside, path)
		}
	}
	return nil
}

func (f *Fence) folderOf(real string) string {
	for _, folder := range f.allowed {
		if inside, err := filepath.Rel(folder, real); err == nil && filepath.IsLocal(inside) {
			return folder
		}
	}
	return ""
}

// wanders reports whether path climbs out of a folder that is not allowed, which would tell that it exists.
func (f *Fence) wanders(path string) bool {
	parts, named := elements(path), false
	for i, part := range parts {
		if part == ".." && named {
			if real, err := realPath(strings.Join(parts[:i], "/")); err != nil || f.folderOf(real) == "" {
				return true
			}
		}
		named = named || part != ".." && part != "."
	}
	return false
}

func elements(path string) []string { return strings.Split(filepath.ToSlash(path), "/") }

// realPath follows links as the system does, so it must not clean the path first: link/.. is not
// the folder of the link. The end of the path need not exist, but a link must lead somewhere.
func realPath(path string) (string, error) {
	const longest = 4096
	if len(path) > longest {
		return "", fs.ErrInvalid
	}
	if !filepath.IsAbs(path) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		path = here + string(filepath.Separator) + path
	}
	real, err := filepath.EvalSymlinks(path)
	if !errors.Is(err, fs.ErrNotExist) {
		return real, err
	}
	folder, name := filepath.Split(strings.TrimRightFunc(path, func(r rune) bool { return r == '/' || r == filepath.Separator }))
	if name == ".." || name == "" {
		return "", err
	}
	if _, statErr := os.Lstat(folder + name); statErr == nil {
		return "", err
	}
	real, err = realPath(folder)
	return filepath.Join(real, name), err
}

func outside(path string) error {
	return problem.Try(problem.New("%w: %s is outside the folders that are open to clients", ErrOutside, path),
		`use psql's \copy for a file of your own, or start the server with --allow DIR`)
}

// Package source finds files, opens them, and takes off their packing.
package source

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

// Source is the raw bytes of a file or a pipe. A read returns soon after its context ends.
type Source struct {
	ctx     context.Context
	Name    string
	in      io.Reader
	file    *os.File // nil for standard input, which is not ours to close
	regular bool
	Size    int64 // 0 when it is not known
	Offset  int64
	ended   bool
}

// Open opens a file, or stdin if path is empty.
func Open(ctx context.Context, path string, stdin io.Reader) (*Source, error) {
	s := &Source{ctx: ctx, Name: "stdin", in: stdin}
	if path != "" {
		opened, err := openFile(ctx, path)
		if err != nil {
			return nil, err
		}
		s.Name, s.in, s.file = path, opened, opened
	} else if stdin == nil {
		return nil, problem.New("there is no standard input to read")
	}
	switch in := s.in.(type) {
	case *os.File:
		if info, err := in.Stat(); err == nil && info.Mode().IsRegular() {
			s.regular, s.Size = true, info.Size()
		} else {
			s.in = interruptibleFile(ctx, in)
		}
	case *strings.Reader:
		s.Size = int64(in.Len())
	default:
		s.in = &interruptible{ctx: ctx, in: in}
	}
	return s, nil
}

// openFile gives up on a named pipe that has no writer when ctx ends.
func openFile(ctx context.Context, path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, openError(path, err)
	}
	if info.IsDir() {
		return nil, directoryError(path)
	}
	opened := make(chan *os.File)
	go func() {
		var file *os.File
		file, err = os.Open(path)
		select {
		case opened <- file:
		case <-ctx.Done():
			file.Close()
		}
	}()
	select {
	case file := <-opened:
		if err != nil {
			return nil, openError(path, err)
		}
		return file, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *Source) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	if s.ended { // a terminal would wait for more
		return 0, io.EOF
	}
	n, err := s.in.Read(p)
	s.Offset, s.ended = s.Offset+int64(n), err == io.EOF
	return n, err
}

func (s *Source) Close() {
	if s.file != nil {
		s.file.Close()
	}
}

// Explain puts the source's name before an error, other than an interruption.
func (s *Source) Explain(err error) error {
	if cause := s.ctx.Err(); cause != nil && errors.Is(err, cause) {
		return cause
	}
	return text.Within(s.Name, err)
}

// interruptible reads on another goroutine into a buffer of its own, so that a blocked read can be abandoned.
type interruptible struct {
	ctx    context.Context
	in     io.Reader
	buffer []byte
}

func (r *interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	if size := min(len(p), text.SampleSize); len(r.buffer) < size {
		r.buffer = make([]byte, size)
	}
	var n int
	done, buffer := make(chan error, 1), r.buffer[:min(len(p), len(r.buffer))]
	go func() {
		var err error
		n, err = r.in.Read(buffer)
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, buffer[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}

// ReadAt is for zip archives, whose index is at their end.
func (s *Source) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	s.Offset = offset + int64(n)
	return n, err
}

// Resolve returns the files that a path or glob names, in order. A relative
// pattern is tried against the working directory, and then against dir.
func Resolve(pattern, dir string) ([]string, error) {
	if pattern == "" {
		return nil, problem.New("the file name is empty")
	}
	if rest, ok := strings.CutPrefix(pattern, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return resolve(pattern, rest, home)
		}
	}
	if dir == "" || filepath.IsAbs(pattern) {
		return resolve(pattern, pattern, "")
	}
	return resolve(pattern, pattern, "", dir)
}

func resolve(written, pattern string, folders ...string) ([]string, error) {
	isGlob := strings.ContainsAny(pattern, "*?[")
	for _, folder := range folders {
		path, glob := pattern, pattern
		if folder != "" {
			path, glob = filepath.Join(folder, pattern), filepath.Join(globEscaper.Replace(folder), pattern)
		}
		switch info, err := os.Stat(path); {
		case err == nil && info.IsDir():
			return nil, directoryError(path)
		case err == nil:
			return []string{path}, nil
		case errors.Is(err, fs.ErrPermission):
			return nil, openError(path, err)
		case !isGlob:
			continue
		}
		files, _ := filepath.Glob(glob) // a malformed glob is the name of a missing file
		files = slices.DeleteFunc(files, func(file string) bool {
			info, err := os.Stat(file)
			return err == nil && info.IsDir() || isHidden(file) && !isHidden(pattern)
		})
		if len(files) > 0 {
			slices.Sort(files)
			return files, nil
		}
	}
	if strings.Contains(written, "://") {
		return nil, problem.Try(problem.New("%s is a URL, not a file", written), "download it, or pipe it into LOAD STDIN")
	}
	if strings.ContainsAny(written, "*?") {
		return nil, problem.New("no file matches %s", written)
	}
	return nil, missingError(written)
}

var globEscaper = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func directoryError(path string) error {
	return problem.Try(problem.New("%s is a directory, not a file", path), "name its files with a glob, such as '%s'", filepath.Join(path, "*.csv"))
}

// missingError suggests a file of a similar name, but does not list the folder.
func missingError(path string) error {
	err := problem.New("no such file: %s", path)
	folder, name := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(folder))
	var siblings []string
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), name+".") {
			return problem.Try(err, "did you mean %s?", entry.Name())
		}
		siblings = append(siblings, entry.Name())
	}
	if problem.Suggest(err, name, siblings); !strings.HasSuffix(err.Remedy, "?") {
		err.Remedy = ""
	}
	return err
}

func openError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return missingError(path)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return problem.New("cannot read %s: %w", path, err)
}

package input

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// source is the raw bytes of a file or a pipe. A read returns soon after its context ends.
type source struct {
	ctx     context.Context
	name    string
	in      io.Reader
	file    *os.File // nil for standard input, which is not ours to close
	regular bool
	size    int64 // 0 when it is not known
	read    int64
	ended   bool
}

// openSource opens a file, or stdin if path is empty.
func openSource(ctx context.Context, path string, stdin io.Reader) (*source, error) {
	s := &source{ctx: ctx, name: "stdin", in: stdin}
	if path != "" {
		opened, err := openFile(ctx, path)
		if err != nil {
			return nil, err
		}
		s.name, s.in, s.file = path, opened, opened
	} else if stdin == nil {
		return nil, problem.New("there is no standard input to read")
	}
	switch in := s.in.(type) {
	case *os.File:
		if info, err := in.Stat(); err == nil && info.Mode().IsRegular() {
			s.regular, s.size = true, info.Size()
		} else {
			s.in = interruptibleFile(ctx, in)
		}
	case *strings.Reader:
		s.size = int64(in.Len())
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

func (s *source) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	if s.ended { // a terminal would wait for more
		return 0, io.EOF
	}
	n, err := s.in.Read(p)
	s.read, s.ended = s.read+int64(n), err == io.EOF
	return n, err
}

func (s *source) close() {
	if s.file != nil {
		s.file.Close()
	}
}

// explain puts the source's name before an error, other than an interruption.
func (s *source) explain(err error) error {
	if cause := s.ctx.Err(); cause != nil && errors.Is(err, cause) {
		return cause
	}
	return within(s.name, err)
}

// within puts a place before an error, and keeps its remedy.
func within(place string, err error) *problem.Error {
	placed := problem.New("%s: %w", place, err)
	if known, ok := err.(*problem.Error); ok {
		placed.Cause, placed.Remedy = place+": "+known.Cause, known.Remedy
	}
	return placed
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
	if size := min(len(p), sampleSize); len(r.buffer) < size {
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

// Package source finds files, opens them, and takes off their packing.
package source

import (
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"github.com/edgewise/edgewise/internal/base/fence"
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
	if err := fence.Of(ctx).Check(path); err != nil {
		return nil, err
	}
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
		file, err = fence.Of(ctx).Open(path)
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

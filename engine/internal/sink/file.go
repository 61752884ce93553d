package sink

import (
	"bytes"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
)

// file is opened anew for each write, so it may be rotated at any time.
type file struct {
	path    string
	allowed *fence.Fence
}

// appending keeps a watch from taking the line that another is writing to the same file for a torn one.
var appending sync.Mutex

func checkFile(path string, options map[string]any, allowed *fence.Fence) (string, error) {
	if len(options) > 0 {
		return "", problem.New("a watch that writes to a file takes no options")
	}
	if !slices.Contains([]string{".jsonl", ".ndjson", ".log"}, strings.ToLower(filepath.Ext(path))) {
		return "", problem.Try(problem.New("a watch writes JSON lines, and %s is not named for them", filepath.Base(path)), "end the name with .jsonl")
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	f, err := (&file{path, allowed}).open()
	if err != nil {
		return "", err
	}
	return path, f.Close()
}

func (s *file) open() (*os.File, error) {
	if err := s.allowed.Check(s.path); err != nil {
		return nil, err
	}
	if info, err := os.Stat(s.path); err == nil && !info.Mode().IsRegular() {
		return nil, problem.New("cannot write %s: it is not a plain file", s.path)
	}
	f, err := s.allowed.OpenFile(s.path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	return f, s.explain(err)
}

func (s *file) explain(err error) error {
	if err == nil {
		return nil
	}
	return problem.New("cannot write %s: %w", s.path, atomicfile.Cause(err))
}

func (s *file) Write(_ context.Context, lines []byte) error {
	appending.Lock()
	defer appending.Unlock()
	f, err := s.open()
	if err != nil {
		return err
	}
	defer f.Close()
	size, err := f.Seek(0, io.SeekEnd)
	if err == nil {
		err = endLine(f, size, lines)
	}
	if err == nil {
		_, err = f.Write(lines)
	}
	if err == nil {
		err = f.Sync()
	}
	if err == nil && size == 0 {
		err = atomicfile.SyncFolder(s.path)
	}
	return s.explain(err)
}

// endLine completes a last line that a crash cut short, from the lines that are being written again.
// Any other last line is only given its ending.
func endLine(f *os.File, size int64, lines []byte) error {
	const longest = 1 << 20
	var tail []byte
	for _, length := range []int64{1, longest} {
		tail = make([]byte, min(size, length))
		if _, err := f.ReadAt(tail, size-int64(len(tail))); err != nil {
			return err
		}
		if tail = tail[bytes.LastIndexByte(tail, '\n')+1:]; len(tail) == 0 {
			return nil
		}
	}
	ending := []byte("\n")
	for line := range bytes.Lines(lines) {
		if rest, torn := bytes.CutPrefix(line, tail); torn {
			ending = rest
			break
		}
	}
	_, err := f.Write(ending)
	return err
}

func (*file) Close() {}

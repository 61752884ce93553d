package text

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
)

const (
	HeadSize   = 1024
	ChunkSize  = 512 << 10
	SampleSize = 128 << 10
	// MaxLine is the most bytes in a line or a record, and before the first row.
	MaxLine = 64 << 20
)

var (
	ErrNeedMore = errors.New("the sample does not yet show the layout")
	ErrLongLine = problem.Try(problem.New("the line is longer than the limit of %d MiB", MaxLine>>20),
		"look for a quote that is never closed")
)

// Splitter cuts a stream of bytes into chunks of whole rows. Unless it is
// prompt, where it cuts depends on the bytes alone, not on how they arrive.
type Splitter struct {
	In      io.Reader
	Live    bool   // hand over rows as soon as there are any
	Rest    []byte // read but not handed over
	Ended   bool
	Binary  bool
	afterCR bool // what was handed over ended in CR, so a LF now belongs to it
}

// Sample returns more of the file's start each time that it is called.
func (s *Splitter) Sample() (Sample, error) {
	if len(s.Rest) > MaxLine {
		if LastLineEnd(s.Rest) == 0 {
			return Sample{}, ErrLongLine
		}
		return Sample{}, problem.New("there is no row within the limit of %d MiB from the start", MaxLine>>20)
	}
	var err error
	s.Rest, err = s.extend(s.Rest, min(max(SampleSize, 2*len(s.Rest)), MaxLine+1))
	return Sample{Data: s.Rest, Whole: s.Ended}, err
}

// Skip passes over the first n bytes of the sample, and returns them.
func (s *Splitter) Skip(n int) []byte {
	skipped := s.Rest[:n]
	s.Rest, s.afterCR = s.Rest[n:], n > 0 && skipped[n-1] == '\r'
	return skipped
}

// extend reads until the buffer has size bytes, the input ends, or a prompt splitter has a new line.
func (s *Splitter) extend(buffer []byte, size int) ([]byte, error) {
	for len(buffer) < size && !s.Ended {
		if len(buffer) == cap(buffer) {
			room := size - len(buffer)
			if len(buffer) == 0 {
				room = min(room, 4<<10) // many files are tiny
			}
			buffer = slices.Grow(buffer, room)
		}
		n, err := s.In.Read(buffer[len(buffer):min(size, cap(buffer))])
		buffer, s.Ended = buffer[:len(buffer)+n], err == io.EOF
		if err != nil && !s.Ended {
			return buffer, err
		}
		if s.Live && LastLineEnd(buffer[len(buffer)-n:]) > 0 {
			break
		}
	}
	return buffer, nil
}

// Next returns the next chunk, in buffer if that has room, or io.EOF.
func (s *Splitter) Next(buffer []byte, cut func([]byte) int) ([]byte, error) {
	buffer = append(buffer[:0], s.Rest...)
	s.Rest = s.Rest[:0]
	for size, read := ChunkSize, !s.Live; ; read = true {
		if read {
			var err error
			if buffer, err = s.extend(buffer, size); err != nil {
				return buffer[:0], err
			}
		}
		if s.afterCR && len(buffer) > 0 {
			if s.afterCR = false; buffer[0] == '\n' && !s.Binary {
				buffer = slices.Delete(buffer, 0, 1)
			}
		}
		end := len(buffer)
		if !s.Ended {
			end = cut(buffer)
		}
		switch {
		case end > 0:
			s.Rest, s.afterCR = append(s.Rest, buffer[end:]...), bytes.HasSuffix(buffer[:end], []byte("\r"))
			return buffer[:end], nil
		case s.Ended:
			return buffer, io.EOF
		case len(buffer) > MaxLine:
			return nil, ErrLongLine
		case len(buffer) >= size:
			size = min(2*len(buffer), MaxLine+1)
		}
	}
}

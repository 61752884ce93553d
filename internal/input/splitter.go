package input

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
)

const (
	chunkSize  = 768 << 10
	sampleSize = 128 << 10
	// maxLine is the most bytes in a line or a record, and before the first row.
	maxLine = 64 << 20
)

var (
	errNeedMore = errors.New("the sample does not yet show the layout")
	errLongLine = problem.Try(problem.New("the line is longer than the limit of %d MiB", maxLine>>20),
		"look for a quote that is never closed")
)

// splitter cuts a stream of bytes into chunks of whole rows. Unless it is
// prompt, where it cuts depends on the bytes alone, not on how they arrive.
type splitter struct {
	in      io.Reader
	prompt  bool   // hand over rows as soon as there are any
	rest    []byte // read but not handed over
	ended   bool
	afterCR bool // what was handed over ended in CR, so a LF now belongs to it
}

// sample is the start of a file.
type sample struct {
	data    []byte
	whole   bool // there is no more
	name    string
	binary  bool
	charset charset
}

// lines returns the sample without an unfinished last line.
func (s sample) lines() []byte {
	if s.whole {
		return s.data
	}
	return s.data[:lastLineEnd(s.data)]
}

// sample returns more of the file's start each time that it is called.
func (s *splitter) sample() (sample, error) {
	if len(s.rest) > maxLine {
		if lastLineEnd(s.rest) == 0 {
			return sample{}, errLongLine
		}
		return sample{}, problem.New("there is no row within the limit of %d MiB from the start", maxLine>>20)
	}
	var err error
	s.rest, err = s.extend(s.rest, min(max(sampleSize, 2*len(s.rest)), maxLine+1))
	return sample{data: s.rest, whole: s.ended}, err
}

// skip passes over the first n bytes of the sample, and returns them.
func (s *splitter) skip(n int) []byte {
	skipped := s.rest[:n]
	s.rest, s.afterCR = s.rest[n:], n > 0 && skipped[n-1] == '\r'
	return skipped
}

// extend reads until the buffer has size bytes, the input ends, or a prompt splitter has a new line.
func (s *splitter) extend(buffer []byte, size int) ([]byte, error) {
	for len(buffer) < size && !s.ended {
		if len(buffer) == cap(buffer) {
			room := size - len(buffer)
			if len(buffer) == 0 {
				room = min(room, 4<<10) // many files are tiny
			}
			buffer = slices.Grow(buffer, room)
		}
		n, err := s.in.Read(buffer[len(buffer):min(size, cap(buffer))])
		buffer, s.ended = buffer[:len(buffer)+n], err == io.EOF
		if err != nil && !s.ended {
			return buffer, err
		}
		if s.prompt && lastLineEnd(buffer[len(buffer)-n:]) > 0 {
			break
		}
	}
	return buffer, nil
}

// next returns the next chunk, in buffer if that has room, or io.EOF.
func (s *splitter) next(buffer []byte, d decoder) ([]byte, error) {
	buffer = append(buffer[:0], s.rest...)
	s.rest = s.rest[:0]
	_, binary := d.(*zeppelin)
	for size, read := chunkSize, !s.prompt; ; read = true {
		if read {
			var err error
			if buffer, err = s.extend(buffer, size); err != nil {
				return buffer[:0], err
			}
		}
		if s.afterCR && len(buffer) > 0 {
			if s.afterCR = false; buffer[0] == '\n' && !binary {
				buffer = slices.Delete(buffer, 0, 1)
			}
		}
		end := len(buffer)
		if !s.ended {
			end = d.cut(buffer)
		}
		switch {
		case end > 0:
			s.rest, s.afterCR = append(s.rest, buffer[end:]...), bytes.HasSuffix(buffer[:end], []byte("\r"))
			return buffer[:end], nil
		case s.ended:
			return buffer, io.EOF
		case len(buffer) > maxLine:
			return nil, errLongLine
		case len(buffer) >= size:
			size = min(2*len(buffer), maxLine+1)
		}
	}
}

// Package text cuts bytes into lines, fields and numbers.
package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// A line ends in LF, CR LF or a lone CR.

// Words are examined eight bytes at a time, with these masks.
const (
	EachByte = 0x0101010101010101
	HighBits = 0x80 * EachByte
)

func Word(data []byte) uint64 { return binary.LittleEndian.Uint64(data) }

// equalBytes sets the high bit of just those bytes of w that equal b.
func equalBytes(w uint64, b byte) uint64 {
	w ^= uint64(b) * EachByte
	return ^((w&^HighBits + 0x7f*EachByte) | w) & HighBits
}

// FirstMarked is the position of the first byte whose high bit is set, or 8.
func FirstMarked(marks uint64) int { return bits.TrailingZeros64(marks) >> 3 }

func IsLineEnd(b byte) bool { return b == '\n' || b == '\r' }
func IsBlank(b byte) bool   { return b == ' ' || b == '\t' }
func IsDigit(b byte) bool   { return b-'0' < 10 }

// LineEnd returns where the line that holds position at ends, before its terminator.
func LineEnd(data []byte, at int) int {
	for ; at+8 <= len(data); at += 8 {
		if w := Word(data[at:]); equalBytes(w, '\n')|equalBytes(w, '\r') != 0 {
			break
		}
	}
	for at < len(data) && !IsLineEnd(data[at]) {
		at++
	}
	return at
}

// NextLine returns where the line after the one that holds position at starts.
func NextLine(data []byte, at int) int { return pastLineEnd(data, LineEnd(data, at)) }

func pastLineEnd(data []byte, end int) int {
	if end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n' {
		return end + 2
	}
	return min(end+1, len(data))
}

func LineAt(data []byte, at int) []byte { return data[at:LineEnd(data, at)] }

// LastLineEnd returns the length of the whole lines in data.
func LastLineEnd(data []byte) int {
	end := len(data)
	for end >= 8 && equalBytes(Word(data[end-8:]), '\n')|equalBytes(Word(data[end-8:]), '\r') == 0 {
		end -= 8
	}
	for end > 0 && !IsLineEnd(data[end-1]) {
		end--
	}
	return end
}

// EachLine yields where each line starts, and its text.
func EachLine(data []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := 0; at < len(data); {
			end := LineEnd(data, at)
			if !yield(at, data[at:end]) {
				return
			}
			at = pastLineEnd(data, end)
		}
	}
}

// CountLines counts line terminators.
func CountLines(data []byte) int64 {
	lines := bytes.Count(data, []byte{'\n'})
	if bytes.IndexByte(data, '\r') < 0 {
		return int64(lines)
	}
	for ; len(data) > 8; data = data[8:] {
		if lone := equalBytes(Word(data), '\r') &^ equalBytes(Word(data[1:]), '\n'); lone != 0 {
			lines += bits.OnesCount64(lone)
		}
	}
	for i, b := range data {
		if b == '\r' && (i+1 == len(data) || data[i+1] != '\n') {
			lines++
		}
	}
	return int64(lines)
}

// View returns bytes as a string, which must not outlive them.
func View(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

func NextWord(line []byte) (word, rest []byte) {
	start := BlankSeparated.SkipPadding(line, 0)
	end := start
	for end < len(line) && !IsBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}

// HasMagic reports whether head starts with magic, in which ? stands for any byte.
func HasMagic(head []byte, magic string) bool {
	for i := range len(magic) {
		if i == len(head) || magic[i] != '?' && magic[i] != head[i] {
			return false
		}
	}
	return true
}

const (
	HeadSize   = 1024
	ChunkSize  = 768 << 10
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

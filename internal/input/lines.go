package input

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math/bits"
	"unsafe"
)

// A line ends in LF, CR LF or a lone CR.

// Words are examined eight bytes at a time, with these masks.
const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

func word(data []byte) uint64 { return binary.LittleEndian.Uint64(data) }

// equalBytes sets the high bit of just those bytes of w that equal b.
func equalBytes(w uint64, b byte) uint64 {
	w ^= uint64(b) * eachByte
	return ^((w&^highBits + 0x7f*eachByte) | w) & highBits
}

// firstMarked is the position of the first byte whose high bit is set, or 8.
func firstMarked(marks uint64) int { return bits.TrailingZeros64(marks) >> 3 }

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }
func isBlank(b byte) bool   { return b == ' ' || b == '\t' }
func isDigit(b byte) bool   { return b-'0' < 10 }

// lineEnd returns where the line that holds position at ends, before its terminator.
func lineEnd(data []byte, at int) int {
	for ; at+8 <= len(data); at += 8 {
		if w := word(data[at:]); equalBytes(w, '\n')|equalBytes(w, '\r') != 0 {
			break
		}
	}
	for at < len(data) && !isLineEnd(data[at]) {
		at++
	}
	return at
}

// nextLine returns where the line after the one that holds position at starts.
func nextLine(data []byte, at int) int { return pastLineEnd(data, lineEnd(data, at)) }

func pastLineEnd(data []byte, end int) int {
	if end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n' {
		return end + 2
	}
	return min(end+1, len(data))
}

func lineAt(data []byte, at int) []byte { return data[at:lineEnd(data, at)] }

// lastLineEnd returns the length of the whole lines in data.
func lastLineEnd(data []byte) int {
	end := len(data)
	for end >= 8 && equalBytes(word(data[end-8:]), '\n')|equalBytes(word(data[end-8:]), '\r') == 0 {
		end -= 8
	}
	for end > 0 && !isLineEnd(data[end-1]) {
		end--
	}
	return end
}

// eachLine yields where each line starts, and its text.
func eachLine(data []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := 0; at < len(data); {
			end := lineEnd(data, at)
			if !yield(at, data[at:end]) {
				return
			}
			at = pastLineEnd(data, end)
		}
	}
}

// countLines counts line terminators.
func countLines(data []byte) int64 {
	lines := bytes.Count(data, []byte{'\n'})
	if bytes.IndexByte(data, '\r') < 0 {
		return int64(lines)
	}
	for ; len(data) > 8; data = data[8:] {
		if lone := equalBytes(word(data), '\r') &^ equalBytes(word(data[1:]), '\n'); lone != 0 {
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

// byLines is the part of a decoder that is common to formats with a row to a line.
type byLines struct{}

func (byLines) cut(data []byte) int     { return lastLineEnd(data) }
func (byLines) count(data []byte) int64 { return countLines(data) }

// view returns bytes as a string, which must not outlive them.
func view(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

// Package text cuts bytes into lines, fields and numbers.
package text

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

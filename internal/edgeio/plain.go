package edgeio

import (
	"math/bits"

	"github.com/edgewise/edgewise/internal/names"
)

// The fast paths read rows that are just two names and one delimiter. They
// stop at any other row, and leave it to the general path.

// lookahead is how many bytes must remain for a fast path to read a row without checking bounds.
const lookahead = 64

// decodePlain returns where it stopped.
func (t *table) decodePlain(c *chunk, at int) int {
	delimiter, other := t.delimiter[0], t.delimiter[0]
	if t.delimiter == blanks {
		other = '\t'
	}
	first, count := uint32(0), uint32(names.MaxNumber+1)
	if t.numbers.bounded {
		first, count = uint32(t.numbers.first), uint32(t.numbers.count[0])
	}
	for {
		src, dst := c.room()
		rows, next := numberPairs(src, dst, c.data, at, delimiter, other, first, count)
		if rows < len(src) && !t.numbers.only && !t.wholeIDs {
			var more int
			more, next = t.namePairs(&c.finder, src[rows:], dst[rows:], c.data, next, other)
			rows += more
		}
		c.added(rows)
		if at = next; rows < len(src) || rows == 0 {
			return at
		}
	}
}

// numberPairs reads numbers of up to eight digits, of which there are count from first on.
func numberPairs(src, dst []uint32, data []byte, at int, delimiter, other byte, first, count uint32) (rows, next int) {
	dst = dst[:len(src)]
	for ; rows < len(src) && at+lookahead <= len(data); rows++ {
		line := (*[lookahead]byte)(data[at:])
		u := word(line[:]) ^ '0'*eachByte
		uLength := digitRun(u)
		v := word(line[uLength+1:]) ^ '0'*eachByte
		vLength := digitRun(v)
		end := uLength + 1 + vLength
		if line[end] == '\r' {
			end++
		}
		if line[end] != '\n' || line[uLength] != delimiter && line[uLength] != other || !isShortest(u, uLength) || !isShortest(v, vLength) {
			break
		}
		m, n := digitsValue(u, uLength), digitsValue(v, vLength)
		if m-first >= count || n-first >= count {
			break
		}
		src[rows], dst[rows] = names.Number(m), names.Number(n)
		at += int(end) + 1
	}
	return rows, at
}

// digitRun counts the digits that start a word whose bytes have been xored with '0'.
func digitRun(w uint64) uint {
	return uint(bits.TrailingZeros64(((w+0x76*eachByte)|w)&highBits)) >> 3
}

// isShortest reports whether there are digits, without a needless zero before them.
func isShortest(w uint64, length uint) bool { return byte(w)-1 < 9 || length == 1 }

// digitsValue adds up from one to eight digits: in pairs, then in fours, then all.
func digitsValue(w uint64, length uint) uint32 {
	w <<= (64 - 8*length) & 63
	w = w * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	w = w * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return uint32(w * (10000<<32 + 1) >> 32)
}

// namePairs reads names of printable ASCII that start with no sign, quote or comment mark.
func (t *table) namePairs(f *names.Finder, src, dst []uint32, data []byte, at int, other byte) (rows, next int) {
	delimiter, headerLength := t.delimiter[0], -1
	if t.header != nil {
		headerLength = len(t.header[0])
	}
	delimiters := uint64(delimiter) * eachByte
	dst = dst[:len(src)]
	for ; rows < len(src); rows++ {
		middle := printableRun(data, at, delimiters)
		end := printableRun(data, middle+1, delimiters)
		if end+lookahead > len(data) || end-at > names.MaxLength || middle == at || end == middle+1 {
			break
		}
		last := end
		if data[last] == '\r' {
			last++
		}
		if data[last] != '\n' || data[middle] != delimiter && data[middle] != other || data[at] < '0' || data[at] == '`' || data[middle+1] < '0' ||
			middle-at == headerLength && string(data[at:middle]) == t.header[0] {
			break
		}
		src[rows], dst[rows] = plainCode(f, data[at:], middle-at), plainCode(f, data[middle+1:], end-middle-1)
		at = last + 1
	}
	return rows, at
}

// printableRun returns the place of the first blank, control code, delimiter or byte beyond ASCII.
func printableRun(data []byte, at int, delimiters uint64) int {
	for ; at+8 <= len(data); at += 8 {
		w := word(data[at:])
		if marks := (w | (w - '!'*eachByte) | ((w ^ delimiters) - eachByte)) & highBits; marks != 0 {
			return at + firstMarked(marks)
		}
	}
	return at
}

func plainCode(f *names.Finder, data []byte, length int) uint32 {
	if length > names.MaxShort || data[0] <= '9' {
		return f.Code(data[:length])
	}
	mask := &shortMasks[length]
	return f.Short(word(data)&mask[0], uint32(word(data[8:])&mask[1]))
}

// shortMasks keeps, by length, the bytes of a name in two words.
var shortMasks = func() (masks [names.MaxShort + 1][2]uint64) {
	for length := range masks {
		masks[length] = [2]uint64{1<<(8*length) - 1, 1<<(8*max(length-8, 0)) - 1}
	}
	return masks
}()

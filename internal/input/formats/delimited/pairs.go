package delimited

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// markStops sets the bit of each blank, control code, delimiter and byte beyond ASCII, from a position on.
func markStops(stops, data []byte, from int, delimiter byte) []byte {
	stops = slices.Grow(stops[:0], len(data)/8)[:len(data)/8]
	delimiters := uint64(delimiter) * text.EachByte
	for i := from/8 + vectorStops(stops[from/8:], data[from&^7:], delimiter); i < len(stops); i++ {
		w := text.Word(data[8*i : 8*i+8])
		low := w &^ text.HighBits
		printable := (low + (0x80-'!')*text.EachByte) & ((low ^ delimiters) + 0x7f*text.EachByte) &^ w
		stops[i] = byte(^printable & text.HighBits * 0x0002040810204081 >> 56)
	}
	return stops
}

// ends returns the places of the first two stops from a position on, relative to it.
// Where the window has no more, it makes them up, and the bytes there show that they are none.
func (p *plainRows) ends(at uint) (middle, end uint) {
	marks := text.Word(p.stops[at/8:at/8+8])>>(at%8) | 3<<(window-10)
	return uint(bits.TrailingZeros64(marks)), uint(bits.TrailingZeros64(marks & (marks - 1)))
}

// numberPairs reads numbers of up to eight digits.
func (p *plainRows) numberPairs(src, dst []uint32, start int) (rows, next int) {
	dst = dst[:len(src)]
	at := uint(start)
	for ; rows < len(src) && at+2*window <= uint(len(p.data)); rows++ {
		line := (*[2 * window]byte)(p.data[at : at+2*window])
		middle, end := p.ends(at)
		length := end - middle - 1
		if line[end] != '\n' {
			if line[end] != '\r' || line[end+1] != '\n' {
				break
			}
			end++
		}
		if (middle-1)|(length-1) >= 8 || line[middle] != p.delimiter && line[middle] != p.other {
			break
		}
		u, v := text.Word(line[:])^'0'*text.EachByte, text.Word(line[middle+1:])^'0'*text.EachByte
		if byte(u) == 0 && middle > 1 || byte(v) == 0 && length > 1 { // 007 is not the number 7
			break
		}
		u, v = u<<(-8*int(middle)&63), v<<(-8*int(length)&63)
		m, n := digitsValue(u), digitsValue(v)
		if ((u+0x76*text.EachByte)|(v+0x76*text.EachByte))&text.HighBits != 0 || m-p.first >= p.count || n-p.first >= p.count {
			break
		}
		src[rows], dst[rows] = names.Number(m), names.Number(n)
		at += end + 1
	}
	return rows, int(at)
}

// digitsValue adds up eight digits: in pairs, then in fours, then all.
func digitsValue(w uint64) uint32 {
	w = w * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	w = w * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return uint32(w * (10000<<32 + 1) >> 32)
}

package delimited

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// The fast paths read rows that are just two names and one delimiter. They
// stop at any other row, and leave it to the general path.
//
// A first pass marks, in one bit to a byte, where a name cannot go on. Finding
// where a row ends then takes one load, so the work on successive rows overlaps.

// window is how many bytes' marks one load gives. Twice as many must remain for a row to be read.
const window = 64

// plainRows is a chunk as the fast paths see it.
type plainRows struct {
	data, stops      []byte
	delimiter, other byte   // either may part the names
	first, count     uint32 // the numbers that name a vertex
	header           string // a row that starts with it is left to the general path
}

// markStops sets the bit of each blank, control code, delimiter and byte beyond ASCII.
func markStops(stops, data []byte, delimiter byte) []byte {
	stops = slices.Grow(stops[:0], len(data)/8)[:len(data)/8]
	delimiters := uint64(delimiter) * text.EachByte
	for i := range stops {
		w := text.Word(data[8*i : 8*i+8])
		low := w &^ text.HighBits
		printable := (low + (0x80-'!')*text.EachByte) & ((low ^ delimiters) + 0x7f*text.EachByte) &^ w
		stops[i] = byte(^printable & text.HighBits * 0x0002040810204081 >> 56)
	}
	return stops
}

func (t *Table) plainRowsOf(c *updates.Chunk) *plainRows {
	c.Stops = markStops(c.Stops, c.Data, t.Delimiter[0])
	p := &plainRows{data: c.Data, stops: c.Stops, delimiter: t.Delimiter[0], other: t.Delimiter[0], count: names.MaxNumber + 1}
	if t.Delimiter == text.Blanks {
		p.other = '\t'
	}
	if t.Numbers.Bounded {
		p.first, p.count = uint32(t.Numbers.First), uint32(t.Numbers.Count[0])
	}
	p.header = text.Row{Fields: t.header}.Field(0)
	return p
}

// decodePlain returns where it stopped.
func (t *Table) decodePlain(c *updates.Chunk, p *plainRows, at int) int {
	for {
		src, dst := c.Reserve()
		rows, next := p.numberPairs(src, dst, at)
		if rows < len(src) && !t.Numbers.Only && !t.WholeIDs {
			var more int
			more, next = p.namePairs(&c.Finder, src[rows:], dst[rows:], next)
			rows += more
		}
		c.Added(rows)
		if at = next; rows < len(src) || rows == 0 {
			return at
		}
	}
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

// namePairs reads names of printable ASCII that start with no sign, quote or comment mark.
func (p *plainRows) namePairs(f *names.Finder, src, dst []uint32, start int) (rows, next int) {
	dst = dst[:len(src)]
	at := uint(start)
	for ; rows < len(src) && at+2*window <= uint(len(p.data)); rows++ {
		line := (*[2 * window]byte)(p.data[at : at+2*window])
		middle, end := p.ends(at)
		if end >= window-10 { // two names that are too long to share a load
			end, _ = p.ends(at + middle + 1)
			end += middle + 1
		}
		length := end - middle - 1
		if line[end] != '\n' {
			if line[end] != '\r' || line[end+1] != '\n' {
				break
			}
			end++
		}
		u, v := line[0], line[middle+1]
		if line[middle] != p.delimiter && line[middle] != p.other || middle == 0 || length == 0 || u < '0' || v < '0' || u == '`' ||
			u == '\\' || v == '\\' ||
			string(line[:middle]) == p.header {
			break
		}
		if middle <= names.MaxShort && length <= names.MaxShort && u > '9' && v > '9' {
			src[rows] = f.Short(text.Word(line[:])&lowMasks[middle], uint32(text.Word(line[8:]))&highMasks[middle])
			dst[rows] = f.Short(text.Word(line[middle+1:])&lowMasks[length], uint32(text.Word(line[middle+9:]))&highMasks[length])
		} else {
			src[rows], dst[rows] = f.Code(line[:middle]), f.Code(line[middle+1:middle+1+length])
		}
		at += end + 1
	}
	return rows, int(at)
}

// These keep, by length, the bytes of a short name in its two words.
var lowMasks, highMasks = func() (low [names.MaxShort + 1]uint64, high [names.MaxShort + 1]uint32) {
	for length := range low {
		low[length], high[length] = 1<<(8*length)-1, 1<<(8*max(length-8, 0))-1
	}
	return low, high
}()

// ChoosePath turns the fast path on if it can read most rows, and would read them as the general path does.
func (t *Table) ChoosePath(body []text.Row) {
	t.MostlyPlain = t.Plain() && t.Column[role.Src] == 0 && t.Column[role.Dst] == 1 && t.Column[role.Op] < 0 && !t.Tagged && !t.Tuples && !t.Numbers.TwoSided &&
		len(t.Delimiter) == 1 && t.Delimiter[0] < 0x80 && (t.header == nil || !text.IsNumber(t.header[0])) &&
		text.Most(body, func(row text.Row) bool { return row.Parts == 2 })
}

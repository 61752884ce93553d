package delimited

import (
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// The fast paths read rows of printable ASCII with single delimiters and no quotes. They
// stop at any other row, and leave it to the general path.
//
// A first pass marks, in one bit to a byte, where a field cannot go on. Finding
// where a field ends then takes one load, so the work on successive fields overlaps.

// window is how many bytes' marks one load gives. Twice as many must remain for a row to be read.
const window = 64

// paths says which fast paths a table's rows are offered to.
type paths struct{ pairs, names, fields bool }

// ChoosePath turns on each fast path that can read most rows, and would read them as the general path does.
func (t *Table) ChoosePath(body []text.Row) {
	if !t.PlainInRange() || t.Tuples || t.Column[role.Op] >= 0 || t.Numbers.TwoSided || len(t.Delimiter) != 1 || t.Delimiter[0] >= 0x80 {
		return
	}
	t.paths.pairs = t.Plain() && t.Column[role.Src] == 0 && t.Column[role.Dst] == 1 && (t.header == nil || !text.IsNumber(t.header[0])) &&
		!text.IsDigit(t.Delimiter[0]) && text.Most(body, func(row text.Row) bool { return row.Parts == 2 && text.IsNumber(row.Field(0)) })
	t.paths.fields = !t.Numbers.Only && !t.WholeIDs && min(t.Column[role.Src], t.Column[role.Dst]) >= 0 &&
		text.Most(body, func(row text.Row) bool { return t.Column[role.Time] < 0 || len(row.Fields) <= t.Column[role.Time] })
	columns := max(2, t.Column[role.Weight]+1)
	t.paths.names = t.paths.fields && !t.paths.pairs && t.Column[role.Src] == 0 && t.Column[role.Dst] == 1 && t.Column[role.Time] < 0 &&
		columns <= 3 && (t.width == 0 || t.width >= columns) && text.Most(body, func(row text.Row) bool { return row.Parts <= columns })
}

// plainRows is a chunk as the fast paths see it.
type plainRows struct {
	data, stops      []byte
	delimiter, other byte   // either may part the fields
	first, count     uint32 // the numbers that name a vertex
	marked           bool
	unfiltered       bool // no condition on the weight can leave a row out
}

func (t *Table) plainRowsOf(c *updates.Chunk) *plainRows {
	if t.paths == (paths{}) || t.Tagged || c.Tracing {
		return nil
	}
	p := &plainRows{data: c.Data, delimiter: t.Delimiter[0], other: t.Delimiter[0], count: names.MaxNumber + 1, unfiltered: t.Plain()}
	if t.Delimiter == text.Blanks {
		p.other = '\t'
	}
	if t.Numbers.Bounded {
		p.first, p.count = uint32(t.Numbers.First), uint32(t.Numbers.Count[0])
	}
	return p
}

// mark finds the stops from a position on, unless that is done.
func (p *plainRows) mark(c *updates.Chunk, from int) {
	if !p.marked {
		c.Stops = markStops(c.Stops, p.data, from, p.delimiter)
		p.stops, p.marked = c.Stops, true
	}
}

// decodePlain returns where it stopped, which is never as far as the end.
func (t *Table) decodePlain(c *updates.Chunk, p *plainRows, at int) int {
	for t.paths.pairs {
		src, dst := c.Reserve()
		rows, next := p.vectorPairs(src, dst, at)
		if rows == 0 {
			p.mark(c, at)
			rows, next = p.numberPairs(src, dst, at)
		}
		if rows == 0 {
			break
		}
		c.At, at = at, next
		c.Added(rows)
	}
	if !t.paths.fields {
		return at
	}
	p.mark(c, at)
	for {
		if t.paths.names {
			at = t.namePairs(c, p, at)
		}
		next := t.plainRow(c, p, at)
		if next == 0 {
			return at
		}
		// The path for numbers is tried again now and then.
		if at = next; t.paths.pairs && len(c.Src)%16 == 0 {
			return at
		}
	}
}

// stop returns the first stop from a position on, or 0 if the end is near.
func (p *plainRows) stop(at uint) uint {
	for ; at+2*window <= uint(len(p.data)); at += window - 8 {
		if marks := text.Word(p.stops[at/8:at/8+8]) >> (at % 8); marks != 0 {
			return at + uint(bits.TrailingZeros64(marks))
		}
	}
	return 0
}

// startsName holds the bytes that are no sign, quote, escape or comment mark.
var startsName = func() (starts [256]bool) {
	for b := '0'; b < 0x80; b++ {
		starts[b] = b != '`' && b != '\\' && b != '{'
	}
	return starts
}()

// plainRow reads names and a weight from any columns. It returns where the next row starts, or 0 if it cannot.
func (t *Table) plainRow(c *updates.Chunk, p *plainRows, start int) (next int) {
	data, at, op := p.data, uint(start), update.Insert
	if first := data[at]; !startsName[first] {
		if !t.signs || first != '+' && first != '-' || t.header != nil && t.Delimiter != text.Blanks || start+2 >= len(data) ||
			data[at+1] != p.delimiter || !startsName[data[at+2]] {
			return 0
		}
		if at += 2; first == '-' {
			op = update.Delete
		}
	}
	var src, dst, amount []byte
	column := 0
	for ended := false; !ended; column++ {
		end := p.stop(at)
		if end <= at || data[at] == '"' || data[at] == '{' {
			return 0
		}
		field := data[at:end]
		switch at = end + 1; data[end] {
		case p.delimiter, p.other:
		case '\r':
			if data[at] == '\n' {
				at++
			}
			fallthrough
		case '\n':
			ended = true
		default:
			return 0
		}
		if column == 0 && t.header != nil && string(field) == t.header[0] || column == t.Column[role.Time] {
			return 0
		}
		if column == t.Column[role.Src] {
			src = field
		}
		if column == t.Column[role.Dst] {
			dst = field
		}
		if column == t.Column[role.Weight] {
			amount = field
		}
	}
	if src == nil || dst == nil || !startsName[src[0]] || !startsName[dst[0]] || t.width > 0 && column > t.width || at-uint(start) > names.MaxLength {
		return 0
	}
	if !t.addPlain(c, p, start, src, dst, amount, op) {
		return 0
	}
	return int(at)
}

// namePairs is plainRow for a run of the usual rows: two short names, and then a weight or nothing.
func (t *Table) namePairs(c *updates.Chunk, p *plainRows, start int) (next int) {
	heading, weighted := "", t.Column[role.Weight] >= 0
	if t.header != nil {
		heading = t.header[0]
	}
	for ; start+4*window <= len(p.data); start = next {
		at, line := uint(start), (*[4 * window]byte)(p.data[start:])
		first := p.length(at)
		second := first + 1 + p.length(at+first+1)
		src, dst, amount, end := line[:first], line[first+1:second], []byte(nil), second
		if weighted && p.parts(line[second]) {
			end += 1 + p.length(at+second+1)
			amount = line[second+1 : end]
		}
		if line[end] == '\r' && line[end+1] == '\n' {
			end++
		}
		if next = start + int(end) + 1; line[end] != '\n' || !p.parts(line[first]) || len(src) == 0 || len(dst) == 0 ||
			!startsName[src[0]] || !startsName[dst[0]] || string(src) == heading || !t.addPlain(c, p, start, src, dst, amount, update.Insert) {
			break
		}
	}
	return start
}

// length is that of the field at a position. Past a window it makes a stop up, and the byte there shows that it is none.
func (p *plainRows) length(at uint) uint {
	return uint(bits.TrailingZeros64(text.Word(p.stops[at/8:at/8+8])>>(at%8) | 1<<(window-8)))
}

func (p *plainRows) parts(b byte) bool { return b == p.delimiter || b == p.other }

// addPlain takes the row at start, unless it is for the general path. A nil amount means that it has none.
func (t *Table) addPlain(c *updates.Chunk, p *plainRows, start int, src, dst, amount []byte, op update.Op) bool {
	weight, kind := math.NaN(), updates.WithoutWeight
	if amount != nil {
		var err error
		if weight, err = text.ParseWeight(amount, t.Decimal); err != nil {
			return false
		}
		if kind = updates.WithWeight; (weight < t.Lightest || weight > t.Heaviest) && !p.unfiltered {
			c.Records, c.Filtered = c.Records+1, c.Filtered+1
			return true
		}
	} else if !p.unfiltered {
		return false
	}
	if c.At = start; op == update.Insert {
		c.Note(kind)
	}
	c.Records++
	c.Add(c.Finder.Code(src), c.Finder.Code(dst), op, weight, update.NoTime)
	return true
}

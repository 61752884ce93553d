package updates

import (
	"cmp"
	"strconv"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Layout is what the start of a file says about the rest.
type Layout struct {
	Format  string
	Details []string
	Columns string

	Decoder   decoder
	Start     int          // where the first row is
	Prepare   func(*Chunk) // if set, called on each chunk in file order
	Check     func(Totals) (warning string, err error)
	Vertices  Numbering
	MayMirror bool // the format leaves it open whether edges are listed in both directions
	columns.Guesses
}

const EmptyFormat = "no rows"

// decoder reads one format. Its methods may be called from several goroutines at once.
type decoder interface {
	// Cut returns the length of the whole rows that data starts with.
	Cut(data []byte) int
	// Count returns the number of lines, or binary records, in data.
	Count(data []byte) int64
	Decode(c *Chunk)
}

// ByLines is the part of a decoder that is common to formats with a row to a line.
type ByLines struct{}

func (ByLines) Cut(data []byte) int     { return text.LastLineEnd(data) }
func (ByLines) Count(data []byte) int64 { return text.CountLines(data) }

// Totals are held against a header's word at the end of the file.
type Totals struct {
	Records int64 // rows of the kind that a header counts, good or bad
	Skipped int64
	Extra   int64 // METIS: edges; zeppelin: breakpoints
	Loops   int64 // METIS
	Sum     uint64
	Last    byte // JSON: the last one that is not blank
}

func (t *Totals) Add(next Totals) {
	t.Records, t.Skipped, t.Extra = t.Records+next.Records, t.Skipped+next.Skipped, t.Extra+next.Extra
	t.Loops, t.Sum, t.Last = t.Loops+next.Loops, t.Sum+next.Sum, cmp.Or(next.Last, t.Last)
}

// Oddity is something about a row that is allowed, but that the user should hear of.
type Oddity uint8

const (
	GuessedEncoding Oddity = iota
	RowLikeComment
	RepeatedHeader
	WithoutWeight
	WithWeight
	Oddities
)

func CountError(declared, found int64, noun string) error {
	if found < declared {
		return problem.Try(problem.New("the file is shorter than its header says: it has %s of %s", value.Count(found), value.Counted(declared, noun)),
			"it may be truncated, so download or copy it again")
	}
	if found > declared {
		return problem.New("the file is longer than its header says: it has %s, not %s", value.Counted(found, noun), value.Count(declared))
	}
	return nil
}

// ExpectRows makes a layout check its number of rows. A lenient one only warns of more.
func (l *Layout) ExpectRows(declared int64, noun string, lenient bool) {
	l.Check = func(t Totals) (warning string, err error) {
		if err = CountError(declared, t.Records, noun); lenient && t.Records > declared {
			return err.Error(), nil
		}
		return "", err
	}
}

// A header may declare freeVertices, and verticesToARow more for each row that the file must then have.
const (
	freeVertices   = 1 << 24
	VerticesToARow = 16
)

// Numbering describes the vertices of a format that numbers them.
type Numbering struct {
	Only     bool // every name is a number
	Bounded  bool // and is one of those declared
	TwoSided bool // src and dst are numbered apart, and are named L1, R1 and so on
	First    int64
	Count    [2]int64 // declared, by side; the second only if twoSided
}

func (n *Numbering) AppendName(name []byte, side int, number int64) []byte {
	if n.TwoSided {
		name = append(name, "LR"[side])
	}
	return strconv.AppendInt(name, number, 10)
}

func (n *Numbering) Code(c *Chunk, field []byte, side int) (uint32, error) {
	number, ok := text.WholeNumber(field)
	if !ok {
		return 0, problem.New("%q is not the number of a vertex", text.Shown(text.View(field)))
	}
	if !n.TwoSided {
		side = 0
	}
	if n.Bounded && uint64(number-n.First) >= uint64(n.Count[side]) {
		return 0, n.Outside(number, side)
	}
	if !n.TwoSided && number <= names.MaxNumber {
		return names.Number(uint32(number)), nil
	}
	from := len(c.Scratch)
	c.Scratch = n.AppendName(c.Scratch, side, number)
	return c.Finder.Code(c.Scratch[from:]), nil
}

func (n *Numbering) Outside(number int64, side int) error {
	return problem.New("the header declares %s, numbered from %d, and %d is not one of them", value.Counted(n.Count[side], "vertex"), n.First, number)
}

// Within refuses counts that would fill memory on a header's word alone.
func (n *Numbering) Within(rows int64) error {
	declared := n.Count[0] + n.Count[1]
	if declared > names.MaxNumber {
		return problem.New("the header declares %s vertices, and the limit is %s", value.Count(declared), value.Count(names.MaxNumber))
	}
	if limit := freeVertices + VerticesToARow*min(rows, declared); declared > limit {
		return problem.New("the header declares %s vertices, and the limit for a file of %s is %s",
			value.Count(declared), value.Counted(rows, "row"), value.Count(limit))
	}
	return nil
}

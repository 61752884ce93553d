package updates

import (
	"cmp"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Layout is what the start of a file says about the rest.
type Layout struct {
	Format   string
	Details  []string
	Columns  string
	Headings []string     // of the columns; nil if they have only positions
	Types    []value.Type // of the columns; nil for text

	Decoder    Decoder
	Start      int          // where the first row is
	Prepare    func(*Chunk) // if set, called on each chunk in file order
	Check      func(Totals) (warning string, err error)
	Vertices   Numbering
	MayMirror  bool // the format leaves it open whether edges are listed in both directions
	LateRoles  bool // a role that the first rows lack may turn up in later ones
	NumericIDs bool // the first rows name their vertices by whole numbers
	Divisible  bool // any line may be the first or the last of a part of the file
	Divided    bool // Fill gives only the part that was asked for

	// Fill, if set, takes the place of the splitter. It puts the next rows in a chunk, or returns io.EOF.
	Fill func(c *Chunk) error
	// Locate, if set, says where the row at a position of a chunk is in the file, and spells it.
	Locate func(c *Chunk, at int, before int64) (place, row string)
	Share  func() float64 // if set, how much of the file Fill has given, from 0 to 1
	Close  func()         // if set, it releases what Fill uses
	columns.Guesses
}

const EmptyFormat = "no rows"

// Decoder reads one format. Its methods may be called from several goroutines at once.
type Decoder interface {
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
	Extra   int64 // METIS: edges; zeppelin: breakpoints; KONECT: further copies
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
	UntestedDeletion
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
// other, if given, is another way of counting that the header may have used.
func (l *Layout) ExpectRows(declared int64, noun string, lenient bool, other func(Totals) int64) {
	l.Check = func(t Totals) (warning string, err error) {
		if t.Records != declared && other != nil && other(t) == declared {
			return "", nil
		}
		if err = CountError(declared, t.Records, noun); lenient && t.Records > declared {
			return err.Error(), nil
		}
		return "", err
	}
}

package text

import (
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// Sample is the start of a file.
type Sample struct {
	// Rest returns the file from where its layout says that the rows start, for a format that the splitter cannot cut.
	Rest    func() io.Reader
	Sheet   bool // it is a sheet of a workbook, as CSV
	Data    []byte
	Whole   bool // there is no more
	Name    string
	Binary  bool
	Charset Charset
}

// Lines returns the sample without an unfinished last line.
func (s Sample) Lines() []byte {
	if s.Whole {
		return s.Data
	}
	return s.Data[:LastLineEnd(s.Data)]
}

// FirstLine returns the first line that is neither blank nor a comment, or at = -1 in a file that has none.
func FirstLine(s Sample, isComment func(data []byte, at int) bool) (at int, line []byte, err error) {
	lines := s.Lines()
	for at, line := range EachLine(lines) {
		if !isComment(lines, at) && len(bytes.TrimSpace(line)) > 0 {
			return at, line, nil
		}
	}
	if !s.Whole {
		return -1, nil, ErrNeedMore
	}
	return -1, nil, nil
}

// SampleRows is the most rows from which a layout is guessed.
const SampleRows = 2000

// Row is a row of the sample that is not empty.
type Row struct {
	Fields     []string // without the empty ones at the end
	Parts      int      // with them
	At, Next   int
	AfterBlank bool
}

func (r Row) Field(i int) string {
	if i < 0 || i >= len(r.Fields) {
		return ""
	}
	return r.Fields[i]
}

// Rows splits up to limit rows of a sample, from a position on. It leaves out rows that cannot be split.
func (s Syntax) Rows(data []byte, at, limit int) (rows []Row) {
	var c Buffer
	for afterBlank, cells := false, 0; at < len(data) && len(rows) < limit && cells < MaxFields; {
		if IsLineEnd(data[at]) {
			at, afterBlank = at+1, true
			continue
		}
		if s.IsComment(data, at) {
			at = NextLine(data, at)
			continue
		}
		next, err := s.Split(&c, data, at)
		if err != nil {
			at, limit = next, limit-1
			continue
		}
		row := Row{Parts: len(c.Fields), At: at, Next: next, AfterBlank: afterBlank}
		for _, field := range c.Fields {
			if !utf8.Valid(field) {
				field, _ = AppendWindows1252(nil, field)
			}
			row.Fields = append(row.Fields, string(field))
		}
		for len(row.Fields) > 0 && row.Fields[len(row.Fields)-1] == "" {
			row.Fields = row.Fields[:len(row.Fields)-1]
		}
		if afterBlank = len(row.Fields) == 0; !afterBlank {
			rows, cells = append(rows, row), cells+len(row.Fields)
		}
		at = next
	}
	return rows
}

func (s Syntax) HasBadRow(data []byte) bool {
	var c Buffer
	for at, line := range EachLine(data) {
		if len(line) == 0 || s.IsComment(data, at) {
			continue
		}
		if _, err := s.Split(&c, data, at); err != nil {
			return true
		}
	}
	return false
}

// ColumnOf returns the cells of a column that are not empty.
func ColumnOf(rows []Row, i int) (cells []string) {
	for _, row := range rows {
		if cell := row.Field(i); cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// UsualWidth is the most common number of fields, and how many rows have it.
func UsualWidth(rows []Row) (width, count int) {
	counts := map[int]int{}
	for _, row := range rows {
		n := len(row.Fields)
		if counts[n]++; counts[n] > count {
			width, count = n, counts[n]
		}
	}
	return width, count
}

// All is false for no items, which are no evidence.
func All[T any](items []T, holds func(T) bool) bool {
	return len(items) > 0 && !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// Most reports whether something holds for more than half of the items.
func Most[T any](items []T, holds func(T) bool) bool { return 2*CountOf(items, holds) > len(items) }

func CountOf[T any](items []T, holds func(T) bool) (n int) {
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

// BadRow is an error at some byte of a chunk or a sample.
type BadRow struct {
	At    int
	Err   error
	Fatal bool // it cannot be skipped
}

func (b *BadRow) Error() string { return b.Err.Error() }

func (b *BadRow) In(name string, line int64, text []byte) *problem.Error {
	return b.Of(name+":"+strconv.FormatInt(line, 10), View(text))
}

func (b *BadRow) Of(place, text string) *problem.Error {
	err := Within(place, b.Err)
	err.Cause += " (row: " + Shown(text) + ")"
	return err
}

// Within puts a place before an error, and keeps its remedy.
func Within(place string, err error) *problem.Error {
	placed := problem.New("%s: %w", place, err)
	if known, ok := err.(*problem.Error); ok {
		placed.Cause, placed.Remedy = place+": "+known.Cause, known.Remedy
	}
	return placed
}

const ExportAsCSV = "export its edges as CSV"

func Unsupported(kind, remedy string) error {
	return problem.Try(problem.New("this is %s, which is not a format that can be read", kind), "%s", remedy)
}

// Shown makes text from a file fit for a message.
func Shown(text string) string { return problem.Excerpt(text, 120) }

func Listed(items []string) string { return Shown(strings.Join(items, ", ")) }

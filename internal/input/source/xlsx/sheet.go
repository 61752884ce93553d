package xlsx

import (
	"bytes"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// The size of Excel's grid.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// Sheet reads as CSV, with a line for each row of the grid.
type Sheet struct {
	Name   string
	Others []string // the visible sheets that hold something, if none was chosen

	*workbook
	xml    *text.XML
	csv    bytes.Buffer
	err    error
	row    int // how many have been written
	column int // where the row's text has got to, from 1
	width  int // of the widest row so far
	cell   struct {
		column, style int
		kind          string
		text          []byte
	}
}

func (s *Sheet) Read(p []byte) (int, error) {
	for s.err == nil && s.csv.Len() < len(p) {
		var tag text.Tag
		if tag, s.err = s.xml.Next(); s.err == nil {
			s.err = s.visit(tag)
		}
	}
	if s.csv.Len() > 0 {
		return s.csv.Read(p)
	}
	return 0, s.err
}

func (s *Sheet) visit(tag text.Tag) error {
	switch cell := &s.cell; {
	case tag.Name == "row" && tag.Opens:
		number, _ := strconv.Atoi(tag.Get("r"))
		if max(number, s.row+1) > maxRows {
			return problem.New("the sheet has more rows than the limit of %s", value.Count(maxRows))
		}
		for s.row++; s.row < number; s.row++ {
			s.csv.WriteByte('\n')
		}
		s.column, cell.column = 1, 0
	case tag.Name == "row":
		s.width = max(s.width, s.column)
		s.csv.WriteString(strings.Repeat(",", s.width-s.column) + "\n")
	case tag.Name == "c" && tag.Opens:
		cell.style, _ = strconv.Atoi(tag.Get("s"))
		cell.column, cell.kind, cell.text = max(cell.column+1, columnOf(tag.Get("r"))), tag.Get("t"), cell.text[:0]
		if cell.column > maxColumns {
			return problem.New("the sheet has more columns than the limit of %s", value.Count(maxColumns))
		}
	case tag.Name == "v" && !tag.Opens || isText(s.xml, tag):
		if cell.text = append(cell.text, s.xml.Text...); len(cell.text) > text.MaxToken {
			return text.ErrLongToken
		}
	case tag.Name == "c" && len(cell.text) > 0:
		field, err := s.spell()
		s.csv.WriteString(strings.Repeat(",", max(cell.column-s.column, 0)) + quoted(field))
		s.column = cell.column
		return err
	}
	return nil
}

// columnOf returns 28 for AB7.
func columnOf(reference string) (column int) {
	for i := 0; i < min(len(reference), 4) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = column*26 + int(reference[i]-'A') + 1
	}
	return column
}

var escaped = text.Pattern(`_x[0-9A-Fa-f]{4}_`)

// spell returns the cell's value, not the rounded form that Excel shows.
func (s *Sheet) spell() (string, error) {
	raw := string(s.cell.text)
	switch s.cell.kind {
	case "s":
		i, err := strconv.Atoi(raw)
		if err != nil || i < 0 || i >= len(s.ends)-1 {
			return "", problem.New("the workbook is damaged: row %d refers to a string that it lacks", s.row)
		}
		raw = string(s.strings[s.ends[i]:s.ends[i+1]])
	case "b":
		return strconv.FormatBool(raw == "1" || raw == "true"), nil
	case "", "n":
		x, err := strconv.ParseFloat(raw, 64)
		if style := s.cell.style; err == nil && uint(style) < uint(len(s.dates)) && s.dates[style] && x >= 0 && x < 3e6 {
			return s.date(x), nil
		} else if err == nil && !value.IsWholeNumber(raw) {
			return value.Text(x), nil
		}
	}
	if !strings.Contains(raw, "_x") {
		return raw, nil
	}
	return escaped().ReplaceAllStringFunc(raw, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16)
		return string(rune(r))
	}), nil
}

func (s *Sheet) date(days float64) string {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if s.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	at := time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86400e3))).UTC()
	switch {
	case days < 1:
		return at.Format("15:04:05.999")
	case days == math.Trunc(days):
		return at.Format(time.DateOnly)
	}
	return at.Format("2006-01-02T15:04:05.999")
}

func quoted(field string) string {
	if field == "" || !strings.ContainsAny(field, ",\"\r\n") && !strings.ContainsAny(field[:1], text.CommentMarks+"{") {
		return field
	}
	return `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
}

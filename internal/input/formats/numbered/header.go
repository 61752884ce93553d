// Package numbered reads the formats whose header numbers the vertices.
package numbered

import (
	"bytes"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/formats/delimited"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// numberedLayout is for rows of numbers that start at a position in the sample.
func numberedLayout(format string, s text.Sample, start int, o *options.Options, vertices updates.Numbering, roles ...role.Role) (*updates.Layout, error) {
	if o.Columns != nil {
		roles = o.Columns
	}
	t := delimited.NewTable(text.Syntax{Delimiter: text.Blanks, NoQuotes: true, KeepNulls: true}, roles)
	for r, unwanted := range o.Unwanted {
		if unwanted {
			t.Column[r] = -1
		}
	}
	l := &updates.Layout{Format: format, Decoder: t, Start: start, Vertices: vertices, MayMirror: true}
	t.Numbers = vertices
	rows := t.Rows(s.Lines(), start, text.SampleRows)
	v := columns.ValuesOf(rows, t.Column)
	present := t.Column
	for r := role.Weight; r <= role.Time; r++ {
		if len(v[r]) == 0 {
			present[r] = -1
		}
	}
	l.Columns = columns.Positions(present)
	t.Tagged, t.Copies = format == "dimacs", format == "konect" && o.Columns == nil && countsCopies(s)
	return l, t.Settle(l, s, o, rows)
}

// counts reads the first line that is no comment, which must hold between fewest and most numbers.
// It returns none for an empty file.
func counts(s text.Sample, fewest, most int, expected string) (at int, numbers []int64, err error) {
	at, line, err := text.FirstLine(s, text.BlankSeparated.IsComment)
	if at < 0 {
		if err == nil && len(bytes.TrimSpace(s.Data)) > 0 {
			err = problem.New("the file ends before its header, which gives %s", expected)
		}
		return 0, nil, err
	}
	if numbers, _ = text.WholeNumbers(line); len(numbers) < fewest || len(numbers) > most {
		return at, nil, &text.BadRow{At: at, Err: problem.Try(problem.New("the header should give %s, each within the limit of 18 digits", expected),
			"give format='edgelist' if this is a plain list of edges")}
	}
	return at, numbers, nil
}

// WholeNumberRows returns the first rows of a sample, as far as they hold nothing but whole numbers.
func WholeNumberRows(lines []byte) (rows [][]int64) {
	for at, line := range text.EachLine(lines) {
		if text.BlankSeparated.IsComment(lines, at) || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		row, ok := text.WholeNumbers(line)
		if !ok || len(rows) == text.SampleRows {
			break
		}
		rows = append(rows, row)
	}
	return rows
}

func AreUpdates(rows [][]int64) bool {
	return text.All(rows, func(row []int64) bool { return len(row) == 3 && row[0] <= 1 })
}

// Matrix Market, KONECT and seq files are edge lists under a banner.
var (
	MatrixBanner = text.Pattern(`^\s*%+\s*(?i:MatrixMarket)([^\r\n]*)`)
	KonectBanner = text.Pattern(`^% ?(sym|asym|bip)[ \t]+(\w*(?:weighted|signed|positive|dynamic|ratings))\b`)
	konectCounts = text.Pattern(`^%[ \t]*(\d+[ \t]+\d+(?:[ \t]+\d+)?)[ \t]*(?:[\r\n]|$)`)
	SeqBanner    = text.Pattern(`^# \d+ \d+\s`)
)

func MatrixMarket(s text.Sample, o *options.Options) (*updates.Layout, error) {
	var kind string
	if match := MatrixBanner().FindSubmatch(s.Lines()); match != nil {
		kind = strings.ToLower(string(match[1]))
	}
	if strings.Contains(kind, "array") {
		return nil, text.Unsupported("a dense Matrix Market array", "save the matrix in coordinate form")
	}
	at, size, err := counts(s, 3, 3, "the numbers of rows, columns and entries")
	if size == nil {
		return delimited.EmptyLayout(s), err
	}
	vertices := updates.Numbering{Only: true, Bounded: true, First: 1, Count: [2]int64{size[0]}}
	if size[0] != size[1] {
		vertices.TwoSided, vertices.Count[1] = true, size[1]
	}
	if err := vertices.Within(size[2]); err != nil {
		return nil, &text.BadRow{At: at, Err: err}
	}
	columns := []role.Role{role.Src, role.Dst, role.Weight}
	if strings.Contains(kind, "complex") {
		columns = columns[:2]
	}
	l, err := numberedLayout("mtx", s, text.NextLine(s.Data, at), o, vertices, columns...)
	if len(columns) == 2 {
		l.Notices = append(l.Notices, "the values are complex, and were passed over")
	}
	l.ExpectRows(size[2], "row", false, nil)
	return l, err
}

func KONECT(s text.Sample, o *options.Options) (*updates.Layout, error) {
	if _, _, err := text.FirstLine(s, text.BlankSeparated.IsComment); err != nil {
		return nil, err
	}
	vertices, columns := updates.Numbering{First: 1}, []role.Role{role.Src, role.Dst, role.Weight, role.Time}
	if banner := KonectBanner().FindSubmatch(s.Data); banner != nil {
		vertices.TwoSided = string(banner[1]) == "bip"
		if string(banner[2]) == "dynamic" {
			columns[2] = role.Op
		}
	}
	second := text.NextLine(s.Data, 0)
	var size []int64
	if match := konectCounts().FindSubmatch(s.Data[second:]); match != nil {
		if size, _ = text.WholeNumbers(match[1]); size == nil {
			return nil, &text.BadRow{At: second, Err: problem.New("the header's counts are past the limit of 18 digits")}
		}
		if vertices.Count[0] = size[1]; vertices.TwoSided && len(size) == 3 {
			vertices.Count[1] = size[2]
		}
		if err := vertices.Within(size[0]); err != nil {
			return nil, &text.BadRow{At: second, Err: err}
		}
	}
	vertices.Only = vertices.TwoSided || size != nil
	l, err := numberedLayout("konect", s, 0, o, vertices, columns...)
	if size != nil {
		l.ExpectRows(size[0], "edge", true, func(t updates.Totals) int64 { return t.Records + t.Extra })
	}
	if l.Decoder.(*delimited.Table).Copies {
		l.Columns = strings.Replace(l.Columns, "weight", "copies", 1)
	}
	return l, err
}

// countsCopies reports whether a KONECT network is one whose third column says how often an edge is repeated.
func countsCopies(s text.Sample) bool {
	banner := KonectBanner().FindSubmatch(s.Data)
	return banner != nil && string(banner[2]) == "positive"
}

func Seq(s text.Sample, o *options.Options) (*updates.Layout, error) {
	return numberedLayout("seq", s, 0, o, updates.Numbering{}, role.Op, role.Src, role.Dst, role.Weight)
}

// configure is for a format that has no columns, and lists an edge from either end.
func configure(r *updates.Rules, l *updates.Layout, s text.Sample, o *options.Options) error {
	if o.Prefix[0] != o.Prefix[1] {
		return problem.Try(problem.New("the format %s has one space of ids", l.Format), "give src_prefix and dst_prefix alike")
	}
	r.Column = columns.PlacesOf(nil)
	return r.Configure(l, s, o, nil)
}

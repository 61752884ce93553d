package delimited

import (
	"cmp"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

var delimiters = []string{"\t", ";", ",", "|"}

var delimiterNames = map[string]string{"\t": "tabs", ";": "semicolons", ",": "commas", text.Blanks: "blanks"}

func delimiterName(delimiter string) string {
	return cmp.Or(delimiterNames[delimiter], value.Quote(delimiter))
}

// guessDelimiter prefers a header's word, then the delimiter that most rows have.
// rival is another that would split every row alike.
func guessDelimiter(s text.Sample, start int, o *options.Options) (delimiter, rival string) {
	const enough = 200
	extension := path.Ext(s.Name)
	if o.Format == "csv" || o.Format == "tsv" {
		extension = "." + o.Format
	}
	delimiter, best := text.Blanks, 0
	var bestRows []text.Row
	named, namedAt := "", len(s.Data)
	for _, candidate := range delimiters {
		rows := text.Syntax{Delimiter: candidate, NoQuotes: o.NoQuotes, Attributes: true}.Rows(s.Lines(), start, enough)
		if at := columns.FindNamedHeader(rows, o); at >= 0 && o.Header != options.No && (candidate != "\t" || !isAligned(rows)) && rows[at].At < namedAt {
			named, namedAt = candidate, rows[at].At
		}
		split := text.CountOf(rows, func(row text.Row) bool { return row.Parts > 1 })
		if split == 0 || 2*split < len(rows) || text.Most(rows, func(row text.Row) bool { return splitsAtBlanks(row, candidate, extension) }) {
			continue
		}
		_, alike := text.UsualWidth(rows)
		inNames := candidate != "\t" && extension != ".csv" && text.All(rows, func(row text.Row) bool { return isPairOfWords(text.LineAt(s.Data, row.At), candidate) })
		if inNames && alike < len(rows) {
			continue
		}
		if split == best && alike == len(rows) && delimiter != "\t" {
			rival = candidate
			if candidate == "," && text.All(bestRows, startsWithCommaPair) {
				delimiter, rival = candidate, delimiter
			} else if candidate == "," && !text.All(bestRows, hasCommaInName) {
				rival = ""
			}
		}
		if split > best || candidate == "|" && delimiter == "," && split == best && !text.All(rows, hasCommaInName) {
			delimiter, rival, best, bestRows = candidate, "", split, rows
			if inNames {
				rival = text.Blanks
			}
		}
	}
	switch {
	case named != "":
		return named, ""
	case delimiter == "\t" && extension != ".tsv" && extension != ".csv" && isAligned(bestRows):
		return text.Blanks, ""
	case delimiter == text.Blanks && o.Format == "tsv":
		return "\t", ""
	}
	return delimiter, rival
}

// splitsAtBlanks recognises an edge list in which the candidate is only part of a later column.
func splitsAtBlanks(row text.Row, candidate, extension string) bool {
	words := strings.Fields(row.Field(0))
	if len(words) > 0 && role.IsSign(words[0]) {
		words = words[1:]
	}
	switch {
	case len(words) < 2:
		return false
	case len(words) > 2 && words[2][0] == '{':
		return true
	case candidate == "," && len(words) == 3 && row.Parts == 2 && text.IsNumber(words[2]+","+row.Field(1)):
		return extension != ".csv" || text.All(words, text.IsNumber)
	}
	return text.All(words[:2], value.IsWholeNumber) && (candidate == "\t" && extension != ".tsv" || len(words) > 2 || len(row.Fields) == 1)
}

// isPairOfWords reports whether a line would be a good row without the candidate, as a,b c would.
func isPairOfWords(line []byte, candidate string) bool {
	words := strings.Fields(text.View(line[:min(len(line), text.HeadSize)]))
	return (len(words) == 2 || len(words) == 3 && text.IsNumber(words[2])) &&
		!strings.HasSuffix(words[0], candidate) && !strings.HasPrefix(words[1], candidate)
}

// isAligned recognises tabs that, like spaces, only line columns up.
func isAligned(rows []text.Row) bool {
	hasGap := func(row text.Row) bool { return row.Field(0) == "" || row.Field(1) == "" }
	words := func(row text.Row) int { return len(strings.Fields(strings.Join(row.Fields, " "))) }
	return slices.ContainsFunc(rows, hasGap) && text.All(rows, func(row text.Row) bool { return words(row) == words(rows[0]) && words(row) > 1 })
}

func hasBlank(field string) bool { return strings.Contains(field, " ") }

func hasCommaInName(row text.Row) bool { return strings.Contains(row.Field(0)+row.Field(1), ",") }

// startsWithCommaPair tells a,b,x;y from Lee, Ann;Chen, Bo.
func startsWithCommaPair(row text.Row) bool {
	return strings.Count(row.Field(0), ",") > 1 || strings.Contains(row.Field(0), ",") && len(row.Fields) == 1
}

// guessPositions gives roles to the columns of rows that have no header.
func guessPositions(l *updates.Layout, t *Table, rows []text.Row, o *options.Options) {
	t.Column[role.Src], t.Column[role.Dst] = 0, 1
	if text.All(rows, func(row text.Row) bool { return slices.Contains([]string{"->", "--", "<->", "=>", "-"}, row.Field(1)) }) {
		t.Column[role.Dst] = 2
	}
	third := t.Column[role.Dst] + 1
	width, _ := text.UsualWidth(rows)
	t.width = max(width, third+1)
	isLabel := func(row text.Row) bool {
		cell := row.Field(third)
		return cell != "" && cell[0] != '{' && !text.IsNumber(cell)
	}
	labelled := text.Most(rows, isLabel) && !text.Most(text.ColumnOf(rows, third), isMissingMark)
	switch {
	case o.Unwanted[role.Weight]:
	case labelled:
		if text.Most(rows, func(row text.Row) bool { return text.IsNumber(row.Field(0)) && text.IsNumber(row.Field(1)) }) {
			t.width = 0 // a label may hold blanks, and cannot be part of a name
		}
		l.Notices = append(l.Notices, fmt.Sprintf("column %d, which holds %q, is not numeric and was passed over; columns='...' gives it a role",
			third+1, text.Shown(text.ColumnOf(rows, third)[0])))
	default:
		t.Column[role.Weight] = third
		if width > third+1 {
			l.Notices = append(l.Notices, fmt.Sprintf("the columns after the first %d were passed over; columns='...' gives them roles", third+1))
		}
	}
	if len(rows) > 0 {
		doubtPositions(l, rows, text.ColumnOf(rows, t.Column[role.Weight]))
	}
}

func isMissingMark(cell string) bool {
	return slices.Contains([]string{"NA", "N/A", "n/a", "NULL", "null", "None"}, cell)
}

// doubtPositions says so when rows without a header look as if they meant something else.
func doubtPositions(l *updates.Layout, rows []text.Row, weights []string) {
	const enough = 4
	looksLikeTimes := func(cells []string) bool {
		return text.All(cells, text.InRange(3e8, 4e9)) || text.All(cells, text.InRange(3e11, 4e12)) || text.All(cells, text.InRange(3e14, 4e15)) || text.All(cells, text.InRange(3e17, 4e18))
	}
	if looksLikeTimes(weights) {
		l.Notices = append(l.Notices, "the weights look like Unix times; columns='src,dst,time' reads them as times")
	}
	first := text.ColumnOf(rows, 0)
	if len(first) == 0 || !text.All(rows, func(row text.Row) bool { return len(row.Fields) > 2 }) {
		if n, err := strconv.Atoi(rows[0].Field(1)); err == nil && (len(rows) > enough || len(weights) > 0) && len(rows[0].Fields) == 2 && countsTheRest(rows, n) {
			l.Warnings = append(l.Warnings, "the first row was read as an edge, but may hold the numbers of vertices and edges; header=true passes over it")
		}
		return
	}
	isOp := func(cell string) bool { _, ok := role.ParseOp(cell); return ok }
	isRowOfMatrix := func(row text.Row) bool {
		return len(row.Fields) == len(rows) && text.All(row.Fields, func(cell string) bool { return cell == "0" || cell == "1" })
	}
	switch {
	case text.All(rows, isRowOfMatrix):
		l.Warnings = append(l.Warnings, "the rows were read as edges, but look like an adjacency matrix")
	case text.All(first, isOp) && (!text.All(first, text.IsNumber) || len(rows) > enough && first[0] != "0" && !text.All(first, func(op string) bool { return op == first[0] })):
		l.Warnings = append(l.Warnings, "the first column was read as src, but looks like insertions and deletions; columns='op,src,dst' reads it so")
	case text.All(first, columns.IsTime) && !slices.ContainsFunc(first, text.IsNumber), looksLikeTimes(first) && !looksLikeTimes(text.ColumnOf(rows, 1)):
		l.Warnings = append(l.Warnings, "the first column was read as src, but looks like times; columns='time,src,dst' reads it so")
	}
}

// countsTheRest reports whether the first row could be the number of vertices and of the edges below it.
func countsTheRest(rows []text.Row, edges int) bool {
	vertices, err := strconv.Atoi(rows[0].Field(0))
	isVertex := text.InRange(0, float64(vertices)+1)
	inside := text.All(rows[1:], func(row text.Row) bool { return isVertex(row.Field(0)) && isVertex(row.Field(1)) })
	return err == nil && inside && (edges == len(rows)-1 || len(rows) == text.SampleRows && edges > vertices && edges >= text.SampleRows)
}

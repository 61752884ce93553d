package input

import (
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// sampleRows is the most rows from which a layout is guessed.
const sampleRows = 2000

// sampleRow is a row of the sample that is not empty.
type sampleRow struct {
	fields     []string // without the empty ones at the end
	parts      int      // with them
	at, next   int
	afterBlank bool
}

func (r sampleRow) field(i int) string {
	if i < 0 || i >= len(r.fields) {
		return ""
	}
	return r.fields[i]
}

// rows splits up to limit rows of a sample, from a position on. It leaves out rows that cannot be split.
func (s syntax) rows(data []byte, at, limit int) (rows []sampleRow) {
	var c chunk
	for afterBlank, cells := false, 0; at < len(data) && len(rows) < limit && cells < mostFields; {
		if isLineEnd(data[at]) {
			at, afterBlank = at+1, true
			continue
		}
		if s.isComment(data, at) {
			at = nextLine(data, at)
			continue
		}
		next, err := s.split(&c, data, at)
		if err != nil {
			at, limit = next, limit-1
			continue
		}
		row := sampleRow{parts: len(c.fields), at: at, next: next, afterBlank: afterBlank}
		for _, field := range c.fields {
			if !utf8.Valid(field) {
				field, _ = appendWestern(nil, field)
			}
			row.fields = append(row.fields, string(field))
		}
		for len(row.fields) > 0 && row.fields[len(row.fields)-1] == "" {
			row.fields = row.fields[:len(row.fields)-1]
		}
		if afterBlank = len(row.fields) == 0; !afterBlank {
			rows, cells = append(rows, row), cells+len(row.fields)
		}
		at = next
	}
	return rows
}

// columnOf returns the cells of a column that are not empty.
func columnOf(rows []sampleRow, i int) (cells []string) {
	for _, row := range rows {
		if cell := row.field(i); cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// usualWidth is the most common number of fields, and how many rows have it.
func usualWidth(rows []sampleRow) (width, count int) {
	counts := map[int]int{}
	for _, row := range rows {
		n := len(row.fields)
		if counts[n]++; counts[n] > count {
			width, count = n, counts[n]
		}
	}
	return width, count
}

var delimiters = []string{"\t", ";", ",", "|"}

var delimiterNames = map[string]string{"\t": "tabs", ";": "semicolons", ",": "commas", blanks: "blanks"}

func delimiterName(delimiter string) string {
	if name, ok := delimiterNames[delimiter]; ok {
		return name
	}
	return value.Quote(delimiter)
}

// guessDelimiter prefers a header's word, then the delimiter that most rows have.
// rival is another that would split every row alike.
func guessDelimiter(s sample, start int, o *Options) (delimiter, rival string) {
	const enough = 200
	extension := path.Ext(s.name)
	if o.format == "csv" || o.format == "tsv" {
		extension = "." + o.format
	}
	delimiter, best := blanks, 0
	var bestRows []sampleRow
	named, namedAt := "", len(s.data)
	for _, candidate := range delimiters {
		rows := syntax{candidate, o.noQuotes, true}.rows(s.lines(), start, enough)
		if at := findNamedHeader(rows, o); at >= 0 && o.header != no && (candidate != "\t" || !isAligned(rows)) && rows[at].at < namedAt {
			named, namedAt = candidate, rows[at].at
		}
		split := countOf(rows, func(row sampleRow) bool { return row.parts > 1 })
		if split == 0 || 2*split < len(rows) || most(rows, func(row sampleRow) bool { return splitsAtBlanks(row, candidate, extension) }) {
			continue
		}
		_, alike := usualWidth(rows)
		inNames := candidate != "\t" && extension != ".csv" && all(rows, func(row sampleRow) bool { return isPairOfWords(lineAt(s.data, row.at), candidate) })
		if inNames && alike < len(rows) {
			continue
		}
		if split == best && alike == len(rows) && delimiter != "\t" {
			rival = candidate
			if candidate == "," && all(bestRows, startsWithCommaPair) {
				delimiter, rival = candidate, delimiter
			} else if candidate == "," && !all(bestRows, hasCommaInName) {
				rival = ""
			}
		}
		if split > best || candidate == "|" && delimiter == "," && split == best && !all(rows, hasCommaInName) {
			delimiter, rival, best, bestRows = candidate, "", split, rows
			if inNames {
				rival = blanks
			}
		}
	}
	switch {
	case named != "":
		return named, ""
	case delimiter == "\t" && extension != ".tsv" && extension != ".csv" && isAligned(bestRows):
		return blanks, ""
	case delimiter == blanks && o.format == "tsv":
		return "\t", ""
	}
	return delimiter, rival
}

// splitsAtBlanks recognises an edge list in which the candidate is only part of a later column.
func splitsAtBlanks(row sampleRow, candidate, extension string) bool {
	words := strings.Fields(row.field(0))
	if len(words) > 0 && isSign(words[0]) {
		words = words[1:]
	}
	switch {
	case len(words) < 2:
		return false
	case len(words) > 2 && words[2][0] == '{':
		return true
	case candidate == "," && len(words) == 3 && row.parts == 2 && isNumber(words[2]+","+row.field(1)):
		return extension != ".csv" || all(words, isNumber)
	}
	return all(words[:2], value.IsWholeNumber) && (candidate == "\t" && extension != ".tsv" || len(words) > 2 || len(row.fields) == 1)
}

// isPairOfWords reports whether a line would be a good row without the candidate, as a,b c would.
func isPairOfWords(line []byte, candidate string) bool {
	words := strings.Fields(view(line[:min(len(line), headSize)]))
	return (len(words) == 2 || len(words) == 3 && isNumber(words[2])) &&
		!strings.HasSuffix(words[0], candidate) && !strings.HasPrefix(words[1], candidate)
}

// isAligned recognises tabs that, like spaces, only line columns up.
func isAligned(rows []sampleRow) bool {
	hasGap := func(row sampleRow) bool { return row.field(0) == "" || row.field(1) == "" }
	words := func(row sampleRow) int { return len(strings.Fields(strings.Join(row.fields, " "))) }
	return slices.ContainsFunc(rows, hasGap) && all(rows, func(row sampleRow) bool { return words(row) == words(rows[0]) && words(row) > 1 })
}

func hasBlank(field string) bool { return strings.Contains(field, " ") }

func hasCommaInName(row sampleRow) bool { return strings.Contains(row.field(0)+row.field(1), ",") }

// startsWithCommaPair tells a,b,x;y from Lee, Ann;Chen, Bo.
func startsWithCommaPair(row sampleRow) bool {
	return strings.Count(row.field(0), ",") > 1 || strings.Contains(row.field(0), ",") && len(row.fields) == 1
}

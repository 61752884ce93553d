package delimited

import (
	"bytes"
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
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
		rows := text.Syntax{Delimiter: candidate, NoQuotes: o.NoQuotes, KeepNulls: true, Attributes: o.Scan == nil && !o.Records}.Rows(s.Lines(), start, enough)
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
	case delimiter == text.Blanks && (o.Scan != nil || o.Records) && (extension == ".csv" || extension == ".tsv") && !numbersFirst(s):
		return map[string]string{".csv": ",", ".tsv": "\t"}[extension], ""
	case delimiter == text.Blanks && o.Format == "vertices" && !numbersFirst(s): // a line is one name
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

// numbersFirst reports whether the lines are several words, of which the first is a whole number.
func numbersFirst(s text.Sample) bool {
	return text.Most(text.BlankSeparated.Rows(s.Lines(), 0, text.SampleRows), func(row text.Row) bool {
		return row.Parts > 1 && value.IsWholeNumber(row.Field(0))
	})
}

var tuple = text.Pattern(`^\s*\w*\([^()]+,[^()]+\),?\s*$`)

// areTuples recognises rows that a program printed, such as (1, 2).
func areTuples(lines []byte) (found bool) {
	for at, line := range text.EachLine(lines) {
		if at > text.HeadSize && found {
			break
		}
		if len(bytes.TrimSpace(line)) > 0 && !text.BlankSeparated.IsComment(lines, at) {
			if found = tuple().Match(line); !found {
				break
			}
		}
	}
	return found
}

func isUnbalanced(name string) bool {
	return strings.Count(name, "(")+strings.Count(name, "[") > strings.Count(name, ")")+strings.Count(name, "]")
}

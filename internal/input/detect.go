package input

import (
	"bytes"
	"path"
	"regexp"
)

// layout is what the start of a file says about the rest.
type layout struct {
	format  string
	details []string
	columns string

	decoder   decoder
	start     int          // where the first row is
	prepare   func(*chunk) // if set, called on each chunk in file order
	check     func(totals) (warning string, err error)
	vertices  numbering
	mayMirror bool // the format leaves it open whether edges are listed in both directions

	notices, warnings []string
}

const emptyFormat = "no rows"

var foreignTexts = []struct {
	start        *regexp.Regexp
	name, remedy string
}{
	{regexp.MustCompile(`(?is)^\s*<(\?xml|!--|graphml).*\bgraphml`), "GraphML", exportAsCSV},
	{regexp.MustCompile(`(?is)^\s*<(\?xml|gexf).*\bgexf`), "GEXF", exportAsCSV},
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html[\s>])`), "a web page (HTML)", "download the data file itself"},
	{regexp.MustCompile(`(?i)^\s*<graphml[\s>]`), "GraphML", exportAsCSV},
	{regexp.MustCompile(`^\s*<\?xml`), "XML", exportAsCSV},
	{regexp.MustCompile(`^\s*((Creator |Version |#).*\s*)*graph\s*\[`), "GML", exportAsCSV},
	{regexp.MustCompile(`^\s*((//|#).*\s*)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{\s`), "Graphviz DOT", exportAsCSV},
	{regexp.MustCompile(`(?i)^\s*(%.*\s*)*\*(vertices|network)\s`), "Pajek", exportAsCSV},
	{regexp.MustCompile(`^nodedef>`), "GDF", exportAsCSV},
	{regexp.MustCompile(`^AdjacencyGraph\s`), "a Ligra adjacency graph", exportAsCSV},
	{regexp.MustCompile(`^version https://git-lfs`), "a Git LFS pointer", "fetch the data with git lfs pull"},
}

// detect returns errNeedMore if the sample ends too soon to tell.
func detect(s sample, o *Options, previous *layout) (*layout, error) {
	if s.binary {
		return zeppelinLayout(s, o)
	}
	format := o.format
	if format == "" {
		for _, foreign := range foreignTexts {
			if foreign.start.Match(s.data[:min(len(s.data), headSize)]) {
				return nil, foreignError(foreign.name, foreign.remedy)
			}
		}
		if path.Ext(s.name) == ".adjlist" {
			return nil, foreignError("a networkx adjacency list", "save it with write_edgelist")
		}
		format = guessFormat(s, o)
	}
	switch format {
	case "jsonl", "json":
		return jsonLayout(s, o)
	case "mtx":
		return matrixLayout(s, o)
	case "metis":
		return metisLayout(s, o)
	case "dimacs":
		return dimacsLayout(s, o)
	case "konect":
		return konectLayout(s, o)
	case "seq":
		return seqLayout(s, o)
	case "zeppelin-ascii":
		return zeppelinASCIILayout(s, o)
	}
	return tableLayout(s, o, previous)
}

// guessFormat trusts a format's own marks first, then the file's name, then the shape of its rows.
// Options that only tables take make it a table, which is the format "".
func guessFormat(s sample, o *Options) string {
	lines, extension := s.lines(), path.Ext(s.name)
	switch {
	case o.delimiter != "" || o.header == yes:
		return ""
	case extension == ".jsonl" || extension == ".ndjson" || looksLikeJSON(s.data, extension == ".json"):
		return "jsonl"
	case matrixBanner.Match(lines):
		return "mtx"
	case konectBanner.Match(lines):
		return "konect"
	case o.columns != nil || o.namesColumns():
		return ""
	case looksLikeDIMACS(lines, extension):
		return "dimacs"
	}
	rows := wholeNumberRows(lines)
	switch {
	case len(rows) == 0 || extension == ".csv" || extension == ".tsv":
		return ""
	case extension == ".mtx" && len(rows[0]) == 3:
		return "mtx"
	case (extension == ".graph" || extension == ".metis") && len(rows[0]) >= 2 && len(rows[0]) <= 4:
		return "metis"
	case extension == ".seq" || seqBanner.Match(lines) && rows[0][0] == 1 && areUpdates(rows):
		return "seq"
	case looksLikeZeppelinASCII(rows, s.whole):
		return "zeppelin-ascii"
	case looksLikeMETIS(rows):
		return "metis"
	}
	return ""
}

// wholeNumberRows returns the first rows of a sample, as far as they hold nothing but whole numbers.
func wholeNumberRows(lines []byte) (rows [][]int64) {
	for at, line := range eachLine(lines) {
		if blankSeparated.isComment(lines, at) || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		row, ok := wholeNumbers(line)
		if !ok || len(rows) == sampleRows {
			break
		}
		rows = append(rows, row)
	}
	return rows
}

// wholeNumbers reads as many of a line's numbers as it takes to tell one format from another.
func wholeNumbers(line []byte) (numbers []int64, ok bool) {
	const enough = 64
	for field := range bytes.FieldsSeq(line) {
		n, ok := wholeNumber(field)
		if !ok {
			return nil, false
		}
		if numbers = append(numbers, n); len(numbers) == enough {
			break
		}
	}
	return numbers, true
}

func areUpdates(rows [][]int64) bool {
	for _, row := range rows {
		if len(row) != 3 || row[0] > 1 {
			return false
		}
	}
	return true
}

// firstLine returns the first line that is neither blank nor a comment, or at = -1 in a file that has none.
func firstLine(s sample, isComment func(data []byte, at int) bool) (at int, line []byte, err error) {
	lines := s.lines()
	for at, line := range eachLine(lines) {
		if !isComment(lines, at) && len(bytes.TrimSpace(line)) > 0 {
			return at, line, nil
		}
	}
	if !s.whole {
		return -1, nil, errNeedMore
	}
	return -1, nil, nil
}

// emptyLayout is for a file that holds only comments and blank lines.
func emptyLayout(s sample) *layout {
	return &layout{format: emptyFormat, decoder: newTable(blankSeparated, nil), start: len(s.data), mayMirror: true}
}

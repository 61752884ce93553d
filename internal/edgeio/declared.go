package edgeio

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/names"
	"github.com/edgewise/edgewise/internal/problem"
	"github.com/edgewise/edgewise/internal/value"
)

// A header may declare freeVertices, and verticesToARow more for each row that the file must then have.
const (
	freeVertices   = 1 << 24
	verticesToARow = 16
)

// numbering describes the vertices of a format that numbers them.
type numbering struct {
	only     bool // every name is a number
	bounded  bool // and is one of those declared
	twoSided bool // src and dst are numbered apart, and are named L1, R1 and so on
	first    int64
	count    [2]int64 // declared, by side; the second only if twoSided
}

func (n *numbering) appendName(name []byte, side int, number int64) []byte {
	if n.twoSided {
		name = append(name, "LR"[side])
	}
	return strconv.AppendInt(name, number, 10)
}

func (n *numbering) code(c *chunk, field []byte, side int) (uint32, error) {
	number, ok := wholeNumber(field)
	if !ok {
		return 0, problem.New("%q is not the number of a vertex", shown(view(field)))
	}
	if !n.twoSided {
		side = 0
	}
	if n.bounded && uint64(number-n.first) >= uint64(n.count[side]) {
		return 0, n.outside(number, side)
	}
	if !n.twoSided && number <= names.MaxNumber {
		return names.Number(uint32(number)), nil
	}
	from := len(c.scratch)
	c.scratch = n.appendName(c.scratch, side, number)
	return c.finder.Code(c.scratch[from:]), nil
}

func (n *numbering) outside(number int64, side int) error {
	return problem.New("the header declares %s, numbered from %d, and %d is not one of them", value.Counted(n.count[side], "vertex"), n.first, number)
}

// within refuses counts that would fill memory on a header's word alone.
func (n *numbering) within(rows int64) error {
	declared := n.count[0] + n.count[1]
	if declared > names.MaxNumber {
		return problem.New("the header declares %s vertices, and the limit is %s", value.Count(declared), value.Count(names.MaxNumber))
	}
	if limit := freeVertices + verticesToARow*min(rows, declared); declared > limit {
		return problem.New("the header declares %s vertices, and the limit for a file of %s is %s",
			value.Count(declared), value.Counted(rows, "row"), value.Count(limit))
	}
	return nil
}

func countError(declared, found int64, noun string) error {
	if found < declared {
		return problem.Try(problem.New("the file is shorter than its header says: it has %s of %s", value.Count(found), value.Counted(declared, noun)),
			"it may be truncated, so download or copy it again")
	}
	if found > declared {
		return problem.New("the file is longer than its header says: it has %s, not %s", value.Counted(found, noun), value.Count(declared))
	}
	return nil
}

// expectRows makes a layout check its number of rows. A lenient one only warns of more.
func (l *layout) expectRows(declared int64, noun string, lenient bool) {
	l.check = func(t totals) (warning string, err error) {
		if err = countError(declared, t.records, noun); lenient && t.records > declared {
			return err.Error(), nil
		}
		return "", err
	}
}

// numberedLayout is for rows of numbers that start at a position in the sample.
func numberedLayout(format string, s sample, start int, o *Options, vertices numbering, columns ...role) (*layout, *table) {
	if o.columns != nil {
		columns = o.columns
	}
	t := newTable(syntax{delimiter: blanks, noQuotes: true}, columns)
	for r, unwanted := range o.unwanted {
		if unwanted {
			t.column[r] = -1
		}
	}
	l := &layout{format: format, decoder: t, start: start, vertices: vertices, mayMirror: true}
	t.numbers = vertices
	rows := t.rows(s.lines(), start, sampleRows)
	v := valuesOf(rows, t.column)
	t.tune(l, s, o, v)
	t.choosePath(rows)
	present := t.column
	for r := weightRole; r <= timeRole; r++ {
		if len(v[r]) == 0 {
			present[r] = -1
		}
	}
	l.columns = positions(present)
	return l, t
}

// counts reads the first line that is no comment, which must hold between fewest and most numbers.
// It returns none for an empty file.
func counts(s sample, fewest, most int, expected string) (at int, numbers []int64, err error) {
	at, line, err := firstLine(s, blankSeparated.isComment)
	if at < 0 {
		if err == nil && len(bytes.TrimSpace(s.data)) > 0 {
			err = problem.New("the file ends before its header, which gives %s", expected)
		}
		return 0, nil, err
	}
	if numbers, _ = wholeNumbers(line); len(numbers) < fewest || len(numbers) > most {
		return at, nil, &badRow{at: at, err: problem.Try(problem.New("the header should give %s, each within the limit of 18 digits", expected),
			"give format='edgelist' if this is a plain list of edges")}
	}
	return at, numbers, nil
}

var (
	matrixBanner = regexp.MustCompile(`^\s*%+\s*(?i:MatrixMarket)([^\r\n]*)`)
	konectBanner = regexp.MustCompile(`^% ?(sym|asym|bip)[ \t]+(\w+)[^\r\n]*`)
	konectCounts = regexp.MustCompile(`^%[ \t]*(\d+[ \t]+\d+(?:[ \t]+\d+)?)[ \t]*(?:[\r\n]|$)`)
	seqBanner    = regexp.MustCompile(`^# \d+ \d+\s`)
	dimacsHeader = regexp.MustCompile(`^\s*p\s+([A-Za-z]\S*)\s+(\d+\s+\d+)(\s|$)`)
)

func matrixLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("mtx", false); err != nil {
		return nil, err
	}
	var kind string
	if match := matrixBanner.FindSubmatch(s.lines()); match != nil {
		kind = strings.ToLower(string(match[1]))
	}
	if strings.Contains(kind, "array") {
		return nil, foreignError("a dense Matrix Market array", "save the matrix in coordinate form")
	}
	at, size, err := counts(s, 3, 3, "the numbers of rows, columns and entries")
	if size == nil {
		return emptyLayout(s), err
	}
	vertices := numbering{only: true, bounded: true, first: 1, count: [2]int64{size[0]}}
	if size[0] != size[1] {
		vertices.twoSided, vertices.count[1] = true, size[1]
	}
	if err := vertices.within(size[2]); err != nil {
		return nil, &badRow{at: at, err: err}
	}
	columns := []role{srcRole, dstRole, weightRole}
	if strings.Contains(kind, "complex") {
		columns = columns[:2]
	}
	l, _ := numberedLayout("mtx", s, nextLine(s.data, at), o, vertices, columns...)
	if len(columns) == 2 {
		l.notices = append(l.notices, "the values are complex, and were passed over")
	}
	l.expectRows(size[2], "row", false)
	return l, nil
}

func konectLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("konect", true); err != nil {
		return nil, err
	}
	if _, _, err := firstLine(s, blankSeparated.isComment); err != nil {
		return nil, err
	}
	vertices, columns := numbering{first: 1}, []role{srcRole, dstRole, weightRole, timeRole}
	if banner := konectBanner.FindSubmatch(s.data); banner != nil {
		vertices.twoSided = string(banner[1]) == "bip"
		if string(banner[2]) == "dynamic" {
			columns[2] = opRole
		}
	}
	second := nextLine(s.data, 0)
	var size []int64
	if match := konectCounts.FindSubmatch(s.data[second:]); match != nil {
		if size, _ = wholeNumbers(match[1]); size == nil {
			return nil, &badRow{at: second, err: problem.New("the header's counts are past the limit of 18 digits")}
		}
		if vertices.count[0] = size[1]; vertices.twoSided && len(size) == 3 {
			vertices.count[1] = size[2]
		}
		if err := vertices.within(size[0]); err != nil {
			return nil, &badRow{at: second, err: err}
		}
	}
	vertices.only = vertices.twoSided || size != nil
	l, _ := numberedLayout("konect", s, 0, o, vertices, columns...)
	if size != nil {
		l.expectRows(size[0], "edge", true)
	}
	return l, nil
}

func seqLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("seq", true); err != nil {
		return nil, err
	}
	l, _ := numberedLayout("seq", s, 0, o, numbering{}, opRole, srcRole, dstRole, weightRole)
	return l, nil
}

func isDIMACSComment(data []byte, at int) bool {
	return data[at] == 'c' || blankSeparated.isComment(data, at)
}

func looksLikeDIMACS(lines []byte) bool {
	_, line, _ := firstLine(sample{data: lines, whole: true}, isDIMACSComment)
	return dimacsHeader.Match(line)
}

func dimacsLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("dimacs", false); err != nil {
		return nil, err
	}
	at, line, err := firstLine(s, isDIMACSComment)
	if at < 0 {
		if err == nil && len(bytes.TrimSpace(s.data)) > 0 {
			err = problem.New("the file ends before its line 'p edge VERTICES EDGES'")
		}
		return emptyLayout(s), err
	}
	var size []int64
	match := dimacsHeader.FindSubmatch(line)
	if match != nil {
		size, _ = wholeNumbers(match[2])
	}
	if size == nil {
		return nil, &badRow{at: at, err: problem.New("the header should be 'p edge VERTICES EDGES', each within the limit of 18 digits")}
	}
	vertices, columns := numbering{only: true, bounded: true, first: 1, count: [2]int64{size[0]}}, []role{srcRole, dstRole, weightRole}
	switch string(match[1]) {
	case "cnf", "wcnf":
		return nil, foreignError("a DIMACS formula", exportAsCSV)
	case "min": // an arc has its least flow and its capacity before its cost
		columns = []role{srcRole, dstRole, noRole, noRole, weightRole}
	}
	if err := vertices.within(size[1]); err != nil {
		return nil, &badRow{at: at, err: err}
	}
	l, t := numberedLayout("dimacs", s, nextLine(s.data, at), o, vertices, columns...)
	t.tagged, t.mostlyPlain, l.columns = true, false, ""
	l.expectRows(size[1], "edge", true)
	return l, nil
}

// skipDIMACSTag passes over the e or a before an edge. The PACE variant has no tag.
func skipDIMACSTag(data []byte, at int) (next int, isEdge bool) {
	if at = blankSeparated.skipPadding(data, at); at == len(data) {
		return at, false
	}
	alone := blankSeparated.endsField(data, at+1)
	switch data[at] {
	case 'e', 'a':
		if alone && at+1 < len(data) && isBlank(data[at+1]) {
			return at + 1, true
		}
	case 'c':
		return at, false
	case 'n', 'v', 'd', 'x': // what is said of vertices
		return at, !alone
	}
	return at, true
}

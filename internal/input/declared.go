package input

import (
	"bytes"
	"strconv"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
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

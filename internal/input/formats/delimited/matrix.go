package delimited

import (
	"bytes"
	"io"
	"slices"
	"strconv"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// matrix reads an adjacency matrix. An entry that repeats its mirror image is the same edge.
type matrix struct {
	text.Syntax
	start    int64    // the lines before the first row
	labels   []string // of the columns
	labelled bool     // a row starts with its label
	decimal  byte
	nulls    []string
	apart    bool                  // rows and columns are different spaces of ids
	waiting  map[[2]string]float64 // entries whose mirror image may yet come
}

func matrixLayout(l *updates.Layout, t *Table, s text.Sample, rows []text.Row, o *options.Options) (*updates.Layout, error) {
	m := &matrix{Syntax: t.Syntax, decimal: o.Decimal, nulls: append([]string{"", "NA"}, o.Nulls...), apart: o.Prefix[0] != o.Prefix[1], waiting: map[[2]string]float64{}}
	for len(rows) > 2 && len(rows[0].Fields) == 1 && rows[0].Fields[0] != "0" && rows[len(rows)-1].Parts > 2 { // a title
		rows, l.Start = rows[1:], rows[1].At
	}
	top, last := rows[0], rows[len(rows)-1]
	isLabel := func(cell string) bool { return !text.IsNumber(cell) && !slices.Contains(m.nulls[1:], cell) }
	if o.Header == options.Yes || o.Header == options.Unset && (slices.ContainsFunc(top.Fields[1:], isLabel) || top.Fields[0] == "" ||
		top.Parts < last.Parts || s.Whole && len(rows) == top.Parts+1 || columns.IsLabelledMatrix(top.Fields, rows[1:])) {
		var header text.Buffer // the sample's fields have been made UTF-8, and the rows' labels have not
		m.Attributes, l.Start = false, top.Next
		m.Split(&header, s.Data, top.At)
		for _, label := range header.Fields[:min(len(top.Fields), len(header.Fields))] {
			m.labels = append(m.labels, string(label))
		}
		if m.labelled = top.Parts < last.Parts; !m.labelled && (top.Fields[0] == "" || isLabel(last.Field(0)) || columns.IsLabelledMatrix(top.Fields, rows[1:])) {
			m.labels, m.labelled = m.labels[1:], true
		}
	} else if m.labelled = isLabel(last.Field(0)); m.labelled {
		return nil, problem.Try(problem.New("the matrix has labels for its rows and none for its columns"), "add a header")
	} else {
		for i := range top.Parts {
			m.labels = append(m.labels, strconv.Itoa(i))
		}
	}
	m.Attributes, m.start = false, text.CountLines(s.Data[:l.Start])
	made, err := updates.Produced("matrix", s, o, m.read)
	if err == nil {
		made.Start = l.Start
	}
	return made, err
}

func (m *matrix) read(in io.Reader, out *updates.Writer) error {
	var fields text.Buffer
	for _, label := range m.labels {
		if m.apart {
			out.Target([]byte(label))
		} else {
			out.Vertex([]byte(label))
		}
	}
	isColumn := map[string]bool{}
	for _, label := range m.labels {
		isColumn[label] = true
	}
	row, shared := 0, 0
	err := out.EachLine(in, m.start, func(line []byte) error {
		if len(bytes.Trim(line, " \t"+m.Delimiter)) == 0 || m.IsComment(line, 0) {
			return nil
		}
		if _, err := m.Split(&fields, line, 0); err != nil {
			return err
		}
		if row++; isColumn[string(fields.Fields[0])] {
			shared++
		}
		return m.readRow(out, fields.Fields, row-1)
	})
	switch {
	case err != nil || m.apart:
	case !m.labelled && row != len(m.labels):
		return m.notSquare()
	case m.labelled && shared == row:
		if err := updates.CountError(int64(len(m.labels)), int64(row), "row"); err != nil {
			return problem.Try(err.(*problem.Error), "it may be truncated; %s", twoSpaces)
		}
	case m.labelled && shared > 0:
		out.Warn("only some labels of the rows are labels of columns too, and each of those became one vertex; %s", twoSpaces)
	}
	return err
}

const twoSpaces = "give src_prefix='r' and dst_prefix='c' if its rows and its columns are different things"

func (m *matrix) notSquare() error {
	return problem.Try(problem.New("the matrix has %s, and another number of rows", value.Counted(len(m.labels), "column")), twoSpaces)
}

func (m *matrix) readRow(out *updates.Writer, entries [][]byte, row int) error {
	var src string
	switch {
	case m.labelled:
		src, entries = string(entries[0]), entries[1:]
	case m.apart:
		src = strconv.Itoa(row)
	case row >= len(m.labels):
		return m.notSquare()
	default:
		src = m.labels[row]
	}
	for len(entries) > len(m.labels) && len(entries[len(entries)-1]) == 0 {
		entries = entries[:len(entries)-1]
	}
	if len(entries) != len(m.labels) {
		return problem.New("the row has %s, and the matrix has %s", value.Counted(len(entries), "value"), value.Counted(len(m.labels), "column"))
	}
	out.Vertex([]byte(src))
	for i, entry := range entries {
		if string(entry) == "0" || slices.Contains(m.nulls, text.View(entry)) {
			continue
		}
		weight, err := text.ParseWeight(entry, m.decimal)
		if err != nil {
			return err
		}
		dst := m.labels[i]
		if weight == 0 || !m.apart && src == dst {
			continue
		}
		if mirror := [2]string{dst, src}; m.waiting[mirror] == weight {
			delete(m.waiting, mirror)
			continue
		}
		if !m.apart {
			m.waiting[[2]string{src, dst}] = weight
		}
		out.Attribute("weight", strconv.AppendFloat(nil, weight, 'g', -1, 64))
		out.Edge([]byte(src), []byte(dst))
	}
	return nil
}

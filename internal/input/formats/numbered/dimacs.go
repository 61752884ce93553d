package numbered

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats/delimited"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

var (
	dimacsStart  = text.Pattern(`^\s*[cpea]\s`)
	dimacsHeader = text.Pattern(`^\s*p\s+([A-Za-z]\S*)\s+(\d+\s+\d+)(\s|$)`)
)

func isDIMACSComment(data []byte, at int) bool {
	return data[at] == 'c' || text.BlankSeparated.IsComment(data, at)
}

func LooksLikeDIMACS(lines []byte, extension string) bool {
	if slices.Contains([]string{".clq", ".col", ".gr", ".dimacs"}, extension) && dimacsStart().Match(lines) {
		return true
	}
	_, line, _ := text.FirstLine(text.Sample{Data: lines, Whole: true}, isDIMACSComment)
	return dimacsHeader().Match(line)
}

func DIMACS(s text.Sample, o *options.Options) (*updates.Layout, error) {
	at, line, err := text.FirstLine(s, isDIMACSComment)
	if at < 0 {
		if err == nil && len(bytes.TrimSpace(s.Data)) > 0 {
			err = problem.New("the file ends before its line 'p edge VERTICES EDGES'")
		}
		return delimited.EmptyLayout(s), err
	}
	var size []int64
	match := dimacsHeader().FindSubmatch(line)
	if match != nil {
		size, _ = text.WholeNumbers(match[2])
	}
	if size == nil {
		return nil, &text.BadRow{At: at, Err: problem.New("the header should be 'p edge VERTICES EDGES', each within the limit of 18 digits")}
	}
	vertices, columns := updates.Numbering{Only: true, Bounded: true, First: 1, Count: [2]int64{size[0]}}, []role.Role{role.Src, role.Dst, role.Weight}
	switch string(match[1]) {
	case "cnf", "wcnf":
		return nil, text.Unsupported("a DIMACS formula", text.ExportAsCSV)
	case "min": // an arc has its least flow and its capacity before its cost
		columns = []role.Role{role.Src, role.Dst, role.None, role.None, role.Weight}
	}
	if err := vertices.Within(size[1]); err != nil {
		return nil, &text.BadRow{At: at, Err: err}
	}
	l, err := numberedLayout("dimacs", s, text.NextLine(s.Data, at), o, vertices, columns...)
	kind := string(match[1])
	l.Columns = ""
	l.ExpectRows(size[1], "edge", true, func(t updates.Totals) int64 {
		if 2*t.Records != size[1] || kind != "col" && !strings.HasPrefix(kind, "edge") {
			return t.Records
		}
		if kind != "col" && path.Ext(s.Name) != ".col" {
			l.Warn("there are just half as many edges as the header says; either it counts each twice, as some colouring files do, or the file is truncated")
		}
		return size[1]
	})
	return l, err
}

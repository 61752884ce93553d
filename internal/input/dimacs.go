package input

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
)

var (
	dimacsStart  = regexp.MustCompile(`^\s*[cpea]\s`)
	dimacsHeader = regexp.MustCompile(`^\s*p\s+([A-Za-z]\S*)\s+(\d+\s+\d+)(\s|$)`)
)

func isDIMACSComment(data []byte, at int) bool {
	return data[at] == 'c' || blankSeparated.isComment(data, at)
}

func looksLikeDIMACS(lines []byte, extension string) bool {
	if slices.Contains([]string{".clq", ".col", ".gr", ".dimacs"}, extension) && dimacsStart.Match(lines) {
		return true
	}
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

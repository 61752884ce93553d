package input

import (
	"regexp"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// Matrix Market, KONECT and seq files are edge lists under a banner.
var (
	matrixBanner = regexp.MustCompile(`^\s*%+\s*(?i:MatrixMarket)([^\r\n]*)`)
	konectBanner = regexp.MustCompile(`^% ?(sym|asym|bip)[ \t]+(\w*(?:weighted|signed|positive|dynamic|ratings))\b`)
	konectCounts = regexp.MustCompile(`^%[ \t]*(\d+[ \t]+\d+(?:[ \t]+\d+)?)[ \t]*(?:[\r\n]|$)`)
	seqBanner    = regexp.MustCompile(`^# \d+ \d+\s`)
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

package input

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// jsonRecords decodes JSON Lines, or the records of one array.
type jsonRecords struct {
	rules
	oneLine bool
	inArray bool
	keys    []jsonKey
	column  [roles]int // for records that are arrays
}

type jsonKey struct {
	name string
	role role
}

var (
	jsonStart      = regexp.MustCompile(`^(\{\s*("|\}\s*$)|\[\s*[{\[]|\[\s*\]\s*$|\[\s*("[^"]*"|-?\d+)\s*,[^\]]*\][ \t]*([\r\n]|$))`)
	jsonArrayStart = regexp.MustCompile(`^\[\s*([{\[\]]|$)`)
)

func looksLikeJSON(data []byte, named bool) bool {
	data = data[skipJSONGap(data, 0, false):]
	second := data[nextLine(data, 0):] // a feed may be joined in the middle of a line
	return named && len(data) > 0 && (data[0] == '{' || data[0] == '[') ||
		jsonStart.Match(data[:min(len(data), headSize)]) || bytes.HasPrefix(second, []byte(`{"`)) && bytes.Contains(lineAt(second, 0), []byte(`":`))
}

// skipJSONGap passes over white space, commas and comments, and over the end of an array that holds the records.
func skipJSONGap(data []byte, at int, inArray bool) int {
	for at < len(data) {
		switch b := data[at]; {
		case b == '{':
			return at
		case isLineEnd(b) || isBlank(b) || b == ',' || b == ']' && inArray:
			at++
		case blankSeparated.isComment(data, at) || bytes.HasPrefix(data[at:], []byte("//")):
			at = nextLine(data, at)
		case bytes.HasPrefix(data[at:], []byte(byteOrderMark)):
			at += len(byteOrderMark)
		default:
			return at
		}
	}
	return at
}

func jsonLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("jsonl", true); err != nil {
		return nil, err
	}
	j := &jsonRecords{}
	l := &layout{format: "jsonl", decoder: j, mayMirror: true}
	if at := skipJSONGap(s.data, 0, false); jsonArrayStart.Match(s.data[at:]) {
		l.format, l.start, j.inArray = "json", at+1, true
		l.check = func(t totals) (string, error) {
			if t.last != ']' {
				return "", problem.Try(problem.New("the JSON array has no closing ]"), "the file may be truncated, so download or copy it again")
			}
			return "", nil
		}
	}
	keys, rows, err := j.survey(s, l.start, o.skipBad)
	if err != nil {
		return nil, err
	}
	columns := o.columns
	if columns == nil {
		columns = []role{srcRole, dstRole, weightRole}
	}
	j.column = newTable(syntax{}, columns).column
	column := j.column
	if l.columns = positions(column); len(keys) > 0 {
		a, err := l.assignKeys(keys, rows, o)
		if err != nil {
			return nil, &badRow{at: rows[0].at, err: err}
		}
		column, l.columns = a.column, a.String()
		j.setKeys(a, o)
	}
	j.tune(l, s, o, valuesOf(rows, column))
	return l, nil
}

// survey returns the keys of the sample's records, and their values in the same order.
func (j *jsonRecords) survey(s sample, at int, skipBad bool) (keys []string, rows []sampleRow, err error) {
	const mostKeys = 256
	var members []member
	j.oneLine = true
	for tries := 0; tries < sampleRows; tries++ {
		if at = skipJSONGap(s.data, at, j.inArray); at == len(s.data) {
			break
		}
		scan := scanner{data: s.data, at: at}
		if members, err = scan.record(members[:0]); err != nil {
			if scan.at == len(s.data) && !s.whole {
				break
			}
			if len(rows) == 0 && !skipBad {
				return nil, nil, &badRow{at: at, err: err}
			}
			at = nextLine(s.data, at)
			continue
		}
		if len(rows) == 0 {
			end := lineEnd(s.data, at)
			j.oneLine = scan.at <= end && len(bytes.Trim(s.data[scan.at:end], " \t,]")) == 0
		}
		row := sampleRow{at: at, fields: make([]string, len(keys))}
		for _, m := range members {
			i := slices.Index(keys, view(m.key))
			m.value, _ = m.text()
			switch {
			case s.data[at] == '[':
				row.fields = append(row.fields, string(m.value))
			case i >= 0:
				row.fields[i] = string(m.value)
			case len(keys) < mostKeys:
				keys, row.fields = append(keys, string(m.key)), append(row.fields, string(m.value))
			}
		}
		rows, at = append(rows, row), scan.at
	}
	if len(rows) == 0 && !s.whole {
		return nil, nil, errNeedMore
	}
	return keys, rows, nil
}

func (l *layout) assignKeys(keys []string, rows []sampleRow, o *Options) (*assignment, error) {
	if o.columns != nil {
		return nil, problem.Try(problem.New("the members of a JSON object have no positions"), "name them with src='...' and dst='...' instead of columns")
	}
	// A record may leave out its weight, time or op, so the key may be yet to come.
	for r := weightRole; r < roles; r++ {
		if name := o.named[r]; name != "" && indexFold(keys, name) < 0 {
			keys = append(keys, name)
			l.warnings = append(l.warnings, "the first records have no key "+name)
		}
	}
	a, err := l.assign(keys, rows, o)
	switch {
	case err != nil || a.hasEnds():
		return a, err
	case slices.Contains(keys, "links") || slices.Contains(keys, "edges") || slices.Contains(keys, "elements"):
		return nil, foreignError("a JSON document that holds a whole graph", "give its edges one to a line, as jq -c '.edges[]' does")
	}
	return nil, problem.Try(problem.New("the keys (%s) do not say which are the two ends of an edge", listed(keys)), "name them with src='...' and dst='...'")
}

func (j *jsonRecords) setKeys(a *assignment, o *Options) {
	for r, at := range a.column {
		if at >= 0 {
			j.keys = append(j.keys, jsonKey{a.names[at], role(r)})
		}
	}
	for _, name := range a.passedOver() {
		j.keys = append(j.keys, jsonKey{name, noRole})
	}
	for r, words := range sureWords {
		for _, word := range words {
			if a.column[r] < 0 && !o.unwanted[r] {
				j.keys = append(j.keys, jsonKey{word, role(r)})
			}
		}
	}
}

func (j *jsonRecords) roleOf(key []byte) role {
	for _, known := range j.keys {
		if known.name == string(key) {
			return known.role
		}
	}
	for _, known := range j.keys {
		if len(known.name) == len(key) && strings.EqualFold(known.name, view(key)) {
			return known.role
		}
	}
	return noRole
}

func (j *jsonRecords) count(data []byte) int64 { return countLines(data) }

func (j *jsonRecords) cut(data []byte) (end int) {
	if j.oneLine {
		return lastLineEnd(data)
	}
	for scan := (scanner{data: data}); ; end = scan.at {
		if scan.at = skipJSONGap(data, scan.at, j.inArray); scan.at == len(data) {
			return end + lastLineEnd(data[end:])
		}
		if first := data[scan.at]; first == '{' || first == '[' {
			if _, err := scan.nested(); err == nil {
				continue
			}
		}
		if len(data)-scan.at < len(byteOrderMark) { // too soon to tell
			return end
		}
		return len(data) // decoding stops at the fault
	}
}

func (j *jsonRecords) decode(c *chunk) {
	scan := scanner{data: c.data, oneLine: j.oneLine}
	for {
		c.at = skipJSONGap(c.data, scan.at, j.inArray)
		if j.inArray && bytes.IndexByte(c.data[scan.at:c.at], ']') >= 0 {
			c.last = ']'
		}
		if c.at == len(c.data) {
			return
		}
		scan.at, c.scratch, c.last = c.at, c.scratch[:0], '}'
		var err error
		switch c.members, err = scan.record(c.members[:0]); {
		case err == nil:
			err = j.addRecord(c, c.data[c.at] == '[')
		case j.oneLine:
			scan.at = nextLine(c.data, c.at)
		default: // there is no telling where the next record starts
			c.bad, c.stopped = append(c.bad[:0], badRow{at: c.at, err: err, fatal: true}), true
			return
		}
		if err != nil && !c.reject(err) {
			return
		}
	}
}

func (j *jsonRecords) addRecord(c *chunk, isArray bool) error {
	var row cells
	for i := range c.members {
		m := &c.members[i]
		var r role
		if isArray {
			r = role(slices.Index(j.column[:], i))
		} else {
			r = j.roleOf(m.key)
		}
		if r == noRole {
			continue
		}
		if r <= dstRole && m.kind >= 'A' && len(m.value) > 0 {
			return problem.New("%s is %s, not a string or a number", roleNames[r], shown(view(m.value)))
		}
		if row[r] != nil {
			return problem.New("the record gives %s twice", roleNames[r])
		}
		var err error
		if row[r], err = m.text(); err != nil {
			return err
		}
	}
	for side := srcRole; side <= dstRole; side++ {
		if row[side] == nil {
			return problem.New("the record has no %s", roleNames[side])
		}
	}
	return j.addRow(c, &row)
}

// Package json reads JSON Lines and arrays of records.
package json

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// records decodes JSON Lines, or the records of one array.
type records struct {
	updates.Rules
	updates.ByLines
	oneLine bool
	inArray bool
	keys    []jsonKey
	column  [role.Count]int // for records that are arrays
}

type jsonKey struct {
	name string
	role role.Role
}

var (
	jsonStart      = regexp.MustCompile(`^(\{\s*("|\}\s*$)|\[\s*[{\[]|\[\s*\]\s*$|\[\s*("[^"]*"|-?\d+)\s*,[^\]]*\][ \t]*([\r\n]|$))`)
	jsonArrayStart = regexp.MustCompile(`^\[\s*([{\[\]]|$)`)
)

func Recognize(data []byte, named bool) bool {
	data = data[skipJSONGap(data, 0, false):]
	second := data[text.NextLine(data, 0):] // a feed may be joined in the middle of a line
	return named && len(data) > 0 && (data[0] == '{' || data[0] == '[') ||
		jsonStart.Match(data[:min(len(data), text.HeadSize)]) || bytes.HasPrefix(second, []byte(`{"`)) && bytes.Contains(text.LineAt(second, 0), []byte(`":`))
}

// skipJSONGap passes over white space, commas and comments, and over the end of an array that holds the records.
func skipJSONGap(data []byte, at int, inArray bool) int {
	for at < len(data) {
		switch b := data[at]; {
		case b == '{':
			return at
		case text.IsLineEnd(b) || text.IsBlank(b) || b == ',' || b == ']' && inArray:
			at++
		case text.BlankSeparated.IsComment(data, at) || bytes.HasPrefix(data[at:], []byte("//")):
			at = text.NextLine(data, at)
		case bytes.HasPrefix(data[at:], []byte(text.ByteOrderMark)):
			at += len(text.ByteOrderMark)
		default:
			return at
		}
	}
	return at
}

func Layout(s text.Sample, o *options.Options) (*updates.Layout, error) {
	j := &records{}
	l := &updates.Layout{Format: "jsonl", Decoder: j, MayMirror: true}
	if at := skipJSONGap(s.Data, 0, false); jsonArrayStart.Match(s.Data[at:]) {
		l.Format, l.Start, j.inArray = "json", at+1, true
		l.Check = func(t updates.Totals) (string, error) {
			if t.Last != ']' {
				return "", problem.Try(problem.New("the JSON array has no closing ]"), "the file may be truncated, so download or copy it again")
			}
			return "", nil
		}
	}
	keys, rows, err := j.sample(s, l.Start, o.SkipBad)
	if err != nil {
		return nil, err
	}
	roles := o.Columns
	if roles == nil {
		roles = []role.Role{role.Src, role.Dst, role.Weight}
	}
	j.column = columns.PlacesOf(roles)
	column := j.column
	if l.Columns = columns.Positions(column); len(keys) > 0 {
		a, err := assignKeys(l, keys, rows, o)
		if err != nil {
			return nil, &text.BadRow{At: rows[0].At, Err: err}
		}
		column, l.Columns = a.Column, a.String()
		j.setKeys(a, o)
	}
	j.Configure(l, s, o, columns.ValuesOf(rows, column))
	return l, nil
}

// sample returns the keys of the sample's records, and their values in the same order.
func (j *records) sample(s text.Sample, at int, skipBad bool) (keys []string, rows []text.Row, err error) {
	const mostKeys = 256
	var members []member
	j.oneLine = true
	for tries := 0; tries < text.SampleRows; tries++ {
		if at = skipJSONGap(s.Data, at, j.inArray); at == len(s.Data) {
			break
		}
		scan := scanner{data: s.Data, at: at}
		if members, err = scan.record(members[:0]); err != nil {
			if scan.at == len(s.Data) && !s.Whole {
				break
			}
			if len(rows) == 0 && !skipBad {
				return nil, nil, &text.BadRow{At: at, Err: err}
			}
			at = text.NextLine(s.Data, at)
			continue
		}
		if len(rows) == 0 {
			end := text.LineEnd(s.Data, at)
			j.oneLine = scan.at <= end && len(bytes.Trim(s.Data[scan.at:end], " \t,]")) == 0
		}
		row := text.Row{At: at, Fields: make([]string, len(keys))}
		for _, m := range members {
			i := slices.Index(keys, text.View(m.key))
			m.value, _ = m.text()
			switch {
			case s.Data[at] == '[':
				row.Fields = append(row.Fields, string(m.value))
			case i >= 0:
				row.Fields[i] = string(m.value)
			case len(keys) < mostKeys:
				keys, row.Fields = append(keys, string(m.key)), append(row.Fields, string(m.value))
			}
		}
		rows, at = append(rows, row), scan.at
	}
	if len(rows) == 0 && !s.Whole {
		return nil, nil, text.ErrNeedMore
	}
	return keys, rows, nil
}

func assignKeys(l *updates.Layout, keys []string, rows []text.Row, o *options.Options) (*columns.Assignment, error) {
	if o.Columns != nil {
		return nil, problem.Try(problem.New("the members of a JSON object have no positions"), "name them with src='...' and dst='...' instead of columns")
	}
	// A record may leave out its weight, time or op, so the key may be yet to come.
	for r := role.Weight; r < role.Count; r++ {
		if name := o.Named[r]; name != "" && columns.IndexFold(keys, name) < 0 {
			keys = append(keys, name)
			l.Warnings = append(l.Warnings, "the first records have no key "+name)
		}
	}
	a, err := l.Assign(keys, rows, o)
	switch {
	case err != nil || a.HasEnds():
		return a, err
	case slices.Contains(keys, "links") || slices.Contains(keys, "edges") || slices.Contains(keys, "elements"):
		return nil, text.Unsupported("a JSON document that holds a whole graph", "give its edges one to a line, as jq -c '.edges[]' does")
	}
	return nil, problem.Try(problem.New("the keys (%s) do not say which are the two ends of an edge", text.Listed(keys)), "name them with src='...' and dst='...'")
}

func (j *records) setKeys(a *columns.Assignment, o *options.Options) {
	for r, at := range a.Column {
		if at >= 0 {
			j.keys = append(j.keys, jsonKey{a.Names[at], role.Role(r)})
		}
	}
	for _, name := range a.PassedOver() {
		j.keys = append(j.keys, jsonKey{name, role.None})
	}
	for r, words := range columns.SureWords {
		for _, word := range words {
			if a.Column[r] < 0 && !o.Unwanted[r] {
				j.keys = append(j.keys, jsonKey{word, role.Role(r)})
			}
		}
	}
}

func (j *records) roleOf(key []byte) role.Role {
	for _, known := range j.keys {
		if known.name == string(key) {
			return known.role
		}
	}
	for _, known := range j.keys {
		if len(known.name) == len(key) && strings.EqualFold(known.name, text.View(key)) {
			return known.role
		}
	}
	return role.None
}

func (j *records) Cut(data []byte) (end int) {
	if j.oneLine {
		return text.LastLineEnd(data)
	}
	for scan := (scanner{data: data}); ; end = scan.at {
		if scan.at = skipJSONGap(data, scan.at, j.inArray); scan.at == len(data) {
			return end + text.LastLineEnd(data[end:])
		}
		if first := data[scan.at]; first == '{' || first == '[' {
			if _, err := scan.nested(); err == nil {
				continue
			}
		}
		if len(data)-scan.at < len(text.ByteOrderMark) { // too soon to tell
			return end
		}
		return len(data) // decoding stops at the fault
	}
}

func (j *records) Decode(c *updates.Chunk) {
	scan, members := scanner{data: c.Data, oneLine: j.oneLine}, []member(nil)
	for {
		c.At = skipJSONGap(c.Data, scan.at, j.inArray)
		if j.inArray && bytes.IndexByte(c.Data[scan.at:c.At], ']') >= 0 {
			c.Last = ']'
		}
		if c.At == len(c.Data) {
			return
		}
		scan.at, c.Scratch, c.Last = c.At, c.Scratch[:0], '}'
		var err error
		switch members, err = scan.record(members[:0]); {
		case err == nil:
			err = j.addRecord(c, members, c.Data[c.At] == '[')
		case j.oneLine:
			scan.at = text.NextLine(c.Data, c.At)
		default: // there is no telling where the next record starts
			c.Bad, c.Stopped = append(c.Bad[:0], text.BadRow{At: c.At, Err: err, Fatal: true}), true
			return
		}
		if err != nil && !c.Reject(err) {
			return
		}
	}
}

func (j *records) addRecord(c *updates.Chunk, members []member, isArray bool) error {
	var row updates.Cells
	for i := range members {
		m := &members[i]
		var r role.Role
		if isArray {
			r = role.Role(slices.Index(j.column[:], i))
		} else {
			r = j.roleOf(m.key)
		}
		if r == role.None {
			continue
		}
		if r <= role.Dst && m.kind >= 'A' && len(m.value) > 0 {
			return problem.New("%s is %s, not a string or a number", role.Names[r], text.Shown(text.View(m.value)))
		}
		if row[r] != nil {
			return problem.New("the record gives %s twice", role.Names[r])
		}
		var err error
		if row[r], err = m.text(); err != nil {
			return err
		}
	}
	for side := role.Src; side <= role.Dst; side++ {
		if row[side] == nil {
			return problem.New("the record has no %s", role.Names[side])
		}
	}
	return j.AddRow(c, &row)
}

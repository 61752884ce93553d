package json

import (
	"bytes"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

var (
	jsonStart      = text.Pattern(`^(\{\s*("|\}\s*$)|\[\s*[{\[]|\[\s*\]\s*$|\[\s*("[^"]*"|-?\d+)\s*,[^\]]*\][ \t]*([\r\n]|$))`)
	jsonArrayStart = text.Pattern(`^\[\s*([{\[\]]|$)`)
)

func Recognize(data []byte, named bool) bool {
	data = pastTombstones(data)
	second := data[text.NextLine(data, 0):] // a feed may be joined in the middle of a line
	return named && len(data) > 0 && (data[0] == '{' || data[0] == '[') ||
		jsonStart().Match(data[:min(len(data), text.HeadSize)]) || bytes.HasPrefix(second, []byte(`{"`)) && bytes.Contains(text.LineAt(second, 0), []byte(`":`))
}

func Layout(s text.Sample, o *options.Options) (*updates.Layout, error) {
	isPath := func(name string) bool { return strings.Contains(name, ".") }
	j := &records{
		nested:  slices.ContainsFunc(slices.Concat(o.NamedColumns(), o.Tested()), isPath),
		changes: o.Format == "debezium" || o.Format == "" && o.Scan == nil && isChangeLog(s.Data),
		lenient: o.LoneEnds || o.Records || o.Scan != nil || o.Where != nil,
	}
	l := &updates.Layout{Format: "jsonl", Decoder: j, MayMirror: true, LateRoles: true}
	if at := skipJSONGap(s.Data, 0, false); jsonArrayStart().Match(s.Data[at:]) {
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
	j.places = columns.PlacesOf(roles)
	j.Column, l.Columns, l.Divisible = j.places, columns.Positions(j.places), j.oneLine && !j.inArray
	switch {
	case o.Scan != nil:
		j.setColumns(l, keys, rows, o.Scan)
	case len(keys) > 0:
		a, err := assignKeys(l, keys, rows, s.Whole && len(rows) < text.SampleRows, o)
		if err != nil {
			return nil, &text.BadRow{At: rows[0].At, Err: err}
		}
		j.Column, l.Columns, l.Headings, j.width = a.Column, a.String(), a.Names, len(a.Names)
		j.setKeys(a, o)
	case len(rows) == 0 && (o.Records || o.Where != nil):
		return l, j.Configure(l, s, &options.Options{}, nil)
	}
	if j.changes {
		l.Format, j.stamped = "debezium", o.Window > 0 && j.Column[role.Time] < 0 && !o.Unwanted[role.Time]
	}
	return l, j.Configure(l, s, o, rows)
}

// setColumns makes a column of each key, for a query.
func (j *records) setColumns(l *updates.Layout, keys []string, rows []text.Row, scan *options.Scan) {
	j.places, j.Column = columns.PlacesOf(nil), columns.PlacesOf(nil)
	for _, row := range rows {
		j.width = max(j.width, len(row.Fields))
	}
	if keys == nil {
		keys = options.Numbered(j.width)
	}
	for _, name := range scan.Columns {
		if columns.IndexFold(columns.Distinct(keys), name) < 0 {
			keys = append(keys, name)
		}
	}
	for at, name := range keys {
		j.keys = append(j.keys, jsonKey{name, role.None, at})
	}
	l.Headings, l.Columns, j.width = keys, "", len(keys)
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
		if j.changes && bytes.HasPrefix(s.Data[at:], []byte("null")) {
			at += len("null")
			continue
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
		if j.changes {
			change := openEnvelope(members)
			if members = change.after.members(); members == nil {
				members = change.before.members()
			}
			if members == nil {
				at = scan.at
				continue
			}
		}
		if j.nested {
			members = flatten(members)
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

func assignKeys(l *updates.Layout, keys []string, rows []text.Row, whole bool, o *options.Options) (*columns.Assignment, error) {
	if o.Columns != nil {
		return nil, problem.Try(problem.New("the members of a JSON object have no positions"), "name them with src='...' and dst='...' instead of columns")
	}
	// A record may leave out all but its ends, so a key may be yet to come.
	tested := slices.DeleteFunc(o.Tested(), func(name string) bool { return slices.Contains(role.Names[:], name) })
	for _, name := range slices.Concat(o.NamedColumns(), tested) {
		if columns.IndexFold(keys, name) < 0 && name != o.Named[role.Src] && name != o.Named[role.Dst] {
			if whole && !slices.Contains(o.Named[:], name) {
				return nil, problem.Suggest(problem.New("no record has the key %s", name), name, keys)
			}
			keys = append(keys, name)
			l.Warnings = append(l.Warnings, "the first records have no key "+name)
		}
	}
	a, err := l.Assign(keys, rows, o)
	switch {
	case err != nil || a.HasEnds():
		return a, err
	case slices.Contains(keys, "links") || slices.Contains(keys, "edges") || slices.Contains(keys, "elements"):
		return nil, problem.Try(problem.New("this seems to be a JSON document that holds a whole graph"), "give format='node-link'")
	}
	return nil, a.NoEnds("the keys (" + text.Listed(keys) + ") do not say which are the two ends of an edge")
}

func (j *records) setKeys(a *columns.Assignment, o *options.Options) {
	for r, at := range a.Column {
		if at >= 0 {
			j.keys = append(j.keys, jsonKey{a.Names[at], role.Role(r), at})
		}
	}
	for at, name := range a.Names {
		j.keys = append(j.keys, jsonKey{name, role.None, at})
	}
	if a.Column[role.Op] < 0 && !o.Unwanted[role.Op] {
		for _, flag := range []string{"is_deleted", "__deleted", "_deleted", "deleted"} {
			j.keys = append(j.keys, jsonKey{flag, role.Op, lateFlag})
		}
	}
	for r, words := range columns.SureWords {
		for _, word := range words {
			if a.Column[r] < 0 && !o.Unwanted[r] {
				j.keys = append(j.keys, jsonKey{word, role.Role(r), -1})
			}
		}
	}
}

// Package json reads JSON Lines and arrays of records.
package json

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// records decodes JSON Lines, or the records of one array.
type records struct {
	updates.Rules
	updates.ByLines
	oneLine bool
	inArray bool
	keys    []jsonKey
	places  [role.Count]int // for records that are arrays
	width   int             // the number of columns
	nested  bool            // a column is named by a path, such as user.id
	changes bool            // each record is a Debezium envelope
	stamped bool            // the envelope gives the time
	lenient bool            // a record may lack an end
}

// lateFlag is the column of a key such as is_deleted that the first records lack.
const lateFlag = -2

type jsonKey struct {
	name   string
	role   role.Role
	column int // -1 if the first records lack it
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

func (j *records) find(key []byte) (role.Role, int) {
	for _, known := range j.keys {
		if known.name == string(key) {
			return known.role, known.column
		}
	}
	for _, known := range j.keys {
		if len(known.name) == len(key) && strings.EqualFold(known.name, text.View(key)) {
			return known.role, known.column
		}
	}
	return role.None, -1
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
		if j.changes && bytes.HasPrefix(data[scan.at:], []byte("null")) {
			scan.at += len("null")
			continue
		}
		if len(data)-scan.at < len("null") { // too soon to tell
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
		if j.changes && bytes.HasPrefix(c.Data[c.At:], []byte("null")) { // a tombstone
			scan.at += len("null")
			continue
		}
		switch members, err = scan.record(members[:0]); {
		case err == nil && j.changes:
			err = j.addChange(c, members)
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
	var cells updates.Cells
	if err := j.pick(c, &cells, members, isArray); err != nil {
		return err
	}
	return j.AddRow(c, &cells, c.Fields)
}

// pick puts a record's members in their roles, and in c.Fields if the rules look there.
func (j *records) pick(c *updates.Chunk, cells *updates.Cells, members []member, isArray bool) error {
	needsFields := j.NeedsFields()
	if c.Fields = c.Fields[:0]; needsFields {
		c.Fields = append(c.Fields, make([][]byte, max(j.width, len(members)))...)
	}
	if j.nested {
		members = flatten(members)
	}
	for i := range members {
		m := &members[i]
		r, column := role.None, i
		if isArray {
			r = role.Role(slices.Index(j.places[:], i))
		} else {
			r, column = j.find(m.key)
		}
		if r == role.None && (!needsFields || column < 0 || column >= len(c.Fields)) {
			continue
		}
		cell, err := m.text()
		if column == lateFlag && err == nil {
			var op update.Op
			op, err = role.DeletedFlag.Parse(text.View(cell))
			cell = []byte{"+-"[op]}
		}
		switch isName := r == role.Src || r == role.Dst || r == role.None && j.IsKey(column); {
		case err != nil:
			return err
		case isName && m.kind >= 'A' && len(m.value) > 0:
			return problem.New("%s is %s, not a string or a number", cmp.Or(text.Shown(text.View(m.key)), "an end"), text.Shown(text.View(m.value)))
		case r != role.None && cells[r] != nil:
			return problem.New("the record gives %s twice", role.Names[r])
		case r != role.None:
			cells[r] = cell
		}
		if needsFields && column >= 0 {
			c.Fields[column] = cell
		}
	}
	for side := role.Src; side <= role.Dst && !j.lenient; side++ {
		if cells[side] == nil {
			return problem.Try(problem.New("the record has no %s", role.Names[side]),
				"give on_empty='vertex' to add the other end by itself, or on_error='skip' to pass over bad rows")
		}
	}
	return nil
}

// flatten adds the members of nested objects, under keys such as user.id. A key that is spelled so outranks the path.
func flatten(members []member) []member {
	const deepest = 8
	spelled := map[string]bool{}
	for _, m := range members {
		if bytes.IndexByte(m.key, '.') >= 0 {
			spelled[text.View(m.key)] = true
		}
	}
	for i := 0; i < len(members) && len(members) < text.MaxFields; i++ {
		if outer := members[i]; outer.kind == '{' && bytes.Count(outer.key, []byte(".")) < deepest {
			for _, inner := range outer.members() {
				inner.key = slices.Concat(outer.key, []byte("."), inner.key)
				if !spelled[string(inner.key)] {
					members = append(members, inner)
				}
			}
		}
	}
	return members
}

// members returns those of an object, and none for any other value.
func (m *member) members() []member {
	scan := scanner{data: m.value}
	if members, err := scan.record(nil); m.kind == '{' && err == nil {
		return members
	}
	return nil
}

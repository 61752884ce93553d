package json

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// change is a Debezium envelope.
type change struct{ op, before, after, source, time member }

// openEnvelope looks inside the payload of a message that comes with its schema.
func openEnvelope(members []member) (c change) {
	for _, m := range members {
		switch string(m.key) {
		case "payload":
			return openEnvelope(slices.DeleteFunc(m.members(), func(m member) bool { return string(m.key) == "payload" }))
		case "op":
			c.op = m
		case "before":
			c.before = m
		case "after":
			c.after = m
		case "source":
			c.source = m
		case "ts_ms":
			c.time = m
		}
	}
	return c
}

func pastTombstones(data []byte) []byte {
	for {
		data = data[skipJSONGap(data, 0, false):]
		if string(bytes.TrimSpace(text.LineAt(data, 0))) != "null" {
			return data
		}
		data = data[len("null"):]
	}
}

func isChangeLog(data []byte) bool {
	scan := scanner{data: pastTombstones(data)}
	if jsonArrayStart().Match(scan.data) {
		scan.at++
	}
	members, _ := scan.record(nil)
	c := openEnvelope(members)
	return c.op.kind == '"' && len(c.op.value) == 1 && bytes.ContainsAny(c.op.value, "crudtm") && (c.before.kind == '{' || c.after.kind == '{')
}

// addChange adds both halves of an update, or neither.
func (j *records) addChange(c *updates.Chunk, members []member) error {
	change := openEnvelope(members)
	var images [2]*member // the row to delete and the row to insert
	switch op := string(change.op.value); op {
	case "c", "r":
		images[update.Insert] = &change.after
	case "d":
		images[update.Delete] = &change.before
	case "u":
		images = [2]*member{update.Insert: &change.after, update.Delete: &change.before}
	case "m": // a message that the database passes on
	case "t":
		return problem.Try(problem.New("the table was truncated, which would delete every edge"), "load the changes after this one into a new stream")
	default:
		isNothing := func(m member) bool { return string(m.key) == "payload" && m.value == nil }
		if !slices.ContainsFunc(members, isNothing) {
			return problem.New("%q is not the op of a Debezium change", text.Shown(op))
		}
	}
	var rows [2]updates.Row
	for op, image := range images {
		if image == nil {
			continue
		}
		if err := j.checkImage(c, &rows[op], update.Op(op), image, &change); err != nil {
			return err
		}
	}
	j.Add(c, &rows[update.Delete])
	j.Add(c, &rows[update.Insert])
	if !rows[0].LeftOut() && !rows[1].LeftOut() {
		c.Surplus++
	}
	return nil
}

func (j *records) checkImage(c *updates.Chunk, row *updates.Row, op update.Op, image *member, change *change) error {
	const remedy = "have the database log whole old rows, as REPLICA IDENTITY FULL does"
	members := image.members()
	var cells updates.Cells
	err := j.pick(c, &cells, members, false)
	switch {
	case op == update.Delete && members == nil:
		return problem.Try(problem.New("this is an update or a deletion without its old value"), remedy)
	case op == update.Delete && (err != nil || cells[role.Src] == nil || j.lacksColumn(members)):
		return problem.Try(problem.New("the old value of this change is incomplete"), remedy)
	case members == nil:
		return problem.New("the change has no new value")
	case err != nil:
		return err
	}
	// A row that is marked as deleted is not in the graph, before or after.
	if j.Ops == role.DeletedFlag {
		if marked, err := j.Ops.Parse(text.View(cells[role.Op])); marked == update.Delete || err != nil {
			return err
		}
	}
	cells[role.Op] = []byte{"01"[op]}
	if j.Ops != role.DeletedFlag {
		cells[role.Op] = []byte{"+-"[op]}
	}
	if j.stamped && op == update.Insert {
		stamp := openEnvelope(change.source.members()).time.value
		if stamp == nil {
			stamp = change.time.value
		}
		if millis, ok := text.WholeNumber(stamp); ok {
			cells[role.Time] = time.UnixMilli(millis).UTC().AppendFormat(nil, time.RFC3339Nano)
		}
	}
	return j.Check(c, row, &cells, c.Fields)
}

// lacksColumn reports whether an old row leaves out an end or a key, as opposed to holding null there.
func (j *records) lacksColumn(members []member) bool {
	return !j.nested && slices.ContainsFunc(j.keys, func(k jsonKey) bool {
		return (k.role == role.Dst || j.IsKey(k.column)) && !slices.ContainsFunc(members, func(m member) bool { return strings.EqualFold(k.name, text.View(m.key)) })
	})
}

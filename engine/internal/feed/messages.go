package feed

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/text"
)

// messages is the values of messages as lines of text.
type messages struct {
	data []byte
	ends []int // where each message ends in data
	runs []run
}

// run is messages of one partition that are parsed together. It has a line for each offset, so an error can name it.
type run struct {
	first, last int // messages
	from        int // where in data its rows that are still to be taken start
}

// appendValue makes a message a line. Tombstones, and the markers of transactions, become blank ones.
func appendValue(data []byte, record *kgo.Record) (_ []byte, oneLine bool) {
	value, start := record.Value, len(data)
	if record.Attrs.IsControl() {
		value = nil
	}
	for len(value) > 0 && text.IsLineEnd(value[len(value)-1]) {
		value = value[:len(value)-1]
	}
	data = append(data, value...)
	oneLine = bytes.IndexByte(value, '\n') < 0
	if !oneLine && (value[0] == '{' || value[0] == '[') && json.Valid(value) {
		for i, b := range data[start:] {
			if text.IsLineEnd(b) {
				data[start+i] = ' '
			}
		}
		oneLine = true
	}
	return append(data, '\n'), oneLine
}

// fill lays the messages out. Without a layout it cuts no run for a row's sake.
func (m *messages) fill(records []*kgo.Record, rows *input.Rows) {
	m.data, m.ends, m.runs = m.data[:0], m.ends[:0], m.runs[:0]
	joins := false
	for i, record := range records {
		start := len(m.data)
		var alone bool
		m.data, alone = appendValue(m.data, record)
		m.ends = append(m.ends, len(m.data))
		// A quote that a message leaves open must not swallow the next.
		line := m.data[start:]
		alone = !alone || rows != nil && line[0] != '{' && bytes.IndexByte(line, '"') >= 0 && rows.Decoder.Cut(line) < len(line)
		if joins && !alone && record.Partition == records[i-1].Partition && record.Offset == records[i-1].Offset+1 &&
			start-m.runs[len(m.runs)-1].from < text.ChunkSize {
			m.runs[len(m.runs)-1].last = i
		} else {
			m.runs = append(m.runs, run{i, i, start})
		}
		joins = !alone
	}
}

// take applies the messages that have been fetched.
func (c *consumer) take() error {
	if len(c.doubted) > 0 {
		if err := c.settleDoubts(); err != nil {
			return err
		}
	}
	if len(c.waiting) == 0 {
		return nil
	}
	changes, header := map[string]string{}, 0
	if c.rows == nil {
		var err error
		if header, err = c.detect(changes); errors.Is(err, errNoMoreYet) && len(c.batch.data) < text.MaxLine {
			return nil
		} else if err != nil {
			return err
		}
	}
	records, m := c.waiting, &c.batch
	m.fill(records, c.rows)
	pieces := make([]input.Piece, len(m.runs))
	for i := range m.runs {
		r := &m.runs[i]
		first, end := records[r.first], m.ends[r.last]
		start := r.from
		if at := c.places[first.Partition]; first.Offset == at.Next {
			r.from += at.Within
		}
		r.from = min(end, max(r.from, header))
		if r.from == end { // nothing but its last line end is left to move its place on
			r.from--
		}
		pieces[i] = input.Piece{Name: c.nameOf(first.Partition), Line: first.Offset - 1 + text.CountLines(m.data[start:r.from]), Data: m.data[r.from:end]}
	}
	err := c.apply(c.rows, pieces, c.reportLag() > mostMessages, func(step input.Step) (map[string]string, func()) {
		r := &m.runs[step.Piece]
		partition, through := records[r.first].Partition, r.from+len(step.Data)
		at := *c.places[partition]
		done, _ := slices.BinarySearch(m.ends, through+1) // the messages that end by then
		if done > r.first {
			last := records[done-1]
			at.Next, at.Within, at.Last, at.Sum = last.Offset+1, 0, last.Offset, sumOf(last)
		}
		if done <= r.last {
			if at.Next, at.Within = records[done].Offset, through; done > 0 {
				at.Within -= m.ends[done-1]
			}
		}
		changes[c.keyOf(partition)] = encode(at)
		return changes, func() { *c.places[partition], r.from, changes = at, through, map[string]string{} }
	})
	clear(c.waiting)
	c.waiting = c.waiting[:0]
	c.progress(c.address.String(), 0, 0)
	return err
}

// detect finds the layout, and returns how many bytes of the waiting messages are a header.
// Only the first message that was ever read can be one, and later runs read the format that it had.
func (c *consumer) detect(changes map[string]string) (header int, err error) {
	c.batch.fill(c.waiting, nil)
	key := c.key + "layout"
	known, sample := decode[preamble](c.stored[key]), c.batch.data[:min(len(c.batch.data), text.SampleSize)]
	if text.LastLineEnd(sample) == 0 {
		sample = c.batch.data
	}
	in := func() io.Reader { return unended{bytes.NewReader(slices.Concat(known.Header, sample))} }
	if c.rows, err = c.follower.BeginMessages(c.ctx, c.address.Topic, in, known.Format, c.stored[key] != "" && known.Header == nil); err != nil {
		return 0, err
	}
	if c.stored[key] != "" {
		return 0, nil
	}
	known = preamble{Header: sample[:min(c.rows.Start, len(sample))]}
	if len(bytes.TrimSpace(known.Header)) == 0 {
		known.Header = nil
	}
	if len(c.rows.Details) == 0 {
		known.Format = c.rows.Format
	}
	changes[key] = encode(known)
	return c.rows.Start, nil
}

package updates

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
)

// frames decodes what a Writer wrote.
type frames struct{ Rules }

func (*frames) Cut(data []byte) int { return len(data) }

// Count is only a guess at the room needed, since each frame knows its line.
func (*frames) Count(data []byte) int64 { return int64(len(data) / 16) }

func readFrame(data []byte, at int, fields [][]byte) (kind byte, line uint64, _ [][]byte, next int) {
	number := func() uint64 {
		n, size := binary.Uvarint(data[at:])
		at += size
		return n
	}
	kind, at = data[at], at+1
	line = number()
	for range number() {
		size := int(number())
		fields, at = append(fields, data[at:at+size]), at+size
	}
	return kind, line, fields, at
}

func (d *frames) Decode(c *Chunk) {
	for at := 0; at < len(c.Data); {
		var kind byte
		c.At, c.Scratch = at, c.Scratch[:0]
		kind, _, c.Fields, at = readFrame(c.Data, at, c.Fields[:0])
		var cells Cells
		copy(cells[:role.Op], c.Fields)
		var err error
		if kind == edgeFrame {
			err = d.AddRow(c, &cells, c.Fields)
		} else if d.scan == nil {
			err = d.declare(c, &cells)
		}
		if err != nil && !c.Reject(err) {
			return
		}
	}
}

// declare adds a vertex, which is no row of its own, and so stays whatever WHERE says.
func (d *frames) declare(c *Chunk, cells *Cells) (err error) {
	side := role.Src
	if len(cells[side]) == 0 {
		side = role.Dst
	}
	row := Row{kind: loneVertex}
	if len(cells[side]) == 0 {
		return problem.New("a vertex has no name")
	}
	if row.src, err = d.vertex(c, cells[side], side); err == nil {
		addRecord(c, &row)
		c.Surplus++
	}
	return err
}

func (d *frames) locate(c *Chunk, at int, _ int64) (place, row string) {
	_, line, fields, _ := readFrame(c.Data, at, nil)
	return ":" + strconv.FormatUint(line, 10), strings.TrimSpace(string(bytes.Join(fields, []byte(" "))))
}

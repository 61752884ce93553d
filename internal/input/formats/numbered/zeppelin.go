package numbered

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/input/formats/delimited"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// GraphZeppelin's streams.
const (
	ZeppelinHeader = 12
	RecordSize     = 9
	breakpoint     = 2
)

type zeppelin struct {
	updates.Rules
	vertices updates.Numbering
}

// LooksLikeZeppelin must come before tests of magic numbers, since the file starts with a count.
func LooksLikeZeppelin(head []byte) bool {
	if len(head) < ZeppelinHeader {
		return false
	}
	vertices, updates := binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint64(head[4:])
	records := head[ZeppelinHeader:]
	if updates >= 1<<44 || vertices == 0 && updates > 0 || updates == 0 && len(records) > 0 {
		return false
	}
	good, bad := 0, 0
	for ; len(records) >= RecordSize; records = records[RecordSize:] {
		if kind, u, v := readRecord(records); kind < breakpoint && max(u, v) < vertices || kind == breakpoint {
			good++
		} else {
			bad++
		}
	}
	return good > 4*bad || uint64(good+bad) == updates && len(records) == 0 || bad == 0 && updates < 1<<32
}

func readRecord(data []byte) (kind byte, u, v uint32) {
	ends := text.Word(data[1:RecordSize])
	return data[0], uint32(ends), uint32(ends >> 32)
}

func locateRecord(c *updates.Chunk, at int, before int64) (place, row string) {
	place = fmt.Sprintf(": record %d", before+int64(at/RecordSize)+1)
	if len(c.Data)-at < RecordSize {
		return place, fmt.Sprintf("% x", c.Data[at:])
	}
	return place, fmt.Sprint(readRecord(c.Data[at:]))
}

func Zeppelin(s text.Sample, o *options.Options) (*updates.Layout, error) {
	if len(s.Data) < ZeppelinHeader {
		return nil, problem.New("the file is truncated: a zeppelin header has %d bytes, and it has %d", ZeppelinHeader, len(s.Data))
	}
	z := &zeppelin{vertices: updates.Numbering{Count: [2]int64{int64(binary.LittleEndian.Uint32(s.Data))}}}
	total := int64(min(binary.LittleEndian.Uint64(s.Data[4:]), math.MaxInt64))
	if err := z.vertices.Within(total); err != nil {
		return nil, err
	}
	l := &updates.Layout{Format: "zeppelin", Decoder: z, Start: ZeppelinHeader, Locate: locateRecord, Vertices: z.vertices, Check: expectUpdates(total)}
	return l, configure(&z.Rules, l, s, o)
}

// expectUpdates lets the header count the breakpoints or not.
func expectUpdates(total int64) func(updates.Totals) (string, error) {
	return func(t updates.Totals) (string, error) {
		if t.Records-t.Extra == total {
			return "", nil
		}
		return "", updates.CountError(total, t.Records, "update")
	}
}

func (*zeppelin) Cut(data []byte) int     { return len(data) - len(data)%RecordSize }
func (*zeppelin) Count(data []byte) int64 { return int64(len(data) / RecordSize) }

func (z *zeppelin) Decode(c *updates.Chunk) {
	plain := z.Plain()
	c.Ops = slices.Grow(c.Ops, len(c.Data)/RecordSize)
	for at := 0; at < len(c.Data); at += RecordSize {
		for !c.Tracing && plain {
			src, dst := c.Reserve()
			rows := z.plainRecords(src, dst, c.Ops[len(c.Src):cap(c.Ops)], c.Data[at:])
			c.Added(rows)
			c.Ops = c.Ops[:len(c.Src)]
			if at += rows * RecordSize; rows < len(src) || rows == 0 {
				break
			}
		}
		if at == len(c.Data) {
			break
		}
		c.At = at
		if err := z.decodeRecord(c, c.Data[at:]); err != nil && !c.Reject(err) {
			break
		}
		c.Ops = updates.Padded(c.Ops, len(c.Src), 0, update.Insert)
	}
	if !slices.Contains(c.Ops, update.Delete) {
		c.Ops = c.Ops[:0]
	}
}

// plainRecords reads insertions and deletions until it meets anything else.
func (z *zeppelin) plainRecords(src, dst []uint32, ops []update.Op, data []byte) int {
	vertices, rows := uint32(z.vertices.Count[0]), min(len(src), len(data)/RecordSize)
	src, dst, ops = src[:rows], dst[:rows], ops[:rows]
	i := 0
	if vector.Usable {
		i = vectorRecords(src, dst, ops, data, vertices, names.Number(0))
	}
	for ; i < rows; i++ {
		kind, u, v := readRecord(data[i*RecordSize:][:RecordSize])
		if kind >= breakpoint || u >= vertices || v >= vertices {
			return i
		}
		src[i], dst[i], ops[i] = names.Number(u), names.Number(v), update.Op(kind)
	}
	return rows
}

func (z *zeppelin) decodeRecord(c *updates.Chunk, data []byte) error {
	if len(data) < RecordSize {
		return problem.Try(problem.New("the file is truncated in the middle of a record"), "download or copy it again")
	}
	c.Records++
	switch kind, u, v := readRecord(data); {
	case kind == breakpoint:
		c.Extra++
	case kind > breakpoint:
		return problem.New("the type is %d, not 0, 1 or 2", kind)
	case int64(max(u, v)) >= z.vertices.Count[0]:
		return z.vertices.Outside(int64(max(u, v)), 0)
	default:
		return z.AddNumbered(c, u, v, update.Op(kind), math.NaN())
	}
	return nil
}

// zeppelinASCII decodes the same records as lines.
type zeppelinASCII struct {
	updates.ByLines
	updates.Rules
	vertices updates.Numbering
}

func LooksLikeZeppelinASCII(rows [][]int64, whole bool) bool {
	const enough = 20
	header := rows[0]
	updates := slices.DeleteFunc(slices.Clone(rows[1:]), func(row []int64) bool { return row[0] == breakpoint })
	if len(header) != 2 || len(updates) == 0 || updates[0][0] != 0 || !AreUpdates(updates) {
		return false
	}
	inRange := text.All(updates, func(row []int64) bool { return max(row[1], row[2]) < header[0] })
	return inRange && (int64(len(updates)) <= header[1] || len(updates) > enough || !whole)
}

func ZeppelinASCII(s text.Sample, o *options.Options) (*updates.Layout, error) {
	at, header, err := counts(s, 2, 2, "the numbers of vertices and updates")
	if header == nil {
		return delimited.EmptyLayout(s), err
	}
	z := &zeppelinASCII{vertices: updates.Numbering{Bounded: true, Count: [2]int64{header[0]}}}
	if err := z.vertices.Within(header[1]); err != nil {
		return nil, &text.BadRow{At: at, Err: err}
	}
	l := &updates.Layout{Format: "zeppelin-ascii", Decoder: z, Start: text.NextLine(s.Data, at), Vertices: z.vertices, Check: expectUpdates(header[1])}
	return l, configure(&z.Rules, l, s, o)
}

func (z *zeppelinASCII) Decode(c *updates.Chunk) {
	for at, line := range text.EachLine(c.Data) {
		kind, ends := text.NextWord(line)
		if len(kind) == 0 || text.BlankSeparated.IsComment(c.Data, at) {
			continue
		}
		c.At = at
		c.Records++
		if err := z.decodeLine(c, text.View(kind), ends); err != nil && !c.Reject(err) {
			return
		}
	}
}

func (z *zeppelinASCII) decodeLine(c *updates.Chunk, kind string, rest []byte) error {
	if kind == "2" {
		c.Extra++
		return nil
	}
	u, rest := text.NextWord(rest)
	v, rest := text.NextWord(rest)
	if extra, _ := text.NextWord(rest); kind != "0" && kind != "1" || len(v) == 0 || len(extra) > 0 {
		return problem.New("a row should be a type (0, 1 or 2) and two vertices")
	}
	src, err := z.vertices.Parse(u, 0)
	if err != nil {
		return err
	}
	dst, err := z.vertices.Parse(v, 0)
	if err == nil {
		err = z.AddNumbered(c, uint32(src), uint32(dst), update.Op(kind[0]-'0'), math.NaN())
	}
	return err
}

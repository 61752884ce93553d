package input

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// GraphZeppelin's streams.
const (
	zeppelinHeader = 12
	recordSize     = 9
	breakpoint     = 2
)

type zeppelin struct{ vertices numbering }

// looksLikeZeppelin must come before tests of magic numbers, since the file starts with a count.
func looksLikeZeppelin(head []byte) bool {
	if len(head) < zeppelinHeader {
		return false
	}
	vertices, updates := binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint64(head[4:])
	records := head[zeppelinHeader:]
	if updates >= 1<<44 || vertices == 0 && updates > 0 || updates == 0 && len(records) > 0 {
		return false
	}
	good, bad := 0, 0
	for ; len(records) >= recordSize; records = records[recordSize:] {
		if kind, u, v := readRecord(records); kind < breakpoint && max(u, v) < vertices || kind == breakpoint {
			good++
		} else {
			bad++
		}
	}
	return good > 4*bad || uint64(good+bad) == updates && len(records) == 0 || bad == 0 && updates < 1<<32
}

func readRecord(data []byte) (kind byte, u, v uint32) {
	ends := word(data[1:recordSize])
	return data[0], uint32(ends), uint32(ends >> 32)
}

func recordText(data []byte) string {
	if len(data) < recordSize {
		return fmt.Sprintf("% x", data)
	}
	return fmt.Sprint(readRecord(data))
}

func zeppelinLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("zeppelin", false); err != nil {
		return nil, err
	}
	if len(s.data) < zeppelinHeader {
		return nil, problem.New("the file is truncated: a zeppelin header has %d bytes, and it has %d", zeppelinHeader, len(s.data))
	}
	z := &zeppelin{numbering{count: [2]int64{int64(binary.LittleEndian.Uint32(s.data))}}}
	updates := int64(min(binary.LittleEndian.Uint64(s.data[4:]), math.MaxInt64))
	if err := z.vertices.within(updates); err != nil {
		return nil, err
	}
	return &layout{format: "zeppelin", decoder: z, start: zeppelinHeader, vertices: z.vertices, check: expectUpdates(updates)}, nil
}

// expectUpdates lets the header count the breakpoints or not.
func expectUpdates(updates int64) func(totals) (string, error) {
	return func(t totals) (string, error) {
		if t.records-t.extra == updates {
			return "", nil
		}
		return "", countError(updates, t.records, "update")
	}
}

func (*zeppelin) cut(data []byte) int     { return len(data) - len(data)%recordSize }
func (*zeppelin) count(data []byte) int64 { return int64(len(data) / recordSize) }

func (z *zeppelin) decode(c *chunk) {
	c.ops = slices.Grow(c.ops, len(c.data)/recordSize)
	for at := 0; at < len(c.data); at += recordSize {
		for !c.tracing {
			src, dst := c.room()
			rows := z.plainRecords(src, dst, c.ops[len(c.src):cap(c.ops)], c.data[at:])
			c.added(rows)
			c.ops = c.ops[:len(c.src)]
			if at += rows * recordSize; rows < len(src) || rows == 0 {
				break
			}
		}
		if at == len(c.data) {
			break
		}
		c.at = at
		if err := z.decodeRecord(c, c.data[at:]); err != nil && !c.reject(err) {
			break
		}
		c.ops = padded(c.ops, len(c.src), 0, update.Insert)
	}
	if !slices.Contains(c.ops, update.Delete) {
		c.ops = c.ops[:0]
	}
}

// plainRecords reads insertions and deletions until it meets anything else.
func (z *zeppelin) plainRecords(src, dst []uint32, ops []update.Op, data []byte) int {
	vertices, rows := uint32(z.vertices.count[0]), min(len(src), len(data)/recordSize)
	src, dst, ops = src[:rows], dst[:rows], ops[:rows]
	for i := range src {
		kind, u, v := readRecord(data[i*recordSize:][:recordSize])
		if kind >= breakpoint || u >= vertices || v >= vertices {
			return i
		}
		src[i], dst[i], ops[i] = names.Number(u), names.Number(v), update.Op(kind)
	}
	return rows
}

func (z *zeppelin) decodeRecord(c *chunk, data []byte) error {
	if len(data) < recordSize {
		return problem.Try(problem.New("the file is truncated in the middle of a record"), "download or copy it again")
	}
	c.records++
	switch kind, u, v := readRecord(data); {
	case kind == breakpoint:
		c.extra++
	case kind > breakpoint:
		return problem.New("the type is %d, not 0, 1 or 2", kind)
	case int64(max(u, v)) >= z.vertices.count[0]:
		return z.vertices.outside(int64(max(u, v)), 0)
	default:
		c.add(names.Number(u), names.Number(v), update.Op(kind), math.NaN(), update.NoTime)
	}
	return nil
}

// zeppelinASCII decodes the same records as lines.
type zeppelinASCII struct {
	byLines
	vertices numbering
}

func looksLikeZeppelinASCII(rows [][]int64, whole bool) bool {
	const enough = 20
	header := rows[0]
	updates := slices.DeleteFunc(slices.Clone(rows[1:]), func(row []int64) bool { return row[0] == breakpoint })
	if len(header) != 2 || len(updates) == 0 || updates[0][0] != 0 || !areUpdates(updates) {
		return false
	}
	inRange := all(updates, func(row []int64) bool { return max(row[1], row[2]) < header[0] })
	return inRange && (int64(len(updates)) <= header[1] || len(updates) > enough || !whole)
}

func zeppelinASCIILayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("zeppelin-ascii", false); err != nil {
		return nil, err
	}
	at, header, err := counts(s, 2, 2, "the numbers of vertices and updates")
	if header == nil {
		return emptyLayout(s), err
	}
	z := &zeppelinASCII{vertices: numbering{bounded: true, count: [2]int64{header[0]}}}
	if err := z.vertices.within(header[1]); err != nil {
		return nil, &badRow{at: at, err: err}
	}
	return &layout{format: "zeppelin-ascii", decoder: z, start: nextLine(s.data, at), vertices: z.vertices, check: expectUpdates(header[1])}, nil
}

func (z *zeppelinASCII) decode(c *chunk) {
	for at, line := range eachLine(c.data) {
		kind, ends := nextWord(line)
		if len(kind) == 0 || blankSeparated.isComment(c.data, at) {
			continue
		}
		c.at = at
		c.records++
		if err := z.decodeLine(c, view(kind), ends); err != nil && !c.reject(err) {
			return
		}
	}
}

func (z *zeppelinASCII) decodeLine(c *chunk, kind string, rest []byte) error {
	if kind == "2" {
		c.extra++
		return nil
	}
	u, rest := nextWord(rest)
	v, rest := nextWord(rest)
	if extra, _ := nextWord(rest); kind != "0" && kind != "1" || len(v) == 0 || len(extra) > 0 {
		return problem.New("a row should be a type (0, 1 or 2) and two vertices")
	}
	src, err := z.vertices.code(c, u, 0)
	if err != nil {
		return err
	}
	dst, err := z.vertices.code(c, v, 0)
	if err == nil {
		c.add(src, dst, update.Op(kind[0]-'0'), math.NaN(), update.NoTime)
	}
	return err
}

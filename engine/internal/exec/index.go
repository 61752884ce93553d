package exec

import (
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
)

// index is the hash table of joins, groups and sets. It finds rows by their keys. A key whose
// column holds ids is hashed and compared by id, and what is sought is first turned into ids.
type index struct {
	keys   batch.Batch
	hashes []uint32
	heads  []int32 // by hash: a row plus one
	next   []int32 // by row: the next in its chain, or -1
	// byID means that heads has a place for every id of the one key, so that no hash is kept.
	// If no id comes twice, next is nil too.
	byID  bool
	bytes int64 // of the keys that group added

	// What is being sought.
	sought       []batch.Column
	soughtHashes []uint32
	ids          [][]uint32
	checked      []bool
}

// indexBytes is about what an index takes for each row, besides the keys.
const indexBytes = 16

// build indexes the keys, with each chain in the order of the rows. Unless nulls, a key with a NULL is left out.
func (x *index) build(nulls bool) {
	rows := x.keys.Len
	if keys := x.keys.Columns; !nulls && len(keys) == 1 && keys[0].Kind == batch.Vertices && keys[0].Names.Len() <= 4*rows {
		x.buildByID(&keys[0])
		return
	}
	x.hashes, x.next, x.heads = make([]uint32, rows), make([]int32, rows), make([]int32, 1<<bits.Len(uint(rows)))
	for i := range x.keys.Columns {
		hashColumn(x.hashes, &x.keys.Columns[i], x.keys.Columns[i].Kind == batch.Vertices)
	}
	for row := rows - 1; row >= 0; row-- {
		if nulls || !hasNull(x.keys.Columns, row) {
			x.link(row)
		}
	}
}

func (x *index) buildByID(key *batch.Column) {
	places := key.Names.Len()
	x.byID, x.heads = true, memory.Table[int32](places, places)
	for row, id := range slices.Backward(key.IDs) {
		if id == batch.None {
			continue
		}
		if x.heads[id] > 0 && x.next == nil {
			x.next = slices.Repeat([]int32{-1}, len(key.IDs))
		}
		if x.next != nil {
			x.next[row] = x.heads[id] - 1
		}
		x.heads[id] = int32(row + 1)
	}
}

func hasNull(columns []batch.Column, row int) bool {
	for i := range columns {
		if columns[i].IsNull(row) {
			return true
		}
	}
	return false
}

func (x *index) link(row int) {
	head := &x.heads[x.hashes[row]&uint32(len(x.heads)-1)]
	x.next[row], *head = *head-1, int32(row+1)
}

// seek makes keys the ones that first and after look for.
func (x *index) seek(keys *batch.Batch) {
	x.sought = append(x.sought[:0], keys.Columns...)
	x.soughtHashes = slices.Grow(x.soughtHashes[:0], keys.Len)[:keys.Len]
	clear(x.soughtHashes)
	if x.ids == nil {
		x.ids = make([][]uint32, len(x.sought))
	}
	for i := range x.keys.Columns {
		held, sought := &x.keys.Columns[i], &x.sought[i]
		if held.Kind == batch.Vertices && (sought.Kind != batch.Vertices || sought.Names != held.Names) {
			x.ids[i], _ = IDs(x.ids[i][:0], sought, held.Names) // what is no name is absent
			*sought = batch.Column{Kind: batch.Vertices, IDs: x.ids[i], Names: held.Names}
		}
		hashColumn(x.soughtHashes, sought, held.Kind == batch.Vertices)
	}
}

// firsts is first for every row that is sought. It reads all their heads before it follows any, so that cache misses overlap.
func (x *index) firsts(rows []int32) []int32 {
	rows = slices.Grow(rows[:0], len(x.soughtHashes))[:len(x.soughtHashes)]
	for sought, hash := range x.soughtHashes {
		if !x.byID {
			hash &= uint32(len(x.heads) - 1)
		}
		if rows[sought] = -1; int64(hash) < int64(len(x.heads)) {
			rows[sought] = x.heads[hash] - 1
		}
	}
	for sought := 0; sought < len(rows) && !x.byID; sought++ {
		rows[sought] = x.from(rows[sought], sought)
	}
	return rows
}

// first returns the first row whose keys are those sought in the given row, or -1. It is not for an index byID.
func (x *index) first(sought int) int32 {
	return x.from(x.heads[x.soughtHashes[sought]&uint32(len(x.heads)-1)]-1, sought)
}

// after returns the next such row.
func (x *index) after(row int32, sought int) int32 {
	switch {
	case !x.byID:
		return x.from(x.next[row], sought)
	case x.next == nil:
		return -1
	}
	return x.next[row]
}

func (x *index) from(row int32, sought int) int32 {
	// The hash of one id is that id.
	settled := len(x.sought) == 1 && x.sought[0].Kind == batch.Vertices && row >= 0 && x.keys.Columns[0].Kind == batch.Vertices
chain:
	for ; row >= 0; row = x.next[row] {
		if x.hashes[row] != x.soughtHashes[sought] {
			continue
		}
		for i := 0; i < len(x.sought) && !settled; i++ {
			if !alike(&x.keys.Columns[i], int(row), &x.sought[i], sought) {
				continue chain
			}
		}
		break
	}
	return row
}

// checkTypes refuses keys that = could not compare with those held, going by the first value of each.
func (x *index) checkTypes(keys *batch.Batch) error {
	if x.checked == nil {
		x.checked = make([]bool, len(x.keys.Columns))
	}
	for i, checked := range x.checked {
		if checked {
			continue
		}
		if sought := firstValue(&keys.Columns[i]); sought != nil {
			x.checked[i] = true
			if held := firstValue(&x.keys.Columns[i]); held != nil {
				if _, err := expr.Equal(sought, held); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func firstValue(column *batch.Column) any {
	for row := range column.Len() {
		if !column.IsNull(row) {
			return column.Cell(row)
		}
	}
	return nil
}

// group appends, for each row of keys, the row that holds its keys, which it adds if they are new.
func (x *index) group(groups []int32, keys *batch.Batch) []int32 {
	x.accommodate(keys)
	x.seek(keys)
	for sought := range keys.Len {
		row := x.first(sought)
		if row < 0 {
			row = x.add(sought)
		}
		groups = append(groups, row)
	}
	return groups
}

// accommodate gives the held columns a kind that can also hold keys.
func (x *index) accommodate(keys *batch.Batch) {
	if x.keys.Len == 0 {
		x.keys.Append(keys.Slice(0, 0))
		x.heads = make([]int32, 4)
		return
	}
	for i := range x.keys.Columns {
		held := &x.keys.Columns[i]
		byID, before := held.Kind == batch.Vertices, held.Kind
		none := keys.Columns[i].Slice(0, 0)
		if held.Append(&none); held.Kind != before {
			x.bytes = x.keys.Bytes()
		}
		if byID && held.Kind != batch.Vertices {
			x.build(true)
		}
	}
}

func (x *index) add(sought int) int32 {
	row := x.keys.Len
	for i := range x.sought {
		key := x.sought[i].Slice(sought, sought+1)
		x.keys.Columns[i].Keep(&key)
		x.bytes += key.Bytes()
	}
	x.keys.Len++
	x.hashes, x.next = append(x.hashes, x.soughtHashes[sought]), append(x.next, -1)
	if row >= len(x.heads) {
		x.heads = make([]int32, 2*len(x.heads))
		for old := range row {
			x.link(old)
		}
	}
	x.link(row)
	return int32(row)
}

// groupBytes is the memory of an index that group filled.
func (x *index) groupBytes() int64 { return x.bytes + int64(indexBytes*x.keys.Len) }

// fresh appends the rows of keys that are the first with their keys, and remembers those.
func (x *index) fresh(rows []int32, keys *batch.Batch) []int32 {
	next, start := int32(x.keys.Len), len(rows)
	rows = x.group(rows, keys)
	kept := rows[:start]
	for row, group := range rows[start:] {
		if group == next {
			kept, next = append(kept, int32(row)), next+1
		}
	}
	return kept
}

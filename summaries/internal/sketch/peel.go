package sketch

import (
	"context"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// peeler holds the components' sums at one level.
type peeler struct {
	index  *cell.Index
	sumOf  []uint32 // by root: the number of its sum plus one, or zero
	roots  []uint32 // by sum
	sums   []cell.Table
	queue  []uint32 // the sums that may have a pure cell
	queued []bool
}

// peel adds to known[level] the edges that it finds between components, and reports
// whether that is all of them. Otherwise it adds the components in doubt to unsure.
func (d *decoder) peel(ctx context.Context, level int) (clean bool, err error) {
	if err := d.sumTables(ctx, level); err != nil || len(d.roots) == 0 {
		return true, err
	}
	for _, e := range d.known[level] {
		d.subtract(level, e.u, e.v, int64(e.count))
	}
	// Each edge empties a cell for good. The limit stops only a sketch that was tampered with.
	limit := len(d.known[level]) + len(d.sums)*len(cell.Table{})
	for step := 0; len(d.queue) > 0 && len(d.known[level]) < limit; step++ {
		if step%shardSize == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		sum := d.queue[len(d.queue)-1]
		d.queue, d.queued[sum] = d.queue[:len(d.queue)-1], false
		d.peelSum(level, sum)
	}
	clean = true
	for i, root := range d.roots {
		d.sumOf[root] = 0
		for column := range d.width {
			if d.sums[i*d.width+column] != (cell.Table{}) {
				clean, d.unsure = false, append(d.unsure, root, d.anchor)
			}
		}
	}
	return clean, nil
}

// sumTables forms the sum of each component, but the anchor's, that has tables at the level.
func (d *decoder) sumTables(ctx context.Context, level int) error {
	d.roots, d.queue, d.queued = d.roots[:0], d.queue[:0], d.queued[:0]
	deep := 0
	for ; deep < len(d.folded) && d.depthAt(d.folded[deep]) > level; deep++ {
		if d.sumOf == nil {
			d.sumOf = make([]uint32, d.nodes())
		}
		if root := d.last.Find(d.folded[deep]); d.sumOf[root] == 0 && root != d.last.Find(d.anchor) {
			d.queue, d.queued = append(d.queue, uint32(len(d.roots))), append(d.queued, true)
			d.roots = append(d.roots, root)
			d.sumOf[root] = uint32(len(d.roots))
		}
	}
	d.sums = append(d.sums[:0], make([]cell.Table, len(d.roots)*d.width)...)
	for i, v := range d.folded[:deep] {
		if i%shardSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if sum := int(d.sumOf[d.last.Find(v)]) - 1; sum >= 0 {
			for column, p := range d.tablesAt(v, level) {
				d.sums[sum*d.width+column].AddTable(p)
			}
		}
	}
	return nil
}

// subtract takes a known edge out of the sums, at each end that has it in a table.
func (d *decoder) subtract(level int, u, v uint32, count int64) {
	for _, ends := range [2][2]uint32{{u, v}, {v, u}} {
		near, far := ends[0], ends[1]
		sum := int(d.sumOf[d.last.Find(near)]) - 1
		if sum < 0 || d.depthAt(near) <= level {
			continue
		}
		code, column := d.code(near, far)
		d.sums[sum*d.width+column].Add(code.Place, code.Cell.Times(cell.Residue(-count)))
		if !d.queued[sum] {
			d.queue, d.queued[sum] = append(d.queue, uint32(sum)), true
		}
	}
}

// peelSum looks once at each cell of a component's sum.
func (d *decoder) peelSum(level int, sum uint32) {
	for column := range d.width {
		table := &d.sums[int(sum)*d.width+column]
		for slot := range table {
			if table[slot][0] == 0 {
				continue
			}
			if d.index == nil {
				d.index = cell.NewIndex(d.nodeKeys())
			}
			u, v, residue, pure := d.index.Pure(table[slot])
			if !pure {
				continue
			}
			count := cell.Signed(residue)
			if d.last.Find(u) != d.roots[sum] {
				u, v, count = v, u, -count
			}
			code, itsColumn := d.code(u, v)
			leaves := d.last.Find(u) == d.roots[sum] && d.last.Find(v) != d.roots[sum]
			belongs := code.Level == level && itsColumn == column && cell.Slot(code.Place, slot/cell.GroupSize) == slot
			if leaves && belongs && d.depthAt(u) > level {
				d.note(level, u, v, count)
				d.subtract(level, u, v, count)
			}
		}
	}
}

package sketch

import (
	"context"

	"github.com/edgewise/edgewise/summaries/internal/cell"
)

const tableCells = len(cell.Table{})

// peeler holds the components' sums at one level.
type peeler struct {
	index *cell.Index
	sumOf []uint32 // by root: the number of its sum plus one, or zero
	roots []uint32 // by sum
	sums  []cell.Table
	cell.Peeler
}

// peel adds to known[level] the edges that it finds between components, and reports
// whether that is all of them. Otherwise it adds the components in doubt to unsure.
func (d *decoder) peel(ctx context.Context, level int) (clean bool, err error) {
	if err := d.sumTables(ctx, level); err != nil || len(d.roots) == 0 {
		return true, err
	}
	d.Scanned = -1
	for _, e := range d.known[level] {
		d.subtract(level, e.u, e.v, int64(e.count))
	}
	if err := d.Peel(ctx, len(d.sums)*tableCells, func(at int) bool { return d.take(level, at/tableCells, at%tableCells) }); err != nil {
		return false, err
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
	d.roots = d.roots[:0]
	deep := 0
	for ; deep < len(d.folded) && d.depthAt(d.folded[deep]) > level; deep++ {
		if d.sumOf == nil {
			d.sumOf = make([]uint32, d.nodes())
		}
		if root := d.last.Find(d.folded[deep]); d.sumOf[root] == 0 && root != d.last.Find(d.anchor) {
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
		for group := range cell.Groups {
			if at := (sum*d.width+column)*tableCells + cell.Slot(code.Place, group); at <= d.Scanned {
				d.Changed(at)
			}
		}
	}
}

// take notes and subtracts the edge in a cell of the sums, if it holds just one.
func (d *decoder) take(level, table, slot int) bool {
	if d.sums[table][slot][0] == 0 {
		return false
	}
	if d.index == nil {
		d.index = cell.NewIndex(d.nodeKeys())
	}
	u, v, residue, pure := d.index.Pure(d.sums[table][slot])
	if !pure {
		return false
	}
	root, count := d.roots[table/d.width], cell.Signed(residue)
	if d.last.Find(u) != root {
		u, v, count = v, u, -count
	}
	code, column := d.code(u, v)
	leaves := d.last.Find(u) == root && d.last.Find(v) != root
	belongs := code.Level == level && column == table%d.width && cell.Slot(code.Place, slot/cell.GroupSize) == slot
	if !leaves || !belongs || d.depthAt(u) <= level {
		return false
	}
	d.note(level, u, v, count)
	d.subtract(level, u, v, count)
	return true
}

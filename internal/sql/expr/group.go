package expr

import (
	"encoding/binary"
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
)

// grouping is GROUP BY, HAVING and the aggregates of a query.
type grouping struct {
	keys       []sortKey
	aggregates []aggregate
	having     *condition
}

// group compiles GROUP BY and HAVING. What c compiles after it is computed once for each group.
func (c *compiler) group(sel *ast.Select) *grouping {
	g := &grouping{}
	for _, written := range sel.GroupBy {
		key := c.key(written, "GROUP BY")
		c.keys = append(c.keys, key)
		g.keys = append(g.keys, sortKey{value: c.forEachRow(key, "GROUP BY"), pos: written.Pos})
	}
	c.grouping = g
	if sel.Having != nil {
		g.having = c.condition(c.resolve(sel.Having, aliasFirst))
	}
	return g
}

// groups collects the rows of one run.
type groups struct {
	*grouping
	index        map[string]int // from the bytes of a group's keys to its number
	firsts       []sortRow      // each group's keys and first row
	accumulators []accumulator  // one for each aggregate, group after group
	counted      keySet         // the values that DISTINCT aggregates have had, by accumulator
	cells        []any
	bytes        []byte
}

func newGroups(g *grouping) *groups {
	all := &groups{grouping: g, index: map[string]int{}, counted: keySet{}}
	if len(g.keys) == 0 {
		all.open(nil) // without GROUP BY there is one group, even of no rows
	}
	return all
}

// open starts a group for the keys in g.cells.
func (g *groups) open(row []any) int {
	number := len(g.firsts)
	g.index[string(g.bytes)] = number
	g.firsts = append(g.firsts, sortRow{slices.Concat(g.cells, row), number})
	g.accumulators = append(g.accumulators, make([]accumulator, len(g.aggregates))...)
	return number
}

func (g *groups) add(f *frame) {
	g.cells, g.bytes = evaluateKeys(g.cells[:0], g.keys, f), g.bytes[:0]
	for _, cell := range g.cells {
		g.bytes = appendKey(g.bytes, cell)
	}
	number, found := g.index[string(g.bytes)]
	if !found {
		number = g.open(f.row)
	}
	for i, a := range g.aggregates {
		cell, slot := a.argument(f), number*len(g.aggregates)+i
		if cell == nil {
			continue
		}
		if a.call.Distinct {
			if g.bytes = appendKey(binary.AppendUvarint(g.bytes[:0], uint64(slot)), cell); !g.counted.add(g.bytes) {
				continue
			}
		}
		if err := g.accumulators[slot].add(a.call.Name, cell); err != nil {
			f.fail(a.call.Pos, err)
		}
	}
}

// finish passes on the groups that HAVING admits, in the order of their keys.
func (g *groups) finish(r *run) {
	r.sort(g.firsts, g.keys)
	r.aggregates = make([]any, len(g.aggregates))
	for _, first := range g.firsts {
		if !r.going() {
			return
		}
		r.row = first.cells[len(g.keys):]
		for i, a := range g.aggregates {
			result, err := g.accumulators[first.number*len(g.aggregates)+i].result(a.call.Name)
			r.aggregates[i] = r.checked(a.call.Pos, result, err)
		}
		if g.having.admits(&r.frame) {
			r.produce()
		}
	}
}

package exec

import (
	"cmp"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// sortKey is a key of a sort, by its position in the rows.
type sortKey struct {
	plan.Order
	position int
}

func sortKeys(order []plan.Order, layout []int) (keys []sortKey) {
	for _, o := range order {
		keys = append(keys, sortKey{o, slices.Index(layout, o.Column)})
	}
	return keys
}

// sortBytes is the most that sorting takes for each row.
const sortBytes = 36

func (p *Program) sort(node *plan.Node) operator {
	layout := node.Inputs[0].Output
	input, keys, view := p.compile(node.Inputs[0]), sortKeys(node.Order, layout), newView(layout, node.Output)
	return func(emit Sink) error {
		s := sorter{account: account{Program: p, what: "sort", pos: keys[0].Pos}, keys: keys, limit: node.Limit}
		defer s.release()
		if err := input(s.take); err != nil || s.rows.Len == 0 {
			return err
		}
		order, err := s.best()
		if err != nil {
			return err
		}
		return p.inOrder(view.of(&s.rows), order, emit)
	}
}

// sorter holds the rows of a sort. Under a limit it holds about twice as many as are wanted.
type sorter struct {
	account
	keys    []sortKey
	limit   int64
	rows    batch.Batch
	trimmed bool // rows starts with the best so far, in order, and no worse row is wanted
	chosen  []int32
	spare   batch.Batch
}

func (s *sorter) take(b *batch.Batch) error {
	if s.trimmed {
		c := comparer{keys: s.keys}
		s.chosen = s.chosen[:0]
		for row := range b.Len {
			if c.rows(b, row, &s.rows, int(s.limit-1)) < 0 {
				s.chosen = append(s.chosen, int32(row))
			}
		}
		if b = some(&s.spare, b, s.chosen); c.err != nil || b.Len == 0 {
			return c.err
		}
	}
	if err := s.append(&s.rows, b, sortBytes); err != nil || s.limit <= 0 || int64(s.rows.Len/2) < s.limit {
		return err
	}
	order, err := s.best()
	if err != nil {
		return err
	}
	var best batch.Batch
	best.Gather(&s.rows, order)
	s.rows, s.trimmed = best, true
	return s.hold(best.Bytes() + int64(sortBytes*best.Len))
}

func (s *sorter) best() ([]int32, error) {
	order, err := s.sorted(&s.rows, s.keys)
	if s.limit >= 0 && s.limit < int64(len(order)) {
		order = order[:s.limit]
	}
	return order, err
}

// comparer orders rows, and keeps the first failure.
type comparer struct {
	keys []sortKey
	err  error
}

func (c *comparer) rows(a *batch.Batch, i int, b *batch.Batch, j int) int {
	for k := range c.keys {
		key := &c.keys[k]
		if order := c.cells(key, &a.Columns[key.position], i, &b.Columns[key.position], j); order != 0 {
			if key.Descending {
				return -order
			}
			return order
		}
	}
	return 0
}

func (c *comparer) cells(key *sortKey, a *batch.Column, i int, b *batch.Column, j int) int {
	switch nullA, nullB := a.IsNull(i), b.IsNull(j); {
	case nullA && nullB:
		return 0
	case nullA || nullB:
		if nullA == key.FlipNulls {
			return 1
		}
		return -1
	case a.Kind != b.Kind || a.Names != b.Names:
	case a.Kind == batch.Ints:
		return cmp.Compare(a.Ints[i], b.Ints[j])
	case a.Kind == batch.Floats:
		return cmp.Compare(a.Floats[i], b.Floats[j])
	case a.Kind == batch.Vertices:
		return a.Names.Compare(a.IDs[i], b.IDs[j])
	case a.Kind == batch.Fields:
		return expr.CompareFields(value.Field(a.Texts[i]), value.Field(b.Texts[j]))
	}
	order, err := expr.Compare(a.Cell(i), b.Cell(j))
	if err != nil && c.err == nil {
		c.err = problem.Place(key.Pos, err)
	}
	return order
}

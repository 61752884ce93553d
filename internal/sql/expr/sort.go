package expr

import (
	"cmp"
	"slices"
)

type sortKey struct {
	value                 evaluator
	descending, flipNulls bool
	pos                   int
}

// sortRow is the values of the keys, and then a row. Its number settles ties, which makes sorting stable.
type sortRow struct {
	cells  []any
	number int
}

func evaluateKeys(cells []any, keys []sortKey, f *frame) []any {
	for _, key := range keys {
		cells = append(cells, key.value(f))
	}
	return cells
}

// compareKeys orders two rows that start with the values of the keys.
func (f *frame) compareKeys(a, b []any, keys []sortKey) int {
	for i := range keys {
		key, order := &keys[i], 0
		if a[i] != nil && b[i] != nil {
			var err error
			if order, err = compare(a[i], b[i]); err != nil {
				f.fail(key.pos, err)
			}
		} else {
			order = cmp.Compare(truthOf(a[i] != nil != key.flipNulls), truthOf(b[i] != nil != key.flipNulls))
		}
		if key.descending {
			order = -order
		}
		if order != 0 {
			return order
		}
	}
	return 0
}

func (r *run) sort(rows []sortRow, keys []sortKey) {
	slices.SortFunc(rows, func(a, b sortRow) int {
		if !r.going() {
			return 0 // rows that are all equal are soon sorted
		}
		if order := r.compareKeys(a.cells, b.cells, keys); order != 0 {
			return order
		}
		return cmp.Compare(a.number, b.number)
	})
}

// sorter holds the rows of ORDER BY. Under a LIMIT it holds at most twice as many as are wanted.
type sorter struct {
	rows  []sortRow
	added int
	keys  []any // of the current row
	last  []any // of the last row that was wanted when the others were last dropped
}

// wants reads the current row's keys, and reports whether it may be in the result.
func (s *sorter) wants(r *run) bool {
	s.keys = evaluateKeys(s.keys[:0], r.order, &r.frame)
	return s.last == nil || r.compareKeys(s.keys, s.last, r.order) < 0
}

// add takes the values of the keys followed by the items.
func (s *sorter) add(r *run, cells []any) {
	s.rows = append(s.rows, sortRow{cells, s.added})
	s.added++
	if half := int64(len(s.rows) / 2); r.limit >= 0 && half-r.offset >= r.limit {
		r.sort(s.rows, r.order)
		s.rows = s.rows[:half]
		s.last = s.rows[half-1].cells
	}
}

func (s *sorter) finish(r *run) {
	r.sort(s.rows, r.order)
	for _, row := range s.rows {
		if !r.going() {
			return
		}
		r.deliver(row.cells[len(r.order):])
	}
}

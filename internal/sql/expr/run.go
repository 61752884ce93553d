package expr

import (
	"context"
	"iter"
)

// run is the state of one execution of a query.
type run struct {
	*Query
	frame
	ctx   context.Context
	emit  func(row []any) error
	steps uint

	groups *groups
	sorter *sorter
	seen   keySet // under DISTINCT
	key    []byte

	skipped, emitted int64
}

// Run computes the result for rows, with params for the Param nodes, and hands each row
// of it to emit, which may keep it. The producer of rows may reuse its slice. Unless
// the query sorts or groups, rows are emitted as they come, and none is read past the LIMIT.
func (q *Query) Run(ctx context.Context, params []any, rows iter.Seq[[]any], emit func(row []any) error) error {
	r := &run{Query: q, frame: frame{params: params}, ctx: ctx, emit: emit}
	if q.grouping != nil {
		r.groups = newGroups(q.grouping)
	}
	if q.order != nil {
		r.sorter = &sorter{}
	}
	if q.distinct {
		r.seen = keySet{}
	}
	if r.going() {
		rows(r.consume)
	}
	// The producer may have stopped because of ctx, and part of a table must not pass for all of it.
	if r.err == nil && r.emitted != r.limit {
		r.err = ctx.Err()
	}
	if r.groups != nil {
		r.groups.finish(r)
	}
	if r.sorter != nil {
		r.sorter.finish(r)
	}
	return r.err
}

// going reports whether more rows are wanted. Every so often it looks at the context.
func (r *run) going() bool {
	if r.steps%256 == 0 && r.err == nil && r.emitted != r.limit {
		r.err = r.ctx.Err()
	}
	r.steps++
	return r.err == nil && r.emitted != r.limit
}

func (r *run) consume(row []any) bool {
	r.row = row
	switch {
	case !r.where.admits(&r.frame):
	case r.groups != nil:
		r.groups.add(&r.frame)
	default:
		r.produce()
	}
	return r.going()
}

// produce computes the items for the current row or group.
func (r *run) produce() {
	var keys []any
	if r.sorter != nil {
		// DISTINCT must see every row, since the first of equal rows is the one that counts.
		if !r.sorter.wants(r) && !r.distinct {
			return
		}
		keys = r.sorter.keys
	}
	cells := append(make([]any, 0, len(keys)+len(r.items)), keys...)
	for _, item := range r.items {
		cells = append(cells, item(&r.frame))
	}
	row := cells[len(keys):]
	if r.when != nil {
		cells = append(cells, r.when.admits(&r.frame)) // for deliver, when the row's columns are gone
	}
	switch {
	case r.err != nil || r.distinct && !r.isNew(row):
	case r.sorter != nil:
		r.sorter.add(r, cells)
	default:
		r.deliver(cells)
	}
}

func (r *run) isNew(row []any) bool {
	r.key = r.key[:0]
	for _, cell := range row {
		r.key = appendKey(r.key, cell)
	}
	return r.seen.add(r.key)
}

func (r *run) deliver(row []any) {
	if r.skipped < r.offset {
		r.skipped++
		return
	}
	if r.emitted++; r.when == nil || row[len(r.items)] == true {
		r.err = r.emit(row[:len(r.items)])
	}
}

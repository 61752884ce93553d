package exec

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// usage counts what the operators of a run hold.
type usage struct {
	held, room int64
	limit      string // empty until it is needed
}

// account is the part of it that one operator holds.
type account struct {
	*Program
	what  string
	pos   int
	bytes int64
}

// freeBytes may be held without asking for the limit, which takes a look at every stream.
const freeBytes = 64 << 10

// hold says that the operator now holds so many bytes in all.
func (a *account) hold(bytes int64) error {
	m := &a.memory
	if m.held, a.bytes = m.held+bytes-a.bytes, bytes; m.held <= freeBytes || a.limits.Memory == nil {
		return nil
	}
	if m.limit == "" {
		m.room, m.limit = a.limits.Memory.Room()
	}
	if m.held <= m.room {
		return nil
	}
	remedy := "select fewer columns, or leave out rows with WHERE"
	if a.what == "sort" {
		remedy = "add a LIMIT, " + remedy
	}
	return problem.Try(problem.At(a.pos, "this %s would pass %s: the query holds %s beside the streams", a.what, m.limit, value.Size(float64(m.held))),
		"%s; or raise --memory-limit", remedy)
}

func (a *account) release() { a.memory.held, a.bytes = a.memory.held-a.bytes, 0 }

// collect appends all the rows of an operator to rows. Each takes so many more bytes, for its index or its order.
func (a *account) collect(run operator, rows *batch.Batch, overhead int) error {
	return run(func(b *batch.Batch) error { return a.append(rows, b, overhead) })
}

func (a *account) append(rows, b *batch.Batch, overhead int) error {
	if rows.Len+b.Len > math.MaxInt32 {
		return problem.Try(problem.At(a.pos, "this %s has more rows than the limit of %s", a.what, value.Count(math.MaxInt32)), "leave out rows with WHERE")
	}
	if err := a.hold(a.bytes + b.Bytes() + int64(b.Len*overhead)); err != nil {
		return err
	}
	rows.Keep(b)
	return nil
}

package output

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// roomForRows is how many rows fit with the borders, a footer and the next prompt. 0 is no limit.
func (o Options) roomForRows() int {
	if o.Height == 0 || o.Live {
		return 0
	}
	return max(o.Height-8, 12)
}

// excerpt keeps the first and the last rows of a result, up to a limit in all.
type excerpt[Row any] struct {
	limit int // 0 is no limit
	kept  []Row
	total int
}

func (e *excerpt[Row]) add(row Row) {
	e.total++
	e.kept = append(e.kept, row)
	if e.limit > 0 && len(e.kept) == 4*e.limit {
		e.trim()
	}
}

func (e *excerpt[Row]) trim() {
	e.kept = slices.Delete(e.kept, e.limit/2, len(e.kept)-(e.limit-e.limit/2))
}

func (e *excerpt[Row]) isCut() bool { return e.limit > 0 && e.total > e.limit }

// take hands over the rows, with gap where some are left out.
func (e *excerpt[Row]) take(gap Row) []Row {
	if e.isCut() {
		e.trim()
		e.kept = slices.Insert(e.kept, e.limit/2, gap)
	}
	rows := e.kept
	e.kept = nil
	return rows
}

// tally is the line that counts the rows, unless a glance does.
func (e *excerpt[Row]) tally() string {
	switch {
	case e.isCut():
		return value.Counted(e.total, "row") + " (" + value.Count(e.limit) + " shown; use LIMIT and OFFSET, or COPY, for the rest)\n"
	case e.total == 0 || e.total >= 10:
		return value.Counted(e.total, "row") + "\n"
	}
	return ""
}

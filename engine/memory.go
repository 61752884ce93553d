package engine

import (
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func (r *run) limitedBytes(e *entry) int64 {
	if r.options.MemoryLimit == 0 {
		return 0
	}
	return e.Bytes()
}

// othersBytes is the memory of the streams other than e, and how much of that is in default reserves.
func (r *run) othersBytes(e *entry) (held, spare int64) {
	for _, other := range r.streams {
		if other != e {
			held, spare = held+other.Bytes(), spare+other.Spare()
		}
	}
	return held, spare
}

// checkMemory fails if e has grown from before bytes, and the streams now pass the limit.
// Default reserves give way first: e's own, and then those of others if that is enough.
func (r *run) checkMemory(e *entry, before int64) error {
	limit := r.options.MemoryLimit
	if limit == 0 {
		return nil
	}
	others, spare := r.othersBytes(e)
	if err := e.fit(max(limit-others, before)); err != nil {
		return err
	}
	over := e.Bytes() + others - limit
	if over <= 0 || e.Bytes() <= before {
		return nil
	}
	if over <= spare {
		for _, name := range r.streamNames() {
			if other := r.streams[strings.ToLower(name)]; other != e && other.Spare() > 0 && over > 0 {
				held := other.Bytes()
				if err := other.fit(held - over); err != nil {
					return err
				}
				over += other.Bytes() - held
				r.sayAll(Notice, other.TakeNotices())
			}
		}
		if over <= 0 {
			return nil
		}
	}
	what, size, remedy := e.Heaviest()
	if others > e.Bytes() {
		remedy = "drop another stream, as the others hold " + value.Size(float64(others))
	}
	return problem.Try(problem.New("this would pass the memory limit of %s: in %s, %s would hold at least %s",
		value.Size(float64(limit)), e.Name, what, value.Size(float64(size))), "%s; or raise --memory-limit", remedy)
}

func (e *entry) fit(room int64) error {
	dropped, err := e.Fit(room)
	if dropped {
		e.diverge()
	}
	return err
}

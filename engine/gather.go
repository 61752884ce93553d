package engine

import (
	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// gather wraps apply so that a stream gets batches as large as it likes them. The last must be flushed.
func (l *loader) gather(apply func(*update.Batch) error) (add func(*update.Batch) error, flush func() error) {
	e, held := l.entry, &update.Batch{}
	flush = func() error {
		b := *held
		if *held = (update.Batch{Src: b.Src[:0], Dst: b.Dst[:0]}); b.Len() == 0 {
			return nil
		}
		return apply(&b)
	}
	// A watch must not wait, and only the reader can place a row that is refused.
	if e.watches != nil || e.CanReject(stream.Change{}) {
		return apply, flush
	}
	return func(b *update.Batch) error {
		wanted := e.BestBatch(l.change(b))
		if held.Len() == 0 && (b.Len() >= wanted || b.Len() == 0) {
			return apply(b)
		}
		if err := l.try(b); err != nil {
			return err
		}
		for i := range b.Len() {
			held.Append(b.At(i))
		}
		if held.Len() < wanted {
			return nil
		}
		return flush()
	}, flush
}

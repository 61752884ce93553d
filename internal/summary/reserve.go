package summary

import (
	"context"
	"iter"

	"github.com/edgewise/edgewise/internal/summary/update"
)

// Reserve is the summary that holds every copy of every edge. It sees each batch
// before the others do, and refills them.
type Reserve interface {
	Summary
	Merger
	Counter

	// Limit is the most distinct edges that it may hold, or -1 for any number.
	Limit() int64

	// Distinct is the number of edges whose count is not zero.
	Distinct() int64

	// Admit applies the updates of b up to the first that would take it past Limit,
	// and returns how many it took. It rewrites those in place for the other
	// summaries, which get the first kept of them: a deletion gains its copy's weight,
	// becomes DeleteSpare if copies remain, and is dropped if it has no copy to
	// remove. With partial it is kept instead, as a negative count.
	Admit(b *update.Batch, partial bool) (taken, kept int)

	// Replay yields an insertion for each present copy, oldest first within an edge.
	// With owed it also yields a deletion for each negative count.
	// A batch is valid until the next one.
	Replay(owed bool) iter.Seq[*update.Batch]
}

// Source is the graph that a derived summary is built from.
type Source struct {
	// Pass reads the whole input once more. Env.Names is complete after the first pass.
	Pass func(ctx context.Context, visit func(*update.Batch)) error
	// InMemory means that a pass replays an exact copy: it has insertions only,
	// and holding all the edges is fine. Otherwise each pass reads a file.
	InMemory bool
}

// Builder is the summary of a read-only stream, made by CREATE STREAM ... AS.
type Builder interface {
	// Build fills a new summary, and returns a line that reports what it kept.
	Build(ctx context.Context, source Source) (report string, err error)
}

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

	// Distinct is the number of edges whose count is not zero.
	Distinct() int64
	// MostDistinct is at least Distinct, and takes no time even in the middle of a load.
	MostDistinct() int64
	// Size is the part of Bytes that holds the edges, without what questions have left.
	Size() int64
	// Owed is the number of deletions that are kept as negative counts.
	Owed() int64
	// Degrees returns the number of neighbours of each vertex.
	Degrees() []uint32

	// Admit applies the updates of b up to the first that would take it past the limit,
	// and returns how many it took. It rewrites those in place for the other
	// summaries, which get the first kept of them: a deletion gains its copy's weight,
	// becomes DeleteSpare if copies remain, and is dropped if it has no copy to remove.
	Admit(b *update.Batch, terms Admission) (taken, kept int)
	// Settle finishes all that Admit put off, and returns how many unchecked deletions
	// have turned out to have no copy since it was last called.
	Settle() (absent int64)

	// Expect says that updates of these edges are about to come one by one. It changes nothing,
	// but fetches what the first few will need, and returns how many.
	Expect(src, dst []uint32) int

	// Replay yields an insertion for each present copy, oldest first within an edge.
	// With owed it first yields a deletion for each negative count.
	// A batch is valid until the next one, and the reserve must not change meanwhile.
	Replay(owed bool) iter.Seq[*update.Batch]

	// Snapshot returns a reserve with the same edges, for a stream with the same ids. It copies
	// no edge. Neither sees the other's updates, and each may be used on its own goroutine.
	Snapshot(env Env) Reserve
	// Shrink lets go of the memory that only makes it faster.
	Shrink()
}

// Admission is the terms on which a reserve takes a batch.
type Admission struct {
	Limit int64 // the most distinct edges
	// Partial keeps a deletion that has no copy to remove, as a negative count.
	Partial bool
	// Unchecked lets it keep deletions as they are, and leave the absent ones to Settle.
	Unchecked bool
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

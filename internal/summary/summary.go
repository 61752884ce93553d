// Package summary is the contract between the engine and every kind of summary.
package summary

import (
	"context"
	"iter"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Env is what a stream lends to its summaries.
type Env struct {
	// Names holds the stream's vertices. It can grow between any two calls, also
	// without an update, and summaries only read it.
	Names   *names.Dict
	Seed    uint64
	Threads int
}

// Summary keeps part of what a stream has seen. Calls never overlap, and no
// goroutine outlives a call.
//
// Its answers depend only on the seed and the sequence of updates: not on the
// thread count, where batches end, or a trip through Encode and Decode.
type Summary interface {
	// Apply takes a batch, which it must neither change nor keep. The batch has no
	// self-loops. While the stream has a reserve, each deletion matches an
	// insertion and carries that copy's weight, unless the stream is a partial shard.
	Apply(b *update.Batch)

	// Answer settles a question that its kind offers, or returns an unsettled
	// answer. An error means that the question itself is wrong, or that ctx ended.
	Answer(ctx context.Context, q Question) (Answer, error)

	// Bytes is the memory held. It is called after every batch, so it is cheap.
	Bytes() int64

	// Encode writes the state, without caches. What it writes is a stored format.
	Encode(w *codec.Writer)

	// Decode fills a new summary of the same Spec, whose Env already has the names.
	// It fails r on any state that Encode could not have written.
	Decode(r *codec.Reader)
}

// Merger is a summary that can absorb another. Every kind that does not refuse MERGE has it.
type Merger interface {
	// Merge adds other, which has the same Spec and seed and is left as it was.
	// Vertex v of other is vertex ids[v] here, and is already in Env.Names.
	Merge(other Summary, ids []uint32)
}

// OrderedMerger is a Merger that tells the copies of an edge apart, but does not hold them all.
type OrderedMerger interface {
	// MergeBeside is Merge, given the replay of the reserve of other's stream.
	MergeBeside(other Summary, ids []uint32, reserve iter.Seq[*update.Batch])
}

// Guesser is a summary that takes a deletion without a weight to weigh 1, while all that it has seen does.
type Guesser interface {
	// Misled reports whether it has done so, and has since met other weights. The guess was
	// still right unless the deletion was of a partial shard.
	Misled() bool
}

// Columnar is a summary that can answer some functions of one vertex for many vertices at once.
type Columnar interface {
	// AnswerColumn gives the exact value at each of q.Vertices, or else no rows.
	AnswerColumn(ctx context.Context, q Question) (Column, error)
}

// Damageable is a summary that a deletion can harm. The engine rebuilds it from the
// reserve when there is one. Otherwise its answers carry the bounds that still hold.
type Damageable interface {
	Damaged() bool
}

// Describer is a summary with more to say in SHOW SUMMARIES, such as "sampling 1 in 8".
type Describer interface {
	State() string
}

// Counter is a summary that sometimes knows how many copies an edge has in its scope.
type Counter interface {
	Copies(u, v uint32) (copies int64, known bool)
}

// Checker is a summary that cannot take every update.
type Checker interface {
	// Check changes nothing, and returns an *update.Rejected for the first update that
	// Apply could not take. It sees self-loops too. If lookup is set, the engine will
	// fill in the weights that deletions leave out.
	Check(b *update.Batch, lookup bool) error
}

// Forgetter is a summary that stops needing vertices. When all of a stream's
// summaries are, the engine drops the names that none of them needs.
type Forgetter interface {
	// MarkLive sets live[v] for each vertex that it still needs.
	MarkLive(live []bool)
	// Renumber changes each live vertex v to ids[v]. The order of ids is kept.
	Renumber(ids []uint32)
}

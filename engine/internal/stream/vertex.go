package stream

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// needsReserve is the refusal of a statement that must know which edges there are.
func (s *Stream) needsReserve(statement string, sl *slot) error {
	if sl.windowed() {
		return problem.Try(problem.New("%s needs to know the edges, and %s of %s no longer holds them all", statement, sl.Label, s.Name),
			"name each with DELETE EDGE, or declare the window with a larger exact=")
	}
	return problem.Try(problem.New("%s needs to know the edges, and %s keeps only %s", statement, s.Name, sl.Label),
		"name each with DELETE EDGE, or create the stream WITH EXACT")
}

// Present returns a function that yields the copies of edges, oldest first within an edge and with an
// edge's together. If around is not nil, those with no end in it may be left out. Each slice is valid until the next.
func (s *Stream) Present(ctx context.Context, statement string) (func(around []uint32) iter.Seq[[]graph.Edge], error) {
	if s.exact != nil {
		return func(around []uint32) iter.Seq[[]graph.Edge] { return s.presentInReserve(ctx, around) }, nil
	}
	// With several summaries there is no telling whose edges are meant.
	at := max(0, slices.IndexFunc(s.declared, func(sl *slot) bool { return !sl.windowed() }))
	eraser, ok := s.declared[at].Summary.(summary.Eraser)
	if ok && len(s.declared) > 1 {
		return nil, problem.Try(problem.New("%s needs to know the edges, and each window of %s has its own", statement, s.Name),
			"name each with DELETE EDGE, or create the stream WITH EXACT")
	}
	if ok {
		if copies, known := eraser.Present(); known {
			return func([]uint32) iter.Seq[[]graph.Edge] { return slices.Values([][]graph.Edge{copies}) }, nil
		}
	}
	return nil, s.needsReserve(statement, s.declared[at])
}

func (s *Stream) presentInReserve(ctx context.Context, around []uint32) iter.Seq[[]graph.Edge] {
	s.settle()
	if around != nil {
		// The table has an edge's total weight, which is that of its copy if it has only one.
		near, err := s.exact.Answer(ctx, summary.Question{Topic: summary.EdgesTable, Around: around})
		if err == nil && near.Table != nil && !slices.ContainsFunc(near.Table.Edges, func(e graph.Edge) bool {
			copies, _ := s.Reserve().Copies(e.U, e.V)
			return copies != 1
		}) {
			return slices.Values([][]graph.Edge{near.Table.Edges})
		}
	}
	return func(yield func([]graph.Edge) bool) {
		var copies []graph.Edge
		for b := range s.Reserve().Replay(false) {
			copies = copies[:0]
			for i := range b.Len() {
				copies = append(copies, graph.Edge{U: b.Src[i], V: b.Dst[i], Weight: b.Weight(i)})
			}
			if !yield(copies) {
				return
			}
		}
	}
}

const deleteVertex = "DELETE VERTEX"

// Detaching returns the deletions that take every edge from some vertices, or says why they cannot be removed.
// A window that cannot list its edges gets none: Remove takes them out of it.
func (s *Stream) Detaching(ctx context.Context, vertices []uint32) (Change, error) {
	c := Change{Batch: &update.Batch{}}
	if at := slices.IndexFunc(s.declared, func(sl *slot) bool { return !sl.windowed() }); at >= 0 && s.exact == nil {
		return c, s.needsReserve(deleteVertex, s.declared[at])
	}
	if s.settle(); s.owes() {
		return c, problem.Try(problem.New("%s is a partial shard, which does not know all the edges of a vertex", s.Name), "MERGE the shards first")
	}
	present, err := s.Present(ctx, deleteVertex)
	if err != nil || len(vertices) == 0 {
		return c, nil
	}
	live := s.liveWithout(vertices)
	for copies := range present(vertices) {
		for _, e := range copies {
			if !live[e.U] || !live[e.V] {
				c.Append(update.Update{Src: e.U, Dst: e.V, Op: update.Delete, Weight: math.NaN(), Time: update.NoTime})
			}
		}
		if err := ctx.Err(); err != nil {
			return c, err
		}
	}
	c.Checked = int64(c.Len())
	return c, nil
}

func (s *Stream) liveWithout(vertices []uint32) []bool {
	live := slices.Repeat([]bool{true}, s.env.Names.Len())
	for _, v := range vertices {
		live[v] = false
	}
	return live
}

// Remove forgets vertices that the change from Detaching has been applied to. The others close ranks in
// their order, so the reserve is made anew, and the summaries from that when they are next asked.
// After an error the stream is half changed.
func (s *Stream) Remove(vertices []uint32) error {
	live := s.liveWithout(vertices)
	for _, sl := range s.declared {
		if eraser, ok := sl.Summary.(summary.Eraser); ok && !eraser.Erase(live) {
			return s.needsReserve(deleteVertex, sl)
		}
	}
	var before summary.Reserve
	if s.settle(); s.exact != nil {
		frozen := s.env
		frozen.Names = s.env.Names.Snapshot()
		before = s.Reserve().Snapshot(frozen)
	}
	ids := s.env.Names.Compact(live)
	s.arrived, s.namesAfterSweep = s.env.Names.Len(), min(s.namesAfterSweep, s.env.Names.Len())
	s.history.renumber(ids)
	for _, sl := range s.declared {
		if eraser, ok := sl.Summary.(summary.Eraser); ok {
			eraser.Renumber(ids)
		} else {
			s.retire(sl)
		}
	}
	if before == nil {
		return nil
	}
	fresh, err := s.exact.Spec.Kind.New(s.exact.Spec, s.env)
	if err != nil {
		return err
	}
	s.exact.Summary = fresh
	for b := range before.Replay(false) {
		if err := s.interrupted(); err != nil {
			return err
		}
		s.Reserve().Admit(renumbered(b, ids), summary.Admission{Limit: unlimited})
	}
	return nil
}

// renumbered returns a copy of b with other ids.
func renumbered(b *update.Batch, ids []uint32) *update.Batch {
	b = b.Clone()
	for i := range b.Src {
		b.Src[i], b.Dst[i] = ids[b.Src[i]], ids[b.Dst[i]]
	}
	return b
}

// renumber gives up a history that names a dropped vertex. Without its insertions,
// a window that is added later would reach further back than it should.
func (h *history) renumber(ids []uint32) {
	batches := make([]*update.Batch, len(h.batches))
	for i, b := range h.batches {
		if batches[i] = renumbered(b, ids); slices.Contains(batches[i].Src, names.Dropped) || slices.Contains(batches[i].Dst, names.Dropped) {
			*h = history{lost: true}
			return
		}
	}
	h.batches = batches
}

package sketch

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/match"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// sparesPerTable is what a vertex can count on from one table to a level. A table gives up
// at about 30 edges, and the sparser levels together have about as many as the first that does.
const sparesPerTable = 8

var matchingKind = &summary.Kind{
	Name: "SKETCH MATCHING",
	Help: "a large matching, and a bound on the largest, under any insertions and deletions",
	Params: []summary.Param{
		{Name: "spares", Help: "the edges that a sketched vertex can be counted on to give back", Default: int64(8), Whole: true, Min: 1, Max: 1024},
		keepParam("256 for each 8 spares"),
	},
	Offers: func(summary.Spec) []summary.Offer {
		// It promises no ratio, so it comes after the summaries that do.
		like := summary.Offer{Guarantee: summary.Bounded, Slack: 1000, Cost: 6, Promise: "a true matching, and a proven bound on the largest"}
		return summary.Offering(like, summary.Matching, summary.MatchingTable)
	},
	Merge:  summary.Always(summary.MergeIdentical),
	Linear: true,
	Bytes:  foretell(1),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		s, err := declare(spec, env)
		if err != nil {
			return nil, err
		}
		return &matching{incidence: s, names: env.Names}, nil
	},
	Shrink: "lower spares, and leave keep at its default",
	Trials: []summary.Trial{
		{Params: summary.Params{"keep": int64(0)}},
		{Params: summary.Params{"spares": int64(20), "keep": int64(3)}},
	},
}

// matching is SKETCH MATCHING. It peels each vertex's own tables, which gives all the edges of a
// vertex of low degree and a uniform sample of the others', and runs Edmonds' algorithm on those.
// An edge that it does not find joins two vertices whose tables did not peel to zero. So the graph
// is part of the one in which all such vertices are adjacent, and that bounds its matching.
type matching struct {
	*incidence
	names *names.Dict
	found *matched // nil after any update
}

type matched struct {
	pairs []graph.Edge
	upper int
	owed  map[graph.Pair]int64
}

func (m *matching) Apply(b *update.Batch) {
	m.use(m.names.Keys())
	m.found = nil
	m.apply(b)
}

func (m *matching) Answer(ctx context.Context, q summary.Question) (_ summary.Answer, err error) {
	if m.use(m.names.Keys()); m.found == nil {
		if m.found, err = m.solve(ctx); err != nil {
			return summary.Answer{}, err
		}
	}
	size := int64(len(m.found.pairs))
	a := summary.Between(size, size, int64(m.found.upper))
	if q.Topic == summary.MatchingTable {
		a = summary.EdgeTable(m.found.pairs, a.Guarantee)
	}
	a.Warnings = warnOfDebts(m.names, m.found.owed)
	return a, nil
}

func (m *matching) solve(ctx context.Context) (*matched, error) {
	found, err := m.recoverEdges(ctx)
	if err != nil {
		return nil, err
	}
	known := graph.NewAdjacency(m.nodes(), graph.Listed(graph.UnitEdges(found.edges)), graph.Unweighted)
	best, err := match.Maximum(ctx, known, nil)
	if err != nil {
		return nil, err
	}
	result := &matched{pairs: match.Edges(known, best.Mate), upper: best.Size, owed: found.owed}
	if len(found.unsure) > 0 {
		whole, start, _ := match.WithCliques(known, result.pairs, found.unsure, func(uint32) uint32 { return 0 })
		if best, err = match.Maximum(ctx, whole, start); err != nil {
			return nil, err
		}
		result.upper = best.Size - len(found.unsure)
	}
	return result, nil
}

// recoverEdges finds every edge that it can, and the vertices that may have others. It is a decode
// in which no components ever join. An edge found at one end is taken out at the other, so a hub
// is relieved by its neighbours.
func (s *incidence) recoverEdges(ctx context.Context) (*recovery, error) {
	s.settle(true)
	// The sums do not cancel here, so the anchor, whose sum is never formed, is a vertex of no edges.
	nobody := uint32(s.nodes())
	d := &decoder{incidence: s, k: 1, last: graph.NewUnionFind(s.nodes() + 1), anchor: nobody}
	d.scanLists()
	err := d.eachNode(ctx, func(v uint32) {
		for far, count := range d.edgesAt(v, d.listAt(v)) {
			if level := d.levelAt(v, far); v < far || level < d.depthAt(far) {
				d.note(level, v, far, count)
			}
		}
	})
	for level := 0; level < len(d.known) && err == nil; level++ {
		_, err = d.peel(ctx, level)
		for _, e := range d.known[level] {
			if e.count > 0 {
				d.edges = append(d.edges, graph.PairOf(e.u, e.v))
			}
		}
		d.known[level] = nil
	}
	slices.Sort(d.unsure)
	d.unsure = slices.DeleteFunc(slices.Compact(d.unsure), func(v uint32) bool { return v == nobody })
	result := d.recovery
	return &result, err
}

func (m *matching) Copies(u, v uint32) (int64, bool) {
	m.use(m.names.Keys())
	return m.copies(u, v)
}

func (m *matching) Bytes() int64 {
	if m.found == nil {
		return m.bytes()
	}
	return m.bytes() + 16*int64(cap(m.found.pairs))
}

func (m *matching) Encode(w *codec.Writer) {
	m.use(m.names.Keys())
	m.write(w)
}

func (m *matching) Decode(r *codec.Reader) {
	m.use(m.names.Keys())
	m.read(r, r.Below(m.vertices()+1))
}

func (m *matching) Merge(other summary.Summary, ids []uint32) {
	m.use(m.names.Keys())
	m.found = nil
	m.absorb(other.(*matching).incidence, ids)
}

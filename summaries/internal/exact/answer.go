package exact

import (
	"context"
	"fmt"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

func (e *reserve) Answer(ctx context.Context, q summary.Question) (a summary.Answer, err error) {
	topic := q.Topic
	if q.Threshold.Set {
		topic = ""
	}
	switch topic {
	case summary.Vertices:
		a = summary.Exactly(int64(e.env.Names.Len()))
	case summary.Edges:
		a = summary.Exactly(int64(e.present))
	case summary.Connected, summary.Components, summary.LargestComponent, summary.ComponentSize:
		a = solve.Partition(e.env.Names, e.components(), q)
	default:
		if e.solver == nil {
			e.solver = solve.Over(e.env.Names, e.edges)
			e.solver.Threads, e.solver.Distinct = e.env.Threads, true
		}
		a, err = e.solver.Answer(ctx, q)
	}
	if e.owing > 0 {
		a.Warnings = append(e.negativeCounts(), a.Warnings...)
	}
	return a, err
}

// edges streams each present edge once, with its copies' weights combined by rule.
func (e *reserve) edges(rule graph.Combine) graph.Stream {
	return func(yield func([]graph.Edge) bool) {
		block := make([]graph.Edge, 0, min(e.places, pageSize))
		var scratch [1]run
		for number, page := range e.pages {
			first := number * pageSize
			plain := page.spares == nil && page.weights == nil || rule == graph.Unweighted && e.owing == 0
			for i, p := range page.pairs[:min(e.places-first, pageSize)] {
				u, v := p.Ends()
				if p == 0 {
					continue
				} else if plain {
					block = append(block, graph.Edge{U: u, V: v, Weight: 1})
				} else if copies := e.history(first+i, &scratch).copies; len(copies) > 0 {
					block = append(block, graph.Edge{U: u, V: v, Weight: combined(copies, rule)})
				}
			}
			if !yield(block) {
				return
			}
			block = block[:0]
		}
	}
}

func combined(copies []run, rule graph.Combine) float64 {
	var weight float64
	for i, r := range copies {
		if rule == graph.Total {
			r.weight = float64(r.weight * float64(r.count)) // the conversion forbids fusing, which would round differently
		} else if i == 0 {
			weight = r.weight
		}
		weight = rule.Of(weight, r.weight)
	}
	return weight
}

func (e *reserve) negativeCounts() []string {
	if e.warnings == nil {
		first := ^graph.Pair(0)
		for p, h := range e.histories {
			if len(h.owed) > 0 {
				first = min(first, p)
			}
		}
		u, v := first.Ends()
		text := fmt.Sprintf("the edge (%s, %s) has a negative count: %s matched no insertion",
			value.Quote(e.env.Names.Name(u)), value.Quote(e.env.Names.Name(v)), value.Counted(total(e.histories[first].owed), "deletion"))
		if e.owing > 1 {
			text += fmt.Sprintf(" (%s in all have one)", value.Counted(e.owing, "edge"))
		}
		e.warnings = []string{text + "; MERGE the shards that hold the insertions"}
	}
	return e.warnings
}

// forest keeps the components between questions. It catches up with new edges at the
// next question, and starts again only if it loses an edge that joined two components.
type forest struct {
	sets     *graph.UnionFind
	joined   []uint64 // a bit for each place read
	read     int      // places
	packings int      // of the store, when those were read
}

// lose notes that the edge at a place is no longer present.
func (f *forest) lose(place int) {
	if place < f.read && f.joined[place/64]>>(place%64)&1 == 1 {
		*f = forest{}
	}
}

// gain notes that the edge at a place has become present.
func (f *forest) gain(place int) {
	if place < f.read {
		*f = forest{}
	}
}

func (f *forest) bytes() int64 {
	if f.sets == nil {
		return 0
	}
	return f.sets.Bytes() + 8*int64(cap(f.joined))
}

func (e *reserve) components() *graph.UnionFind {
	f := &e.forest
	if f.sets == nil || f.packings != e.packings {
		*f = forest{sets: graph.NewUnionFind(e.env.Names.Len()), packings: e.packings}
	}
	f.sets.Grow(e.env.Names.Len())
	f.joined = append(f.joined, make([]uint64, e.places/64+1-len(f.joined))...)
	for ; f.read < e.places; f.read++ {
		p := e.pair(f.read)
		if p == 0 || e.owing > 0 && len(e.history(f.read, new([1]run)).copies) == 0 {
			continue
		}
		if f.sets.Union(p.Ends()) {
			f.joined[f.read/64] |= 1 << (f.read % 64)
		}
	}
	return f.sets
}

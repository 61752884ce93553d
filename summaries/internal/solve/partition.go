package solve

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Partition answers one of [summary.ComponentTopics] from the components, which it
// first grows to the stream's vertices. component(v) and the tables take O(n) time,
// and the rest O(1).
func Partition(dict *names.Dict, sets *graph.UnionFind, q summary.Question) summary.Answer {
	sets.Grow(dict.Len())
	p := partition{vertices: vertices{dict: dict, n: dict.Len()}, sets: sets}
	return p.answer(q)
}

type partition struct {
	vertices
	sets   *graph.UnionFind
	labels []uint32 // the member of each vertex's component whose name sorts first
}

// count leaves out the lone vertices beyond n, whose names are hidden or were taken back.
func (p *partition) count() int { return p.sets.Sets() - (p.sets.Len() - p.n) }

func (p *partition) together(u, v uint32) bool { return p.sets.Find(u) == p.sets.Find(v) }

func (p *partition) answer(q summary.Question) summary.Answer {
	switch q.Topic {
	case summary.Components:
		return whole(p.count())
	case summary.LargestComponent:
		return whole(min(p.sets.Largest(), p.n))
	case summary.Component:
		return summary.Exactly(value.Vertex(p.name(p.labelled()[q.Vertices[0]])))
	case summary.ComponentSize:
		return whole(p.sets.Size(q.Vertices[0]))
	case summary.Connected:
		if len(q.Vertices) == 0 {
			return summary.Exactly(p.count() == 1)
		}
		return summary.Exactly(p.together(q.Vertices[0], q.Vertices[1]))
	case summary.VerticesTable:
		return summary.Answer{Table: &summary.Table{Vertices: p.all(), Labels: p.labelled()}}
	case summary.ComponentsTable:
		table := &summary.Table{}
		for v, label := range p.labelled() {
			if uint32(v) == label {
				table.Vertices = append(table.Vertices, label)
				table.Counts = append(table.Counts, int64(p.sets.Size(label)))
			}
		}
		return summary.Answer{Table: table}
	}
	return summary.Unknown(nil, nil, "the components do not settle %s", q.Topic)
}

func (p *partition) labelled() []uint32 {
	if p.labels == nil {
		p.labels = slices.Repeat([]uint32{graph.None}, p.n)
		for v := range uint32(p.n) {
			if least := &p.labels[p.sets.Find(v)]; *least == graph.None || p.before(v, *least) {
				*least = v
			}
		}
		for v := range uint32(p.n) {
			p.labels[v] = p.labels[p.sets.Find(v)]
		}
	}
	return p.labels
}

func whole(n int) summary.Answer { return summary.Exactly(int64(n)) }

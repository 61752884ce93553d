package solve

import (
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// Sets is the components of a graph: a [graph.UnionFind], or a structure that takes deletions too.
type Sets interface {
	Grow(n int)
	Len() int
	Sets() int
	Largest() int
	Size(v uint32) int
	Together(u, v uint32) bool
	OrderNames(graph.Order)
	Leader(by graph.Rank, v uint32) uint32
	Leaders(by graph.Rank) []uint32
	Bytes() int64
}

// Partition answers one of [summary.ComponentTopics] from the components, which it
// first grows to the stream's vertices. The tables take O(n) time, as does the first
// question for a label, and the rest take one step of the sets.
func Partition(dict *names.Dict, sets Sets, q summary.Question) summary.Answer {
	p := partitionOf(dict, sets, 1)
	return p.answer(q)
}

func partitionOf(dict *names.Dict, sets Sets, threads int) partition {
	sets.Grow(dict.Len())
	return partition{vertices: vertices{dict: dict, n: dict.Len()}, sets: sets, threads: threads}
}

type partition struct {
	vertices
	sets    Sets
	threads int
}

// count leaves out the lone vertices beyond n, whose names are hidden or were taken back.
func (p *partition) count() int { return p.sets.Sets() - (p.sets.Len() - p.n) }

func (p *partition) together(u, v uint32) bool { return p.sets.Together(u, v) }

func (p *partition) answer(q summary.Question) summary.Answer {
	switch q.Topic {
	case summary.Components:
		return whole(p.count())
	case summary.LargestComponent:
		return whole(min(p.sets.Largest(), p.n))
	case summary.Component:
		return summary.Exactly(value.Vertex(p.name(p.named().Leader(graph.ByName, q.Vertices[0]))))
	case summary.Oldest:
		return summary.Exactly(value.Vertex(p.name(p.sets.Leader(graph.ByAge, q.Vertices[0]))))
	case summary.ComponentSize:
		return whole(p.sets.Size(q.Vertices[0]))
	case summary.Connected:
		if len(q.Vertices) == 0 {
			return summary.Exactly(p.count() == 1)
		}
		return summary.Exactly(p.together(q.Vertices[0], q.Vertices[1]))
	case summary.VerticesTable:
		return summary.Answer{Table: &summary.Table{Labels: p.labelled()}}
	case summary.ComponentsTable:
		return summary.Answer{Table: p.largest(q.Largest)}
	}
	return summary.Unknown(nil, nil, "the components do not settle %s", q.Topic)
}

// named returns the sets, ready for questions ByName.
func (p *partition) named() Sets {
	p.sets.OrderNames(p.nameOrder(p.threads))
	return p.sets
}

func (vs *vertices) nameOrder(threads int) graph.Order {
	if vs.induced {
		return localOrder{*vs}
	}
	return names.Order{Dict: vs.dict, Threads: threads}
}

// labelled returns the member of each vertex's component whose name sorts first.
func (p *partition) labelled() []uint32 { return p.named().Leaders(graph.ByName)[:p.n] }

func (p *partition) sizes() *summary.Table {
	table := &summary.Table{Vertices: make([]uint32, 0, p.count()), Counts: make([]int64, p.count())}
	for v, label := range p.labelled() {
		if uint32(v) == label {
			table.Vertices = append(table.Vertices, label)
		}
	}
	for i, label := range table.Vertices {
		table.Counts[i] = int64(p.sets.Size(label))
	}
	return table
}

// localOrder ranks the vertices of an induced graph by name.
type localOrder struct{ vertices }

func (o localOrder) Compare(a, b uint32) int { return o.dict.Compare(o.global(a), o.global(b)) }

func (o localOrder) Leaders(sets []uint32) {
	graph.LeadersBy(sets, func(a, b uint32) uint32 { return slices.MinFunc([]uint32{a, b}, o.Compare) })
}

func whole(n int) summary.Answer { return summary.Exactly(int64(n)) }

package solve

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// vertices ties a graph's own vertex numbers, below n, to the stream's ids.
// They are the same unless the graph is induced.
type vertices struct {
	dict    *names.Dict
	n       int
	induced bool
	members []uint32 // of an induced graph: the stream's ids, in order
}

// renumber returns the ends of edges in order, and the edges between their places in that list.
func renumber(streamVertices int, edges []graph.Edge) (members []uint32, local []graph.Edge) {
	local = make([]graph.Edge, len(edges))
	if streamVertices > 64*len(edges) { // too few edges to pay for an array of all vertices
		for _, e := range edges {
			members = append(members, e.U, e.V)
		}
		slices.Sort(members)
		members = slices.Compact(members)
		for i, e := range edges {
			u, _ := slices.BinarySearch(members, e.U)
			v, _ := slices.BinarySearch(members, e.V)
			local[i] = graph.Edge{U: uint32(u), V: uint32(v), Weight: e.Weight}
		}
		return members, local
	}
	place := make([]uint32, streamVertices)
	for _, e := range edges {
		place[e.U], place[e.V] = 1, 1
	}
	for v, used := range place {
		if used != 0 {
			place[v], members = uint32(len(members)), append(members, uint32(v))
		}
	}
	for i, e := range edges {
		local[i] = graph.Edge{U: place[e.U], V: place[e.V], Weight: e.Weight}
	}
	return members, local
}

func (vs *vertices) global(v uint32) uint32 {
	if vs.induced {
		return vs.members[v]
	}
	return v
}

func (vs *vertices) name(v uint32) string { return vs.dict.Name(vs.global(v)) }

// before reports whether u's name sorts before v's.
func (vs *vertices) before(u, v uint32) bool { return vs.dict.Compare(vs.global(u), vs.global(v)) < 0 }

func (vs *vertices) spell(e graph.Edge) string {
	return fmt.Sprintf("(%s, %s)", value.Quote(vs.name(e.U)), value.Quote(vs.name(e.V)))
}

// all lists the graph's vertices.
func (vs *vertices) all() []uint32 {
	list := make([]uint32, vs.n)
	for v := range list {
		list[v] = uint32(v)
	}
	return list
}

// localQuestion renumbers the arguments, leaving out those that the graph lacks.
// missing is one of those, or None.
func (vs *vertices) localQuestion(q summary.Question) (local summary.Question, missing uint32) {
	local, missing = q, graph.None
	if !vs.induced {
		return local, missing
	}
	local.Vertices = nil
	for _, id := range q.Vertices {
		if v, found := slices.BinarySearch(vs.members, id); found {
			local.Vertices = append(local.Vertices, uint32(v))
		} else if missing == graph.None {
			missing = id
		}
	}
	if q.Around != nil {
		around, _ := vs.localQuestion(summary.Question{Vertices: q.Around})
		local.Around = append([]uint32{}, around.Vertices...)
	}
	return local, missing
}

// globalTable returns t in the stream's ids, and leaves t as it was.
func (vs *vertices) globalTable(t *summary.Table) *summary.Table {
	if t == nil || !vs.induced {
		return t
	}
	out := &summary.Table{
		Edges: slices.Clone(t.Edges), Vertices: slices.Clone(t.Listed()), Labels: slices.Clone(t.Labels),
		Counts: t.Counts, Rows: t.Rows, Columns: slices.Clone(t.Columns), Ordered: t.Ordered,
	}
	columns := [][]uint32{out.Vertices, out.Labels}
	for i, c := range out.Columns {
		out.Columns[i].Vertices = slices.Clone(c.Vertices)
		columns = append(columns, out.Columns[i].Vertices)
	}
	for i, e := range out.Edges {
		out.Edges[i].U, out.Edges[i].V = vs.members[e.U], vs.members[e.V]
	}
	for _, column := range columns {
		for i, v := range column {
			column[i] = vs.members[v]
		}
	}
	return out
}

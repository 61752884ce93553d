package count

import "context"

// Support is an edge, with the number of triangles that it lies on.
type Support struct{ U, V, Triangles uint32 }

// TrianglesByEdge lists the edges, each with its triangles.
func (r *Ranked) TrianglesByEdge(ctx context.Context) ([]Support, error) {
	vertex := make([]uint32, len(r.rank))
	for v, rank := range r.rank {
		vertex[rank] = uint32(v)
	}
	edges := make([]Support, len(r.above))
	// A neighbour's mark is 1 more than the triangles found so far on the edge to it.
	marks := make([]uint32, len(r.rank))
	visit := func(u uint32) {
		row := r.row(u)
		setAll(marks, row, 1)
		for _, v := range row {
			onward, found := edges[r.start[v]:r.start[v+1]], uint32(0)
			for i, w := range r.row(v) {
				closes := min(marks[w], 1)
				marks[w] += closes
				onward[i].Triangles += closes
				found += closes
			}
			marks[v] += found
		}
		for i, v := range row {
			edges[r.start[u]+i] = Support{vertex[u], vertex[v], marks[v] - 1}
			marks[v] = 0
		}
	}
	return edges, r.eachVertex(ctx, 1, func(int) func(uint32) { return visit })
}

package path

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
)

// Near lists the vertices within limit hops of from, nearest first, with their hops.
// The first is from itself. It costs only what it visits.
func (s *Search) Near(ctx context.Context, g graph.Rows, from uint32, limit int) (vertices []uint32, hops []int64, err error) {
	pace := graph.Pace{Ctx: ctx}
	var buf graph.Buffer
	s.start(g.Len(), from)
	vertices, hops = []uint32{from}, []int64{0}
	for i := 0; i < len(hops) && hops[i] < int64(limit); i++ {
		neighbours := g.Row(vertices[i], &buf)
		for _, v := range neighbours {
			if s.marks[v] != s.stamp {
				s.marks[v], vertices, hops = s.stamp, append(vertices, v), append(hops, hops[i]+1)
			}
		}
		if pace.Stopped(len(neighbours)) {
			return nil, nil, pace.Err
		}
	}
	return vertices, hops, nil
}

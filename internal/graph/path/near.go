package path

import (
	"context"

	"github.com/edgewise/edgewise/internal/graph"
)

// Near lists the vertices within limit hops of from, nearest first, with their hops.
// The first is from itself. It costs only what it visits.
func (s *Search) Near(ctx context.Context, g graph.Rows, from uint32, limit int) (vertices []uint32, hops []int64, err error) {
	end, pace := &s.ends[0], graph.Pace{Ctx: ctx}
	end.start(g.Len(), from)
	hops = []int64{0}
	for i := 0; i < len(hops) && hops[i] < int64(limit); i++ {
		u := end.reached[i]
		neighbours := g.Neighbours(u)
		for _, v := range neighbours {
			if end.parent[v] == graph.None {
				end.parent[v], end.reached, hops = u, append(end.reached, v), append(hops, hops[i]+1)
			}
		}
		if pace.Stopped(len(neighbours)) {
			return nil, nil, pace.Err
		}
	}
	return append([]uint32(nil), end.reached...), hops, nil
}

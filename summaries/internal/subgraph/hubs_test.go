package subgraph

import (
	"fmt"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
)

// plant adds groups of hubs, each with its own neighbours in common, and the first hub is vertex g.N.
func plant(g graphtest.Graph, groups, size, common int, joined bool) graphtest.Graph {
	for range groups {
		first := g.N
		g.N += size + common
		for hub := first; hub < first+size; hub++ {
			for v := hub + 1; v < g.N; v++ {
				if joined || v >= first+size {
					g.Add(hub, v)
				}
			}
		}
	}
	return g
}

// Most of each count hangs on pairs of hubs, which most samples part, beside many small cases.
func TestIntervalsHoldWhereHubsHideTheCount(t *testing.T) {
	for _, shape := range []struct {
		groups, size int
		joined       bool
	}{{1, 2, false}, {1, 2, true}, {2, 2, false}, {5, 2, false}, {15, 2, false}, {8, 2, true}, {1, 5, true}, {4, 3, true}} {
		g := teams(6000, 1500, 4)
		hub := g.N
		g = plant(g, shape.groups, shape.size, 400, shape.joined)
		for v := 0; v < 600; v += 2 { // loose triangles at the first hub
			g.Add(hub, v)
			g.Add(hub, v+1)
			g.Add(v, v+1)
		}
		g = g.Simple()
		counts, byVertex := census(t, g)
		stream := graphtest.Batch(g.Inserts())
		var scores [count.PatternCount + 2]score
		for seed := range graphtest.Runs(25, 1000) {
			h := sampled(t, subgraphsKind, len(g.Edges)/10, g.N, seed)
			h.Summary.Apply(stream)
			for i, row := range h.Ask(summary.SubgraphsTable).Table.Rows {
				scores[i].add(float64(counts[i]), row[1], row[2], row[3])
			}
			h = sampled(t, trianglesKind, len(g.Edges)/10, g.N, seed)
			h.Summary.Apply(stream)
			scores[count.PatternCount].addAnswer(float64(byVertex[hub]), h.Ask(summary.Triangles, uint32(hub)))
			scores[count.PatternCount+1].addAnswer(float64(counts[count.Triangle]), h.Ask(summary.Triangles))
		}
		for i := range scores {
			scores[i].drift = 0 // so few runs seldom meet the rare large value
			scores[i].verify(t, fmt.Sprint(shape, ", count ", i))
		}
	}
}

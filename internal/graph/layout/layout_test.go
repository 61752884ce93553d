package layout

import (
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

func apart(p, q Point) float64 { return math.Hypot(p.X-q.X, p.Y-q.Y) }

func TestVerticesStayApartAndOnThePage(t *testing.T) {
	rng := graphtest.Rand(1)
	for i, g := range []graphtest.Graph{{N: 1}, graphtest.Clique(40), graphtest.Random(rng, 400, 230), graphtest.Skewed(rng, 8, 700), graphtest.Path(300)} {
		d := Of(graphtest.Build(g, graph.Unweighted))
		if _, components := g.Components(); d.Components != components {
			t.Errorf("graph %d: %d components, want %d", i, d.Components, components)
		}
		for v, p := range d.At {
			if !(p.X > 0 && p.Y > 0 && p.X < d.Width && p.Y < d.Height) {
				t.Fatalf("graph %d: %d is at %v, off a page of %v by %v", i, v, p, d.Width, d.Height)
			}
			for u, q := range d.At[:v] {
				if apart(p, q) < 0.5 {
					t.Fatalf("graph %d: %d and %d are only %v apart", i, u, v, apart(p, q))
				}
			}
		}
	}
}

func TestAGridIsDrawnUnfolded(t *testing.T) {
	g := graphtest.Grid(20, 30)
	d := Of(graphtest.Build(g, graph.Unweighted))
	step := apart(d.At[0], d.At[len(d.At)-1]) / math.Hypot(19, 29)
	for _, e := range g.Edges {
		if length := apart(d.At[e.U], d.At[e.V]) / step; length < 0.5 || length > 1.6 {
			t.Fatalf("an edge is %.2f times as long as a step of the diagonal", length)
		}
	}
}

func BenchmarkLayout(b *testing.B) {
	a := graphtest.Build(graphtest.Random(graphtest.Rand(1), 3000, 4000), graph.Unweighted)
	for b.Loop() {
		Of(a)
	}
}

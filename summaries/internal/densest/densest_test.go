package densest

import (
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// hidden is a clique among so many other edges that a sample may take little of it.
func hidden(size int) graphtest.Graph {
	g := graphtest.Random(graphtest.Rand(1), 1500, 3000)
	g.Edges = append(g.Edges, graphtest.Clique(size).Edges...)
	return g
}

// hubs joins a few vertices to all the rest, which have nothing else.
func hubs(count, leaves int) graphtest.Graph {
	g := graphtest.Graph{N: count + leaves}
	for hub := range count {
		for leaf := range leaves {
			g.Add(hub, count+leaf)
		}
	}
	return g
}

func TestIntervalsHoldOnSkewedGraphsUnderDeletions(t *testing.T) {
	for name, g := range map[string]graphtest.Graph{
		"a small clique": hidden(10), "a large clique": hidden(60), "a few hubs": hubs(4, 800),
		"a power law": graphtest.Skewed(graphtest.Rand(2), 9, 4000), "many equal spots": graphtest.CliqueChain(60, 10, 1),
	} {
		exact := solve.New(graphtest.Names(g.N, 0), g.Edges)
		questions := []summary.Question{{Topic: summary.Densest}}
		for _, v := range []uint32{0, 7, uint32(g.N - 1)} {
			questions = append(questions, summary.Question{Topic: summary.Core, Vertices: []uint32{v}}, summary.Question{Topic: summary.Degree, Vertices: []uint32{v}})
		}
		updates := g.Stream(graphtest.Rand(3), graphtest.Noise{Repeats: len(g.Edges) / 4, Decoys: len(g.Edges) / 4})
		for _, share := range []int{2, 6, 40} {
			seeds, missed := graphtest.Runs(20, 1000), make([]int, len(questions))
			for seed := range seeds {
				h := graphtest.New(t, Kinds[0], summary.Trial{Params: summary.Params{"edges": int64(len(g.Edges) / share)}}, g.N, seed)
				h.Feed(updates...)
				for i, q := range questions {
					a := h.Answer(q)
					truth, _ := value.Number(graphtest.Must(exact.Answer(t.Context(), q)).Value)
					lower, _ := value.Number(a.Lower)
					if upper, _ := value.Number(a.Upper); a.Guarantee != summary.Estimate || truth < lower || truth > upper {
						missed[i]++
					}
				}
			}
			for i, q := range questions {
				if missed[i] > seeds/20 {
					t.Errorf("%s, 1 edge in %d: %s%v missed in %d of %d seeds", name, share, q.Topic, q.Vertices, missed[i], seeds)
				}
			}
		}
	}
}

func TestAPlantedCliqueIsFoundFromAQuarterOfTheEdges(t *testing.T) {
	g := hidden(80)
	h := graphtest.New(t, Kinds[0], summary.Trial{Params: summary.Params{"edges": int64(len(g.Edges) / 4)}}, g.N, 1)
	h.Feed(g.Inserts()...)
	if a := h.Ask(summary.Densest); a.Lower.(float64) < 30 || a.Upper.(float64) > 48 {
		t.Errorf("a density of 39.5 is put between %v and %v", a.Lower, a.Upper)
	}
	members := h.Ask(summary.DensestTable).Table.Columns[0].Vertices
	if len(members) < 70 || members[len(members)-1] >= 80 {
		t.Errorf("the members are %v", members)
	}
}

package connect

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
)

// scrambled ranks vertices unlike their ids.
type scrambled struct{}

func (scrambled) Compare(a, b uint32) int { return cmp.Compare(a*0x9e3779b1+7, b*0x9e3779b1+7) }

func (s scrambled) Leaders(sets []uint32) {
	graph.LeadersBy(sets, func(a, b uint32) uint32 { return slices.MinFunc([]uint32{a, b}, s.Compare) })
}

// shapes draw the edges that a graph on n vertices may have.
var shapes = map[string]func(rng *rand.Rand, n uint32) (u, v uint32){
	"random": func(rng *rand.Rand, n uint32) (u, v uint32) { return rng.Uint32N(n), rng.Uint32N(n) },
	"ring":   func(rng *rand.Rand, n uint32) (u, v uint32) { u = rng.Uint32N(n); return u, (u + 1) % n },
	"star":   func(rng *rand.Rand, n uint32) (u, v uint32) { return rng.Uint32N(2), rng.Uint32N(n) },
	"grid": func(rng *rand.Rand, n uint32) (u, v uint32) {
		u = rng.Uint32N(n)
		return u, (u + 1 + 11*rng.Uint32N(2)) % n
	},
	"clusters": func(rng *rand.Rand, n uint32) (u, v uint32) {
		u = rng.Uint32N(n)
		return u, (u ^ rng.Uint32N(16<<(rng.IntN(60)/57*3))) % n
	},
}

// flood returns the members of each vertex's component.
func flood(n int, edges map[graph.Pair]bool) [][]uint32 {
	near, of := make([][]uint32, n), make([][]uint32, n)
	for p := range edges {
		u, v := p.Ends()
		near[u], near[v] = append(near[u], v), append(near[v], u)
	}
	seen := make([]bool, n)
	for root := range uint32(n) {
		if seen[root] {
			continue
		}
		members := []uint32{root}
		seen[root] = true
		for i := 0; i < len(members); i++ {
			for _, v := range near[members[i]] {
				if !seen[v] {
					seen[v], members = true, append(members, v)
				}
			}
		}
		for _, v := range members {
			of[v] = members
		}
	}
	return of
}

func checkDynamic(t *testing.T, d *Dynamic, edges map[graph.Pair]bool, rng *rand.Rand) {
	of := flood(d.Len(), edges)
	sets, largest := 0, 0
	for v, members := range of {
		if largest = max(largest, len(members)); members[0] == uint32(v) {
			sets++
		}
	}
	u, v := rng.Uint32N(uint32(d.Len())), rng.Uint32N(uint32(d.Len()))
	first := slices.MinFunc(of[u], scrambled{}.Compare)
	got := fmt.Sprint(d.Sets(), d.Largest(), d.Together(u, v), d.Size(u), d.Leader(graph.ByAge, v), d.Leader(graph.ByName, u), d.Leaders(graph.ByName)[u])
	if want := fmt.Sprint(sets, largest, of[u][0] == of[v][0], len(of[u]), of[v][0], first, first); got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
}

func TestDynamicAgainstFlooding(t *testing.T) {
	for name, draw := range shapes {
		for seed := range uint64(6) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				const n = 128
				rng, edges, enough := rand.New(rand.NewPCG(seed, 1)), map[graph.Pair]bool{}, []int{2, 5, n}[seed/2]
				var d *Dynamic
				var present []graph.Pair
				build := func(n int) {
					d = NewDynamic(n, graph.Listed(graph.UnitEdges(slices.Sorted(maps.Keys(edges)))), enough)
					if d.OrderNames(scrambled{}); seed%2 == 1 {
						d.core = newLevels(d.core.(*searcher), d.edges)
					}
				}
				build(1)
				for step := range 2400 {
					if u, v := draw(rng, n); u != v && rng.IntN(100) < []int{90, 50, 25, 55}[step/600] {
						if d.Insert(u, v); !edges[graph.PairOf(u, v)] {
							edges[graph.PairOf(u, v)], present = true, append(present, graph.PairOf(u, v))
						}
					} else if len(present) > 0 {
						i := rng.IntN(len(present))
						delete(edges, present[i])
						if !d.Delete(present[i].Ends()) {
							if enough == n {
								t.Fatal("it is unsure, though it holds every edge")
							}
							build(d.Len())
						}
						present = slices.Delete(present, i, i+1)
					}
					if step == 700 {
						build(d.Len())
					}
					if step%3 == 0 {
						checkDynamic(t, d, edges, rng)
					}
				}
			})
		}
	}
}

func ring(n uint32) (edges []graph.Edge) {
	for v := range n {
		edges = append(edges, graph.Edge{U: v, V: (v + 1) % n})
	}
	return edges
}

func TestLongSearchesGiveWayToLevels(t *testing.T) {
	const n = 20_000
	d := NewDynamic(n, graph.Listed(ring(n)), 8)
	for v := range uint32(20) {
		d.Delete(v, v+1)
		d.Insert(v, v+1)
	}
	if _, ok := d.core.(*levels); !ok || d.Sets() != 1 {
		t.Errorf("a ring has %d components, in a %T", d.Sets(), d.core)
	}
}

func BenchmarkRing(b *testing.B) {
	const n, open = 1 << 20, 2
	d, rng := NewDynamic(n, graph.Listed(ring(n)), 8), rand.New(rand.NewPCG(1, 1))
	var cuts [open]uint32
	for i := 0; b.Loop(); i++ {
		v := &cuts[i%open]
		d.Insert(*v, (*v+1)%n)
		*v = rng.Uint32N(n)
		d.Delete(*v, (*v+1)%n)
	}
}

package packed

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
)

// model is the graph done naively: a weight for each copy, oldest first.
type model map[graph.Pair][]float64

func (m model) apply(u, v uint32, removes bool, weight float64) (found bool) {
	p := graph.PairOf(u, v)
	if !removes {
		m[p] = append(slices.Clip(m[p]), weight)
		return true
	}
	for i, w := range slices.Backward(m[p]) {
		if w == weight || math.IsNaN(weight) {
			if m[p] = slices.Concat(m[p][:i], m[p][i+1:]); len(m[p]) == 0 {
				delete(m, p)
			}
			return true
		}
	}
	return false
}

func sameCopies(c Copies, want []float64) bool {
	var got []float64
	runs := c.Runs(nil)
	for i, r := range runs {
		if r.Count < 1 || i > 0 && runs[i-1].Weight == r.Weight {
			return false
		}
		got = append(got, slices.Repeat([]float64{r.Weight}, int(r.Count))...)
	}
	return slices.Equal(got, want) && c.Total() == int64(len(want))
}

func (m model) check(t *testing.T, g *Graph, n int, withRows bool) {
	t.Helper()
	count, runs, last := 0, 0, uint64(0)
	for b := range g.Blocks(true) {
		for i := range b.Len() {
			u, v := b.Ends(i)
			want, order := m[graph.PairOf(u, v)], uint64(v)<<32|uint64(u)
			if u >= v || order <= last || want == nil || !sameCopies(b.Copies(i), want) || !sameCopies(g.Copies(u, v), want) {
				t.Fatalf("(%d, %d) is listed as %v and found as %v, want %v", u, v, b.Copies(i), g.Copies(u, v), want)
			}
			count, runs, last = count+1, runs+len(b.Copies(i).Runs(nil)), order
		}
	}
	bytes := 0
	for _, s := range g.lower.shelves {
		for i := 0; s != nil && i < len(s.pages); i++ {
			bytes += s.pages[i].bytes()
		}
	}
	if want := (usage{len(m), runs, bytes, g.lower.repeats}); count != len(m) || g.lower.usage != want {
		t.Fatalf("lists %d edges and counts %+v, want %+v", count, g.lower.usage, want)
	}
	for _, weights := range m {
		if g.UnitWeights(graph.Total) && !slices.Equal(weights, []float64{1}) {
			t.Fatalf("every edge is said to weigh 1, but one has the copies %v", weights)
		}
	}
	if !withRows {
		return
	}
	var all []graph.Edge
	for p, weights := range m {
		for _, w := range weights {
			all = append(all, p.Edge(w))
		}
	}
	want, got := graph.NewAdjacency(n, graph.Listed(all), graph.Heaviest), g.Rows(n, graph.Heaviest)
	if plain := g.Adjacency(n); !slices.Equal(plain.Start, want.Start) || !slices.Equal(plain.To, want.To) {
		t.Fatal("the plain copy differs")
	}
	var buf graph.Buffer
	for v := range uint32(n) {
		if row := got.Row(v, &buf); !slices.Equal(row, want.Neighbours(v)) || got.Degree(v) != len(row) {
			t.Fatalf("%d has degree %d and the neighbours %v, want %v", v, got.Degree(v), row, want.Neighbours(v))
		}
		to, weights := got.WeightedRow(v, &buf)
		for i, u := range want.Neighbours(v) {
			if w := want.Weight(want.Start[v] + i); to[i] != u || weights == nil && w != 1 || weights != nil && weights[i] != w {
				t.Fatalf("%d has the weights %v, want %v for %d", v, weights, w, u)
			}
		}
	}
}

func TestAgainstAModel(t *testing.T) {
	for seed := range graphtest.Runs(12, 240) {
		rng := graphtest.Rand(seed)
		n := []int{5, 300, 3000, 40_000}[seed%4]
		weigh := []func() float64{
			func() float64 { return 1 },
			func() float64 { return float64(rng.IntN(5)-2) / 100 },
			func() float64 { return []float64{1, math.Pi, -1e300}[rng.IntN(3)] },
		}[seed%3]
		g, m := &Graph{Threads: 2}, model{}
		var known []graph.Pair
		old, oldModel := g.Snapshot(), model{}
		for round := range 30 {
			size := 1 + rng.IntN(min(1<<(4+rng.IntN(12)), 4*n))
			src, dst, ops, weights, absent := make([]uint32, size), make([]uint32, size), make([]uint8, size), make([]float64, size), 0
			queued := rng.IntN(3) > 0
			for i := range size {
				u := uint32(rng.IntN(n))
				if rng.IntN(2) == 0 {
					u = uint32(rng.IntN(2) * (n - 1)) // hubs, whose rows span pages
				}
				v := (u + 1 + uint32(rng.IntN(n-1))) % uint32(n)
				removes, weight := known != nil && rng.Float64() < []float64{0.1, 0.3, 0.9}[round/10], weigh()
				if removes {
					u, v = known[rng.IntN(len(known))].Ends()
					if ops[i] = 1; seed%3 == 0 || rng.IntN(2) == 0 {
						weight = math.NaN()
					}
				} else if known = append(known, graph.PairOf(u, v)); seed%6 == 0 && m[graph.PairOf(u, v)] != nil {
					removes, ops[i], weight = true, 1, math.NaN() // so that every edge stays single
				}
				src[i], dst[i], weights[i] = u, v, weight
				found := m.apply(u, v, removes, weight)
				switch {
				case queued && !found:
					absent++
				case queued:
				case !removes:
					g.Insert(u, v, Run{weight, 1})
				case math.IsNaN(weight) && found != (g.RemoveNewest(u, v, 1).Removed == 1),
					!math.IsNaN(weight) && found != (g.Remove(u, v, Run{weight, 1}).Removed == 1):
					t.Fatalf("seed %d: removing (%d, %d, %v) did not give %v", seed, u, v, weight, found)
				}
			}
			if queued {
				half := size / 2
				Queue(g, src[:half], dst[:half], ops[:half], weights[:half])
				if weights = weights[half:]; seed%3 == 0 {
					weights = nil
				}
				Queue(g, src[half:], dst[half:], ops[half:], weights)
			}
			if got := g.TakeAbsent(); got != absent {
				t.Fatalf("seed %d, round %d: %d deletions were absent, want %d", seed, round, got, absent)
			}
			if round%3 == 0 {
				m.check(t, g, n, round%2 == 0)
			}
			if round%7 == 6 {
				oldModel.check(t, old, n, round%2 == 0)
				if old, oldModel = g.Snapshot(), maps.Clone(m); round%2 == 0 {
					g, old = old, g
				}
			}
		}
	}
}

func TestCountsOutgrowTheirKeys(t *testing.T) {
	g, size := &Graph{}, mostSpares/2
	for round := range int64(4) {
		Queue[uint8](g, append(make([]uint32, size), 1), append(slices.Repeat([]uint32{1}, size), 2), nil, nil)
		if many, few := g.Copies(0, 1).Total(), g.Copies(1, 2).Total(); many != (round+1)*int64(size) || few != round+1 || g.Len() != 2 {
			t.Fatalf("round %d: %d edges, with %d and %d copies", round, g.Len(), many, few)
		}
	}
}

func TestWeightsComeBackBitForBit(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		width   uint8
	}{
		{[]float64{2, 2}, 0},
		{[]float64{0.9731, 0.5, 1}, 2},
		{[]float64{-3, 100}, 1},
		{[]float64{float64(float32(0.1)), float64(float32(0.7))}, 3},
		{[]float64{0, math.Copysign(0, -1)}, 1},
		{[]float64{math.Pi, -math.MaxFloat64, math.SmallestNonzeroFloat64}, 8},
		{[]float64{math.NaN(), math.NaN()}, 0},
	} {
		var copies []Copies
		for _, w := range c.weights {
			copies = append(copies, Copies{Run: Run{w, MostInRun}})
		}
		a := packAttributes(copies, make([]uint64, len(copies)))
		for i, w := range c.weights {
			if got := a.at(i); math.Float64bits(got.Weight) != math.Float64bits(w) || got.Count != MostInRun || a.weights.width != c.width {
				t.Errorf("%v came back as %v, from %d bytes; want %d", w, got, a.weights.width, c.width)
			}
		}
	}
}

func TestGapsOfEveryWidth(t *testing.T) {
	var gaps gapSpace
	for shift := range 32 {
		for _, gap := range []uint32{1<<shift - 1, 1 << shift} {
			end := int(putGap(&gaps, 1, gap))
			gaps[end] = 0xff
			if column, next := nextColumn(gaps[:], 1, noColumn); column != gap || next != end || end > 2+shift/7 {
				t.Errorf("%d ends at %d, and is read as %d up to %d", gap, end, column, next)
			}
		}
	}
}

func randomEdges(n, m int) (src, dst []uint32) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range m {
		u := rng.IntN(n)
		src, dst = append(src, uint32(u)), append(dst, uint32((u+1+rng.IntN(n-1))%n))
	}
	return src, dst
}

func loaded(src, dst []uint32) *Graph {
	g := &Graph{Threads: 1}
	for from := 0; from < len(src); from += 1 << 16 {
		to := min(from+1<<16, len(src))
		Queue[uint8](g, src[from:to], dst[from:to], nil, nil)
	}
	g.Settle()
	return g
}

func TestMemoryFollowsTheEdges(t *testing.T) {
	src, dst := randomEdges(50_000, 1_200_000)
	g := loaded(src, dst)
	if perEdge := float64(g.Bytes()) / float64(g.Len()); perEdge > 2.6 {
		t.Errorf("an edge takes %.2f bytes", perEdge)
	}
	Queue(g, src, dst, slices.Repeat([]uint8{1}, len(src)), nil)
	if g.Len() != 0 || g.TakeAbsent() != 0 || g.Bytes() > 50_000 {
		t.Errorf("%d edges are left, in %d bytes", g.Len(), g.Bytes())
	}
}

func BenchmarkQueue(b *testing.B) {
	src, dst := randomEdges(1<<18, 1<<23)
	var g *Graph
	for b.Loop() {
		g = loaded(src, dst)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(src)), "ns/edge")
	b.ReportMetric(float64(g.Bytes())/float64(g.Len()), "B/edge")
}

func BenchmarkSingleUpdates(b *testing.B) {
	src, dst := randomEdges(1<<20, 3<<19)
	g := loaded(src, dst)
	for i := 0; b.Loop(); i++ {
		back := (i + len(src) - 200_000) % len(src)
		g.RemoveNewest(src[i%len(src)], dst[i%len(src)], 1)
		if i >= 200_000 {
			g.Insert(src[back], dst[back], single.Run)
		}
	}
}

func BenchmarkRow(b *testing.B) {
	src, dst := randomEdges(1<<20, 3<<19)
	rows := loaded(src, dst).Rows(1<<20, graph.Unweighted)
	var buf graph.Buffer
	for i := 0; b.Loop(); i++ {
		rows.Row(src[i%len(src)], &buf)
	}
}

func TestThreadsMakeTheSamePlainCopy(t *testing.T) {
	const n = 5000
	g := loaded(randomEdges(n, 100_000))
	g.Threads = 3
	want, got := graph.NewAdjacency(n, g.Edges(graph.Unweighted), graph.Unweighted), g.Adjacency(n)
	if !slices.Equal(got.Start, want.Start) || !slices.Equal(got.To, want.To) {
		t.Fatal("it differs")
	}
}

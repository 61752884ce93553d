package cut

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// spectralError returns how far from 1 the generalised eigenvalues of a sparsifier of g go. g is connected.
func spectralError(g graphtest.Graph) func(graphtest.Graph) float64 {
	values, vectors := g.Spectrum()
	var basis mat.Dense
	basis.Apply(func(_, j int, x float64) float64 { return x / math.Sqrt(values[j+1]) }, vectors.Slice(0, g.N, 1, g.N))
	return func(sparse graphtest.Graph) float64 {
		var relative mat.Dense
		var eigen mat.EigenSym
		relative.Product(basis.T(), sparse.Laplacian(), &basis)
		eigen.Factorize(mat.NewSymDense(g.N-1, relative.RawMatrix().Data), false)
		found := eigen.Values(nil)
		return max(1-found[0], found[g.N-2]-1)
	}
}

// inShards deals a stream out to several summaries, and merges them as a tree.
func inShards(t *testing.T, d declared, n, seed, shards int, stream *update.Batch) *graphtest.Harness {
	if shards == 1 {
		return d.fed(t, n, seed, stream)
	}
	h := inShards(t, d, n, seed, shards/2, stream.Slice(0, stream.Len()/2))
	h.Merge(inShards(t, d, n, seed, shards/2, stream.Slice(stream.Len()/2, stream.Len())))
	return h
}

// repeated streams g many times over, each time with that share of its weights.
func repeated(g graphtest.Graph, times int) *update.Batch {
	updates := g.Inserts()
	for i := range updates {
		updates[i].Weight /= float64(times)
	}
	return graphtest.Batch(slices.Repeat(updates, times))
}

func TestGeneralisedEigenvaluesAreWithinEpsilon(t *testing.T) {
	rng := graphtest.Rand(1)
	clique, barbell := graphtest.Clique(260), graphtest.CliqueChain(2, 130, 100)
	for _, c := range []struct {
		name          string
		d             declared
		graph         graphtest.Graph
		times, shards int
	}{
		{"clique", with(sparsifier, 0.5), graphtest.Clique(400), 1, 1},
		{"barbell", with(sparsifier, 0.75), barbell, 1, 1},
		{"satellites", with(sparsifier, 0.75), satellites(150, 150), 1, 1},
		{"lattice", with(sparsifier, 0.9), graphtest.Lattice(300, 60), 1, 1},
		{"spread weights", with(sparsifier, 0.75), clique.Spread(rng, 24), 1, 1},
		{"many rounds", with(sparsifier, 0.75), clique, 12, 1},
		{"merged", with(sparsifier, 0.75), barbell, 16, 8},
		{"clique", barriers(0.6), graphtest.Clique(64), 1, 1},
		{"weighted barbell", barriers(0.75), graphtest.CliqueChain(2, 32, 3).Weighted(rng, 50), 1, 1},
		{"merged", barriers(0.9), graphtest.Clique(64), 4, 2},
	} {
		t.Run(c.name+"/"+c.d.String(), func(t *testing.T) {
			var s score
			measure, stream, kept := spectralError(c.graph), repeated(c.graph, c.times), 0
			seeds := graphtest.Runs(1, 20)
			if c.d.params["method"] != nil {
				seeds = 1 // it is deterministic
			}
			for seed := range seeds {
				sparse := thinned(t, inShards(t, c.d, c.graph.N, seed, c.shards, stream), c.graph)
				relative := measure(sparse)
				s.addError(relative, c.d.epsilon(), relative <= c.d.epsilon())
				kept = max(kept, len(sparse.Edges))
			}
			t.Logf("kept at most %d of %d edges", kept, len(c.graph.Edges))
			s.verify(t, "eigenvalues")
		})
	}
}

func TestEveryCutOfASmallGraphByBarriers(t *testing.T) {
	for seed := range graphtest.Runs(4, 200) {
		g := graphtest.Clique(16).Weighted(graphtest.Rand(seed), 1+seed%10)
		d := barriers(0.5)
		if off := graphtest.CutError(thinned(t, d.fed(t, g.N, 1, d.stream(g)), g), g.EveryCut()); off > d.epsilon() {
			t.Fatalf("seed %d: a cut is off by %v", seed, off)
		}
	}
}

func TestCutsOfLargeGraphsAreWithinEpsilon(t *testing.T) {
	rng := graphtest.Rand(1)
	for _, c := range []struct {
		name        string
		graph       graphtest.Graph
		epsilon     float64
		block, runs int // the planted cuts are between blocks of vertices
		lightest    float64
	}{
		{"planted", graphtest.CliqueChain(2, 520, 240), 0.6, 520, 200, 240},
		{"satellites", satellites(400, 400), 0.75, 400, 20, 400},
		{"weighted", graphtest.CliqueChain(2, 700, 300).Weighted(rng, 1000), 0.9, 700, 20, 0},
	}[:graphtest.Runs(1, 3)] {
		g := c.graph
		var sides [][]uint32
		for end := c.block; end < g.N; end += c.block {
			sides = append(sides, make([]uint32, end))
			for v := range end {
				sides[len(sides)-1][v] = uint32(v)
			}
		}
		for _, size := range []int{1, 2, 10, g.N / 2} {
			sides = append(sides, nil)
			for _, v := range rng.Perm(g.N)[:size] {
				sides[len(sides)-1] = append(sides[len(sides)-1], uint32(v))
			}
		}
		truths, degrees := make([]float64, len(sides)), weightedDegrees(g)
		for i, side := range sides {
			inside := make([]bool, g.N)
			for _, v := range side {
				inside[v] = true
			}
			truths[i] = g.CutWeight(func(v uint32) bool { return inside[v] })
		}
		for _, d := range []declared{with(sparsifier, c.epsilon), keeping(sketchSparsifier, c.epsilon, 100)} {
			t.Run(c.name+"/"+d.String(), func(t *testing.T) {
				var cuts, singles, lightest score
				stream := d.stream(g)
				for seed := range graphtest.Runs(1, c.runs) {
					h := d.fed(t, g.N, seed, stream)
					for i, side := range sides {
						cuts.add(h.Ask(summary.CutWeight, side...), truths[i], c.epsilon)
					}
					if c.lightest > 0 {
						lightest.add(h.Ask(summary.WeightedMinCut), c.lightest, c.epsilon)
					}
					if seed < 20 {
						worst := 0.0
						for v, degree := range weightedDegrees(thinned(t, h, g)) {
							worst = max(worst, math.Abs(degree/degrees[v]-1))
						}
						singles.addError(worst, c.epsilon, true)
					}
				}
				cuts.verify(t, "cut_weight")
				singles.verify(t, "the worst single vertex")
				if c.lightest > 0 {
					lightest.verify(t, "weighted_mincut")
				}
			})
		}
	}
}

func TestBoundsHoldForTheCutsOfAllVerticesAtOnce(t *testing.T) {
	g, d := graphtest.Clique(400), keeping(sketchSparsifier, 0.9, 0)
	stream, seeds, strays := d.stream(g), graphtest.Runs(3, 100), 0
	for seed := range seeds {
		h := d.fed(t, g.N, seed, stream)
		for v := range uint32(g.N) {
			a := h.Ask(summary.CutWeight, v)
			if a.Guarantee != summary.Estimate {
				t.Fatalf("it did not sample: %+v", a)
			}
			if truth := float64(g.N - 1); truth < number(a.Lower) || truth > number(a.Upper) {
				strays++
				break
			}
		}
	}
	if strays > seeds/20 {
		t.Errorf("some vertex's cut was outside its bounds in %d of %d seeds", strays, seeds)
	}
}

func weightedDegrees(g graphtest.Graph) []float64 {
	degrees := make([]float64, g.N)
	for _, e := range g.Edges {
		degrees[e.U] += e.Weight
		degrees[e.V] += e.Weight
	}
	return degrees
}

func TestSpectralAnswersHoldTheTruth(t *testing.T) {
	for _, c := range []struct {
		d         declared
		n         int
		guarantee summary.Guarantee
	}{{with(sparsifier, 0.75), 250, summary.Estimate}, {barriers(0.9), 64, summary.Bounded}} {
		h := c.d.fed(t, c.n, 1, c.d.stream(graphtest.Clique(c.n)))
		n := float64(c.n)
		for topic, truth := range map[summary.Topic]float64{summary.Resistance: 2 / n, summary.AlgebraicConnectivity: n, summary.WeightedMinCut: n - 1} {
			a := h.Answer(summary.Question{Topic: topic, Vertices: []uint32{3, 7}})
			if a.Guarantee != c.guarantee || a.Unsettled || truth < number(a.Lower) || truth > number(a.Upper) {
				t.Errorf("%s: %s is %v, but got %+v", c.d, topic, truth, a)
			}
		}
		if a := h.Ask(summary.Resistance, 0, h.Env.Names.Intern("alone")); a.Value != nil || a.Guarantee != summary.Exact {
			t.Errorf("%s: across components: %+v", c.d, a)
		}
		h.Feed(edge(update.Delete, 0, 1, 1))
		if a := h.Ask(summary.CutWeight, 0); !a.Unsettled || a.Value != nil || a.Lower != 0.0 || number(a.Upper) < n-2 || len(a.Warnings) != 1 {
			t.Errorf("%s: after a deletion: %+v", c.d, a)
		}
	}
}

package spectral_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/graph/spectral"
)

func laplacian(t testing.TB, g graphtest.Graph) *spectral.Laplacian {
	return graphtest.Must(spectral.NewLaplacian(t.Context(), graphtest.Build(g, graph.Total)))
}

func checkConverged(t *testing.T, label any, got spectral.Approximation, want float64) {
	t.Helper()
	if !got.Converged || !graphtest.Near(got.Value, want, 1e-9) {
		t.Errorf("%v: got %+v, want %v", label, got, want)
	}
}

// spread gives g weights from 10^-decades to 10^decades.
func spread(seed int, g graphtest.Graph, decades float64) graphtest.Graph {
	rng := graphtest.Rand(seed)
	for i := range g.Edges {
		g.Edges[i].Weight = math.Pow(10, decades*(2*rng.Float64()-1))
	}
	return g
}

func TestLaplacianAgainstDenseEigenvalues(t *testing.T) {
	for seed := range graphtest.Runs(300, 10000) {
		g := graphtest.Multigraph(graphtest.Rand(seed), 40)
		l, v := laplacian(t, g), g.N-1
		labels, components := g.Components()
		if l.Joined(0, uint32(v)) != (labels[v] == 0) {
			t.Fatalf("seed %d: wrongly joined or apart", seed)
		}
		if labels[v] == 0 {
			checkConverged(t, seed, graphtest.Must(l.Resistance(t.Context(), 0, uint32(v))), g.Resistance(0, v))
			b, x := make([]float64, g.N), make([]float64, g.N)
			b[0], b[v] = 1, -1
			if !graphtest.Must(l.Solve(t.Context(), b, x, 1e-10)) || !graphtest.Near(x[0]-x[v], g.Resistance(0, v), 1e-9) {
				t.Fatalf("seed %d: the potentials differ by %v, want %v", seed, x[0]-x[v], g.Resistance(0, v))
			}
		}
		spectrum, _ := g.Spectrum()
		if components > 1 {
			spectrum[1] = 0
		}
		checkConverged(t, seed, graphtest.Must(l.AlgebraicConnectivity(t.Context())), spectrum[1])
	}
}

func TestLaplacianOfKnownShapes(t *testing.T) {
	pathValue := func(n float64) float64 { return math.Pow(2*math.Sin(math.Pi/2/n), 2) }
	star := graphtest.Graph{N: 500}
	for v := 1; v < star.N; v++ {
		star.Add(0, v)
	}
	for name, c := range map[string]struct {
		graph                    graphtest.Graph
		connectivity, resistance float64 // between 0 and 1; 0 if there is no formula
	}{
		"path":      {graphtest.Path(100000), pathValue(100000), 1},
		"cycle":     {graphtest.Cycle(20000), pathValue(10000), 1 - 1.0/20000},
		"grid":      {graphtest.Grid(100, 101), pathValue(101), 0},
		"torus":     {graphtest.Torus(80, 80), pathValue(40), 6399.0 / 12800},
		"hypercube": {graphtest.Hypercube(10), 2, 1023.0 / 5120},
		"clique":    {graphtest.Clique(100), 100, 0.02},
		"star":      {star, 1, 1},
	} {
		l := laplacian(t, c.graph)
		checkConverged(t, name, graphtest.Must(l.AlgebraicConnectivity(t.Context())), c.connectivity)
		if c.resistance > 0 {
			checkConverged(t, name, graphtest.Must(l.Resistance(t.Context(), 0, 1)), c.resistance)
		}
	}
}

// precisePivots eliminates L - shift·I in 2,000 bits, from the last vertex to the first.
func precisePivots(g graphtest.Graph, shift float64, without int) (pivots []*big.Float) {
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(2000) }
	m := make([][]*big.Float, g.N)
	for u := range m {
		for range g.N {
			m[u] = append(m[u], number(0))
		}
		m[u][u] = number(-shift)
	}
	for _, e := range g.Edges {
		for _, ends := range [][2]uint32{{e.U, e.V}, {e.V, e.U}} {
			row := m[ends[0]]
			row[ends[0]].Add(row[ends[0]], number(e.Weight))
			row[ends[1]].Sub(row[ends[1]], number(e.Weight))
		}
	}
	for p := g.N - 1; p >= without; p-- {
		pivots = append(pivots, m[p][p])
		for u := range p {
			ratio := number(0).Quo(m[u][p], m[p][p])
			for v := range p {
				m[u][v].Sub(m[u][v], number(0).Mul(ratio, m[p][v]))
			}
		}
	}
	return pivots
}

// eigenvaluesBelow counts by Sylvester's law of inertia.
func eigenvaluesBelow(g graphtest.Graph, x float64) (count int) {
	for _, pivot := range precisePivots(g, x, 0) {
		if pivot.Sign() < 0 {
			count++
		}
	}
	return count
}

func TestLaplacianWithWildWeights(t *testing.T) {
	seeds := []int{239, 502, 1703, 2297, 4385, 4870} // on these, rounding hides the residual
	for seed := range graphtest.Runs(120, 18000) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		decades := []float64{3, 6, 9, 15, 40, 150}[seed%6]
		g := graphtest.Path(12)
		g.Edges = append(g.Edges, graphtest.Random(graphtest.Rand(seed), 12, seed/6%12).Edges...)
		g = spread(seed, graphtest.Shuffled(graphtest.Rand(seed), g), decades)
		l := laplacian(t, g)
		conductance, _ := precisePivots(g, 0, 1)[g.N-2].Float64()
		r := graphtest.Must(l.Resistance(t.Context(), 0, 1))
		if r.Converged || decades < 10 {
			checkConverged(t, seed, r, 1/conductance)
		} else if !(r.Lower <= 1/conductance && 1/conductance <= r.Upper) {
			t.Errorf("seed %d: resistance %+v, want %v", seed, r, 1/conductance)
		}
		c := graphtest.Must(l.AlgebraicConnectivity(t.Context()))
		if c.Converged {
			c.Lower, c.Upper = c.Value*(1-1e-9), c.Value*(1+1e-9)
		}
		if !c.Converged && decades < 10 || eigenvaluesBelow(g, c.Lower) != 1 || eigenvaluesBelow(g, c.Upper) < 2 {
			t.Errorf("seed %d: connectivity %+v is wrong or unsettled", seed, c)
		}
	}
}

func TestLaplacianConvergesOnLargeGraphsWithWildWeights(t *testing.T) {
	for i, g := range []graphtest.Graph{graphtest.Path(20000), graphtest.Grid(70, 70), graphtest.Regular(graphtest.Rand(1), 3000, 2)} {
		l := laplacian(t, spread(i, g, 6))
		r, c := graphtest.Must(l.Resistance(t.Context(), 0, uint32(g.N-1))), graphtest.Must(l.AlgebraicConnectivity(t.Context()))
		if !r.Converged || !c.Converged {
			t.Errorf("graph %d: resistance %+v, connectivity %+v", i, r, c)
		}
	}
}

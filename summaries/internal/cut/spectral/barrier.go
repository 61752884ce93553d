package spectral

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
)

const (
	// barrierVertices is the most vertices that the dense matrices of the barrier method are used on.
	barrierVertices = 256
	// share is how much of the error that is still allowed one reduction of the buffer may use.
	share = 0.4
	// worthwhile is about the share of the theorem's d·n edges that a reduction really keeps.
	worthwhile = 0.4
	// farthest is how far from 1 the total weight may be, so that squares of amounts keep their digits.
	farthest = 1e100
	// rounding is a margin for the error of computed eigenvalues.
	rounding = 1e-6
)

// barrierDegree is the root of d, such that d·n steps bring the eigenvalues within a ratio.
func barrierDegree(ratio float64) float64 { return (math.Sqrt(ratio) + 1) / (math.Sqrt(ratio) - 1) }

// barrierCost is roughly the arithmetic of a reduction: d·n steps of 20n² each.
func barrierCost(n int, epsilon float64) float64 {
	root := barrierDegree((1 + epsilon) / (1 - epsilon))
	return 20 * root * root * math.Pow(float64(n), 3)
}

// byBarriers reduces the buffer, which is a, with a part of the error that is still allowed.
// The errors of reductions multiply, so each is measured. It returns the new bounds on
// the error, or no edges if it would save too few.
func (s *Sparsifier) byBarriers(ctx context.Context, a *graph.Adjacency, part float64) (edges []graph.Edge, low, high float64) {
	ratio := math.Pow((1+s.epsilon)/(1-s.epsilon)*s.low/s.high, part) * (1 - 4*rounding)
	root := barrierDegree(ratio)
	if a.Len() == 0 || a.Len() > barrierVertices || ratio <= 1 || float64(a.EdgeCount()) < worthwhile*root*root*float64(a.Len()) {
		return nil, 0, 0
	}
	edges, least, most := barrierReduce(ctx, a, ratio)
	if edges == nil || len(edges) == a.EdgeCount() {
		return nil, 0, 0
	}
	low, high = s.low*least*(1-rounding), s.high*most*(1+rounding)
	centre := (low + high) / 2
	for i := range edges {
		edges[i].Weight /= centre
	}
	return edges, low / centre, high / centre
}

// barrierReduce is the method of Batson, Spielman and Srivastava (2009). It adds one weighted
// edge at a time, so that the eigenvalues relative to a stay away from two advancing barriers.
// The barriers move once for many steps, which makes a step cost O(n²), and it stops as
// soon as the eigenvalues are within ratio. It returns the least and the greatest of them,
// or no edges if it fails.
func barrierReduce(ctx context.Context, a *graph.Adjacency, ratio float64) (kept []graph.Edge, least, most float64) {
	edges := a.Edges()
	whitener := whiten(a, edges)
	if whitener == nil {
		return nil, 0, 0
	}
	n, rank := whitener.Dims()
	root := barrierDegree(ratio)
	lower := barrier{side: 1, pace: 1, at: -float64(rank) * root}
	upper := barrier{side: -1, pace: (root + 1) / (root - 1), at: float64(rank) * root * (root + 1) / (root - 1)}
	chosen := make([]graph.Edge, len(edges))
	for i, e := range edges {
		chosen[i] = graph.Edge{U: e.U, V: e.V}
	}
	for done := 0; float64(done) < 2*root*root*float64(rank) && ctx.Err() == nil; {
		var relative, basis mat.Dense
		relative.Product(whitener.T(), laplacian(n, chosen), whitener)
		values, vectors := eigen(mat.NewSymDense(rank, relative.RawMatrix().Data))
		if values == nil {
			break
		}
		if least, most = values[0], values[rank-1]; least > 0 && most <= least*ratio {
			for _, e := range chosen {
				if e.Weight > 0 {
					kept = append(kept, e)
				}
			}
			break
		}
		steps := max(1, min(rank/2, int((least-lower.at)/4)))
		basis.Mul(whitener, vectors)
		if !lower.advance(steps, &basis, values) || !upper.advance(steps, &basis, values) {
			break
		}
		for range steps {
			if i, weight := bestStep(edges, &lower, &upper); weight > 0 {
				chosen[i].Weight += weight
				lower.add(edges[i], weight)
				upper.add(edges[i], weight)
			}
		}
		done += steps
	}
	return kept, least, most
}

// bestStep picks the edge with the widest range of weights that raise neither potential, and one of those.
func bestStep(edges []graph.Edge, lower, upper *barrier) (index int, weight float64) {
	best := 0.0
	for i, e := range edges {
		if gain, cost := lower.limit(e), upper.limit(e); gain > best*cost {
			best, index, weight = gain/cost, i, 2/(max(gain, cost)+cost)
		}
	}
	return index, weight
}

// barrier keeps the eigenvalues to one side of it. Its potential is the sum of one over their distances.
type barrier struct {
	side     float64 // 1 if the eigenvalues are above it, and else -1
	at, pace float64

	// The matrices of one over the distances, and of their squares, on the vertices.
	n               int
	inverse, square []float64
	slack           float64 // how much the potential changes with one step of the barrier
}

// advance moves the barrier, given the eigenvalues and their vectors, unless it would pass one.
func (b *barrier) advance(steps int, basis *mat.Dense, values []float64) bool {
	b.at += b.pace * float64(steps)
	b.n, _ = basis.Dims()
	b.slack = 0
	for _, value := range values {
		distance := b.side * (value - b.at)
		if !(distance > 0) {
			return false
		}
		b.slack += b.pace / (distance * distance)
	}
	var scaled, inverse, square mat.Dense
	scaled.Apply(func(_, j int, x float64) float64 { return x * b.side / (values[j] - b.at) }, basis)
	inverse.Mul(&scaled, basis.T())
	square.Mul(&scaled, scaled.T())
	b.inverse, b.square = inverse.RawMatrix().Data, square.RawMatrix().Data
	return true
}

// across is the quadratic form of a matrix at an edge.
func (b *barrier) across(m []float64, e graph.Edge) float64 {
	u, v := int(e.U), int(e.V)
	return m[u*b.n+u] + m[v*b.n+v] - 2*m[u*b.n+v]
}

// limit is one over the weight of e that just makes up for one step of the barrier.
func (b *barrier) limit(e graph.Edge) float64 {
	return b.across(b.square, e)/b.slack - b.side*b.across(b.inverse, e)
}

// add updates both matrices for a new edge, by the Sherman-Morrison formula.
func (b *barrier) add(e graph.Edge, weight float64) {
	row := func(m []float64, v int) []float64 { return m[v*b.n:][:b.n] }
	y := floats.SubTo(make([]float64, b.n), row(b.inverse, int(e.U)), row(b.inverse, int(e.V)))
	z := floats.SubTo(make([]float64, b.n), row(b.square, int(e.U)), row(b.square, int(e.V)))
	scale := -b.side * weight / (1 + b.side*weight*b.across(b.inverse, e))
	floats.AddScaled(z, scale*b.across(b.square, e)/2, y)
	for v := range b.n {
		floats.AddScaled(row(b.inverse, v), scale*y[v], y)
		floats.AddScaled(row(b.square, v), scale*y[v], z)
		floats.AddScaled(row(b.square, v), scale*z[v], y)
	}
}

// whiten returns a basis in which the Laplacian is the identity, or nil if the weights
// are too far apart for its eigenvalues to be trusted.
func whiten(a *graph.Adjacency, edges []graph.Edge) *mat.Dense {
	if total := graph.TotalWeight(edges); total > farthest || total < 1/farthest {
		return nil
	}
	n, zeros := a.Len(), connect.Support(a).Sets()
	values, vectors := eigen(laplacian(n, edges))
	if values == nil || !(values[zeros] > values[n-1]*rounding/100) {
		return nil
	}
	var basis mat.Dense
	basis.Apply(func(_, j int, x float64) float64 { return x / math.Sqrt(values[zeros+j]) }, vectors.Slice(0, n, zeros, n))
	return &basis
}

func laplacian(n int, edges []graph.Edge) *mat.SymDense {
	cells := make([]float64, n*n)
	for _, e := range edges {
		u, v := int(e.U), int(e.V)
		cells[u*n+u] += e.Weight
		cells[v*n+v] += e.Weight
		cells[u*n+v] -= e.Weight
		cells[v*n+u] -= e.Weight
	}
	return mat.NewSymDense(n, cells)
}

// eigen returns the eigenvalues, least first, and their vectors as columns, or nil.
func eigen(m *mat.SymDense) ([]float64, *mat.Dense) {
	var solved mat.EigenSym
	if !solved.Factorize(m, true) {
		return nil, nil
	}
	var vectors mat.Dense
	solved.VectorsTo(&vectors)
	return solved.Values(nil), &vectors
}

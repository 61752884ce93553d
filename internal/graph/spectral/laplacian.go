// Package spectral solves Laplacian systems, for resistances and the second eigenvalue.
package spectral

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
)

// Accuracy is the relative error within which a numerical answer counts as converged.
const Accuracy = 2e-10

// epsilon is the greatest relative error of one rounding.
const epsilon = 0x1p-53

// Approximation is the result of an iterative method, with bounds that always hold.
type Approximation struct {
	Value, Lower, Upper float64
	Converged           bool // Value is within Accuracy of the truth
}

// Laplacian solves the equations of a graph's Laplacian, whose weights are conductances.
// Its methods may be called at the same time.
type Laplacian struct {
	graph     *graph.Adjacency
	factor    factor
	component []uint32  // by edges of positive weight
	sizes     []float64 // of the components
}

// NewLaplacian prepares to solve on a, in about O(m log n) time. No weight may be negative.
func NewLaplacian(ctx context.Context, a *graph.Adjacency) (*Laplacian, error) {
	factor, err := newFactor(ctx, a)
	if err != nil {
		return nil, err
	}
	sets := connect.Support(a)
	l := &Laplacian{graph: a, factor: factor, component: sets.Numbering(), sizes: make([]float64, sets.Sets())}
	for _, c := range l.component {
		l.sizes[c]++
	}
	return l, nil
}

// Bytes is the memory held, apart from the graph. A nil solver holds none.
func (l *Laplacian) Bytes() int64 {
	if l == nil {
		return 0
	}
	return int64(16*cap(l.factor.steps) + 4*cap(l.factor.to) + 8*cap(l.factor.shares) + 4*cap(l.component) + 8*cap(l.sizes))
}

// multiply sets y to Lx and returns x's energy, x·Lx. It works from differences, which
// keep their precision where potentials are close.
func (l *Laplacian) multiply(x, y []float64) (energy float64) {
	a := l.graph
	for u, here := range x {
		var current, power float64
		for arc := a.Start[u]; arc < a.Start[u+1]; arc++ {
			drop := here - x[a.To[arc]]
			flow := a.Weight(arc) * drop
			current, power = current+flow, power+flow*drop
		}
		y[u], energy = current, energy+power/2
	}
	return energy
}

// doubts bounds the rounding error in each current that multiply gives.
func (l *Laplacian) doubts(x []float64) []float64 {
	doubts := make([]float64, len(x))
	for e := range l.graph.All() {
		flow := math.Abs(e.Weight * (x[e.U] - x[e.V]))
		doubts[e.U] += flow
		doubts[e.V] += flow
	}
	for v := range doubts {
		doubts[v] *= epsilon * float64(l.graph.Degree(uint32(v))+2)
	}
	return doubts
}

// centre subtracts from x its mean in each component.
func (l *Laplacian) centre(x []float64) {
	sums := make([]float64, len(l.sizes))
	for v, c := range l.component {
		sums[c] += x[v]
	}
	for v, c := range l.component {
		x[v] -= sums[c] / l.sizes[c]
	}
}

// Solve sets x to the potentials of the currents b, by preconditioned conjugate
// gradients. Both are taken to have mean 0 in each component. It reports whether the
// estimated error, relative and in the energy norm, came within tolerance.
func (l *Laplacian) Solve(ctx context.Context, b, x []float64, tolerance float64) (converged bool, err error) {
	residual := slices.Clone(b)
	l.centre(residual)
	clear(x)
	converged, err = l.improve(ctx, residual, x, tolerance)
	l.centre(x)
	return converged, err
}

// improve adds to x the potentials of residual, which it uses up.
func (l *Laplacian) improve(ctx context.Context, residual, x []float64, tolerance float64) (converged bool, err error) {
	const mostSteps = 1000 // twenty to sixty are usual
	direction, scratch := make([]float64, len(x)), make([]float64, len(x))
	l.factor.apply(residual, direction)
	size := dot(residual, direction)
	enough := size * tolerance * tolerance
	for step := 0; step < mostSteps && size > enough; step++ {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		length := size / l.multiply(direction, scratch)
		if math.IsNaN(length) || math.IsInf(length, 0) {
			return false, nil
		}
		addScaled(x, length, direction)
		addScaled(residual, -length, scratch)
		l.factor.apply(residual, scratch)
		previous := size
		size = dot(residual, scratch)
		for v := range direction {
			direction[v] = scratch[v] + size/previous*direction[v]
		}
	}
	return size <= enough && !math.IsInf(size, 0), nil
}

// Joined reports whether current can pass between u and v.
func (l *Laplacian) Joined(u, v uint32) bool { return l.component[u] == l.component[v] }

// Resistance returns the effective resistance between two joined vertices.
//
// The bounds do not rest on the solver. Any potentials give a lower one, and what they
// miss is at most the energy of sending their residual currents along a spanning tree.
func (l *Laplacian) Resistance(ctx context.Context, u, v uint32) (Approximation, error) {
	if u == v {
		return Approximation{Converged: true}, nil
	}
	const rounds = 4
	x, residual := make([]float64, l.graph.Len()), make([]float64, l.graph.Len())
	tree, r := newHeavyTree(l.graph, u), Approximation{Upper: math.Inf(1)}
	for round := 0; ; round++ {
		energy := l.multiply(x, residual)
		scale(residual, -1)
		residual[u]++
		residual[v]--
		doubts := l.doubts(x)
		doubts[u] += epsilon
		doubts[v] += epsilon
		drop := x[u] - x[v]
		lower := drop + (drop - energy)
		if upper := lower + tree.energy(residual, doubts); !math.IsNaN(upper) && lower >= drop/2 {
			r.Lower, r.Upper = max(r.Lower, lower), min(r.Upper, upper)
		}
		r.Value, r.Converged = r.Lower, math.Abs(r.Upper-r.Lower) <= Accuracy*r.Lower
		if r.Converged || round == rounds {
			r.Lower, r.Upper = min(r.Lower, r.Upper)*(1-Accuracy), max(r.Lower, r.Upper)*(1+Accuracy) // for rounding
			return r, nil
		}
		if _, err := l.improve(ctx, residual, x, 1e-8); err != nil {
			return Approximation{}, err
		}
	}
}

// heavyTree is a heaviest spanning tree of one component. Each edge has its parent in U,
// and comes after the edge to that parent.
type heavyTree []graph.Edge

// newHeavyTree is Prim's algorithm.
func newHeavyTree(a *graph.Adjacency, root uint32) (tree heavyTree) {
	best, parent := make([]float64, a.Len()), make([]uint32, a.Len())
	var queue graph.Heap[float64, uint32]
	for queue.Push(0, root); len(queue) > 0; {
		_, u := queue.Pop()
		if best[u] < 0 {
			continue
		}
		if u != root {
			tree = append(tree, graph.Edge{U: parent[u], V: u, Weight: best[u]})
		}
		best[u] = -1
		for arc := a.Start[u]; arc < a.Start[u+1]; arc++ {
			if v, w := a.To[arc], a.Weight(arc); best[v] >= 0 && w > best[v] {
				best[v], parent[v] = w, u
				queue.Push(-w, v)
			}
		}
	}
	return tree
}

// energy is the most that it takes to send currents to the root, if each may be off by
// its doubt. It uses up doubts.
func (t heavyTree) energy(currents, doubts []float64) (total float64) {
	currents = slices.Clone(currents)
	for _, e := range slices.Backward(t) {
		most := math.Abs(currents[e.V]) + doubts[e.V]
		total += most / e.Weight * most
		currents[e.U] += currents[e.V]
		doubts[e.U] += doubts[e.V] + epsilon*math.Abs(currents[e.U])
	}
	return total
}

func dot(x, y []float64) (sum float64) {
	for i, value := range x {
		sum += value * y[i]
	}
	return sum
}

func scale(x []float64, by float64) {
	for i := range x {
		x[i] *= by
	}
}

// addScaled adds by times y to x.
func addScaled(x []float64, by float64, y []float64) {
	for i := range x {
		x[i] += by * y[i]
	}
}

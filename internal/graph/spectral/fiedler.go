package spectral

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const mostSpan = 1e24

// AlgebraicConnectivity returns the Laplacian's second eigenvalue.
//
// It is Knyazev's LOBPCG with one vector x, from a random start: each step takes the
// least Rayleigh quotient ρ in the span of x, its preconditioned residual and the last
// step. It has converged when |x - ρL⁺x| is within Accuracy, since an eigenvalue then
// lies that near to ρ, relatively. Unlike |Lx - ρx|, that stays clear of rounding when
// ρ is tiny beside the weights. Where the eigenvalues may span more than mostSpan even
// that test can be deceived, and only the meeting of the bounds counts.
func (l *Laplacian) AlgebraicConnectivity(ctx context.Context) (Approximation, error) {
	if len(l.sizes) != 1 || l.graph.Len() < 2 {
		return Approximation{Converged: true}, nil
	}
	n, rng := l.graph.Len(), rand.New(rand.NewPCG(1, 1))
	x, search, last, residual := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for v := range x {
		x[v] = rng.NormFloat64()
	}
	result := Approximation{Lower: l.leastConnectivity(), Upper: math.Inf(1)}
	trusted, leastDegree := true, math.Inf(1)
	for v := range uint32(n) {
		degree := l.graph.WeightedDegree(v)
		trusted, leastDegree = trusted && degree/mostSpan <= result.Lower, min(leastDegree, degree)
	}
	// Small graphs can afford the many steps that crowded eigenvalues need.
	for range min(max(2e8/(n+len(l.graph.To)), 3000), 20*n+200) {
		if err := ctx.Err(); err != nil {
			return Approximation{}, err
		}
		if !l.orthonormalise(x) {
			break
		}
		quotient := l.multiply(x, residual)
		if quotient < result.Upper {
			result.Value, result.Upper = quotient, quotient*(1+Accuracy)
		}
		if result.Converged = math.Abs(quotient/result.Lower-1) <= 1.1*Accuracy; result.Converged {
			break
		}
		addScaled(residual, -quotient, x)
		l.factor.apply(residual, search)
		l.centre(search)
		if length(search) <= Accuracy/4 {
			solved, err := l.Solve(ctx, residual, search, 1e-3)
			if err != nil {
				return Approximation{}, err
			}
			if solved && length(search) <= Accuracy/2 {
				result.Converged = trusted
				break
			}
		}
		if !l.orthonormalise(search, x) {
			clear(search)
		}
		if !l.orthonormalise(last, x, search) {
			clear(last)
		}
		mix := leastEigenvector(l.energies([3][]float64{x, search, last}))
		for v := range x {
			last[v] = mix[1]*search[v] + mix[2]*last[v]
			x[v] = mix[0]*x[v] + last[v]
		}
	}
	// One vertex against the rest has a Rayleigh quotient too, as Fiedler noted.
	if lone := leastDegree / float64(n-1) * float64(n); !result.Converged && lone < result.Upper {
		result.Value, result.Upper = lone, lone*(1+Accuracy)
	}
	result.Lower = min(result.Lower, result.Value)
	return result, nil
}

// leastConnectivity bounds the second eigenvalue from below, by one over the sum of
// the reciprocals of a spanning tree's eigenvalues.
func (l *Laplacian) leastConnectivity() float64 {
	n, trace := float64(l.graph.Len()), 0.0
	below := slices.Repeat([]float64{1}, l.graph.Len())
	for _, e := range slices.Backward(newHeavyTree(l.graph, 0)) {
		trace += below[e.V] * (n - below[e.V]) / n / e.Weight
		below[e.U] += below[e.V]
	}
	return (1 - Accuracy) / trace
}

func length(x []float64) float64 { return math.Sqrt(dot(x, x)) }

// orthonormalise makes x a unit vector at right angles to the constants and to others,
// each of which is such a vector or zero. It fails if only rounding is left of x.
func (l *Laplacian) orthonormalise(x []float64, others ...[]float64) bool {
	for range 2 {
		before := length(x)
		for _, other := range others {
			addScaled(x, -dot(x, other), other)
		}
		l.centre(x)
		after := length(x)
		if !(after > 0) || math.IsInf(before, 0) {
			return false
		}
		scale(x, 1/after)
		if after > before/8 {
			return true
		}
	}
	return false
}

// energies returns the Laplacian in the given basis. A zero vector gets infinite energy,
// which keeps it out of the least eigenvector.
func (l *Laplacian) energies(basis [3][]float64) [3][3]float64 {
	var xx, xy, xz, yy, yz, zz float64
	x, y, z := basis[0], basis[1], basis[2]
	for e := range l.graph.All() {
		dx, dy, dz := x[e.U]-x[e.V], y[e.U]-y[e.V], z[e.U]-z[e.V]
		xx, xy, xz = xx+e.Weight*dx*dx, xy+e.Weight*dx*dy, xz+e.Weight*dx*dz
		yy, yz, zz = yy+e.Weight*dy*dy, yz+e.Weight*dy*dz, zz+e.Weight*dz*dz
	}
	m := [3][3]float64{{xx, xy, xz}, {xy, yy, yz}, {xz, yz, zz}}
	for i := range m {
		if m[i][i] == 0 {
			m[i][i] = math.Inf(1)
		}
	}
	return m
}

// leastEigenvector uses Jacobi's rotations, which unlike the QR algorithm keep the
// relative precision of an eigenvalue that is far below the others.
func leastEigenvector(m [3][3]float64) [3]float64 {
	const sweeps = 6
	vectors := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for i := range 3 * sweeps {
		p, q, r := i%3, (i+1)%3, (i+2)%3
		if m[p][q] == 0 {
			continue
		}
		theta := (m[q][q] - m[p][p]) / (2 * m[p][q])
		tan := math.Copysign(1, theta) / (math.Abs(theta) + math.Hypot(theta, 1))
		cos := 1 / math.Hypot(tan, 1)
		rotate := func(a, b float64) (float64, float64) { return cos * (a - tan*b), cos * (b + tan*a) }
		m[p][p], m[q][q] = m[p][p]-tan*m[p][q], m[q][q]+tan*m[p][q]
		m[r][p], m[r][q] = rotate(m[r][p], m[r][q])
		m[p][r], m[q][r], m[p][q], m[q][p] = m[r][p], m[r][q], 0, 0
		for k := range 3 {
			vectors[p][k], vectors[q][k] = rotate(vectors[p][k], vectors[q][k])
		}
	}
	least := 0
	for i := range m {
		if m[i][i] < m[least][least] {
			least = i
		}
	}
	return vectors[least]
}

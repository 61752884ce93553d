package graphtest

import "gonum.org/v1/gonum/mat"

// Laplacian returns the dense Laplacian of g.
func (g Graph) Laplacian() *mat.SymDense {
	laplacian := mat.NewSymDense(g.N, nil)
	for u, row := range g.matrix() {
		for v, weight := range row {
			if u != v {
				laplacian.SetSym(u, v, -weight)
				laplacian.SetSym(u, u, laplacian.At(u, u)+weight)
			}
		}
	}
	return laplacian
}

// Spectrum returns the Laplacian's eigenvalues, least first, and its eigenvectors as columns.
func (g Graph) Spectrum() ([]float64, *mat.Dense) {
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(g.Laplacian(), true)
	eigen.VectorsTo(&vectors)
	return eigen.Values(nil), &vectors
}

// Resistance returns the effective resistance between two vertices of one component.
func (g Graph) Resistance(u, v int) (total float64) {
	values, vectors := g.Spectrum()
	_, components := g.Components()
	for i := components; i < g.N; i++ {
		gap := vectors.At(u, i) - vectors.At(v, i)
		total += gap * gap / values[i]
	}
	return total
}

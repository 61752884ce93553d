package solve

import (
	"context"
	"math"
	"strconv"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/spectral"
	"github.com/edgewise/edgewise/internal/summary"
)

func (g *Graph) laplacian(ctx context.Context, topic summary.Topic) (*spectral.Laplacian, error) {
	a, err := g.unsigned(graph.Total, topic)
	if err == nil && g.solver == nil {
		a, g.solverExponent = nearOne(a)
		g.solver, err = spectral.NewLaplacian(ctx, a)
	}
	return g.solver, err
}

// nearOne divides extreme weights by a power of two, so that the solver's products stay in range.
func nearOne(a *graph.Adjacency) (_ *graph.Adjacency, exponent int) {
	const harmless, widest = 100, 2000 // powers of two
	least, most := math.MaxFloat64, 0.0
	for _, w := range a.Weights {
		if w > 0 {
			least, most = min(least, w), max(most, w)
		}
	}
	if most == 0 {
		return a, 0
	}
	low, high := math.Ilogb(least), math.Ilogb(most)
	if exponent = (low + high) / 2; max(exponent, -exponent) <= harmless || high-low > widest {
		return a, 0
	}
	scaled := &graph.Adjacency{Start: a.Start, To: a.To, Weights: make([]float64, len(a.Weights))}
	for arc, w := range a.Weights {
		scaled.Weights[arc] = math.Ldexp(w, -exponent)
	}
	return scaled, exponent
}

func (g *Graph) resistance(ctx context.Context, q summary.Question) (summary.Answer, error) {
	l, err := g.laplacian(ctx, q.Topic)
	u, v := min(q.Vertices[0], q.Vertices[1]), max(q.Vertices[0], q.Vertices[1])
	if err != nil || !l.Joined(u, v) {
		return noted(summary.Exactly(nil), "no path conducts between them"), err
	}
	result, err := l.Resistance(ctx, u, v)
	if err != nil {
		return summary.Answer{}, err
	}
	return numerical(q.Topic, result, -g.solverExponent)
}

func (g *Graph) algebraicConnectivity(ctx context.Context, q summary.Question) (summary.Answer, error) {
	_, err := g.unsigned(graph.Total, q.Topic)
	if why := g.whyNoCut(); err != nil || why != "" {
		return noted(summary.Exactly(0.0), why), err
	}
	l, err := g.laplacian(ctx, q.Topic)
	if err != nil {
		return summary.Answer{}, err
	}
	result, err := l.AlgebraicConnectivity(ctx)
	if err != nil {
		return summary.Answer{}, err
	}
	return numerical(q.Topic, result, g.solverExponent)
}

// numerical multiplies a result by 2^exponent. It gives a converged one to the ten digits
// that it has, and any other as bounds.
func numerical(topic summary.Topic, result spectral.Approximation, exponent int) (summary.Answer, error) {
	const leastPrecise = 0x1p-1022 // a smaller number has fewer digits
	x, lower, upper := math.Ldexp(result.Value, exponent), math.Ldexp(result.Lower, exponent), math.Ldexp(result.Upper, exponent)
	switch {
	case math.IsInf(lower, 0), result.Converged && result.Value != 0 && x < leastPrecise, !result.Converged && upper < leastPrecise:
		return summary.Answer{}, OutOfRange(string(topic))
	case result.Converged:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64)
		return summary.Exactly(rounded), nil
	case lower < leastPrecise:
		lower = 0
	}
	a := summary.Unknown(lower, nil, "the iteration did not converge")
	if !math.IsInf(upper, 0) {
		a.Value, a.Upper = x, upper
	}
	a.Warnings = []string{string(topic) + " did not converge to ten digits, so only its bounds are certain"}
	return a, nil
}

package solve

import (
	"context"
	"math"
	"strconv"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
)

func (g *Graph) laplacian(ctx context.Context, topic summary.Topic) (*graph.Laplacian, error) {
	a, err := g.unsigned(graph.Total, topic)
	if err == nil && g.solver == nil {
		g.solver, err = graph.NewLaplacian(ctx, a)
	}
	return g.solver, err
}

func (g *Graph) resistance(ctx context.Context, q summary.Question) (summary.Answer, error) {
	l, err := g.laplacian(ctx, q.Topic)
	u, v := min(q.Vertices[0], q.Vertices[1]), max(q.Vertices[0], q.Vertices[1])
	if err != nil || !l.Joined(u, v) {
		return noted(summary.Exactly(nil), "no path conducts between them"), err
	}
	result, err := l.Resistance(ctx, u, v)
	return numerical(q.Topic, result), err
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
	return numerical(q.Topic, result), err
}

// numerical gives a converged result to the ten digits that it has, and any other as bounds.
func numerical(topic summary.Topic, result graph.Approximation) summary.Answer {
	if result.Converged {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(result.Value, 'e', 9, 64), 64)
		return summary.Exactly(rounded)
	}
	a := summary.Unknown(result.Lower, nil, "the iteration did not converge")
	if !math.IsInf(result.Upper, 0) {
		a.Value, a.Upper = result.Value, result.Upper
	}
	a.Warnings = []string{string(topic) + " did not converge to ten digits, so only its bounds are certain"}
	return a
}

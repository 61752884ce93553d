package spanner

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/graph/path"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// oracle answers from the kept edges of an unweighted spanner, in which a distance d
// of the graph is at most stretch*d + surplus.
type oracle struct {
	damage
	names            *names.Dict
	kept             counted
	search           path.Search
	stretch, surplus int
}

func newOracle(dict *names.Dict, stretch, surplus int) oracle {
	return oracle{names: dict, search: path.Search{Thrifty: true}, stretch: stretch, surplus: surplus}
}

func (a *oracle) grow() {
	a.kept.grow(a.names.Len())
	a.damage.grow(a.names.Len())
}

func (a *oracle) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	a.grow()
	switch {
	case q.Topic == summary.Distance || q.Topic == summary.Path:
		answer, err := a.distance(ctx, q)
		return a.qualified(answer), err
	case q.Topic == summary.SpannerTable:
		return a.qualified(summary.EdgeTable(a.kept.edges(), a.tableGuarantee())), nil
	}
	answer, err := a.components(ctx, q)
	return a.qualified(answer), err
}

// components answers from the kept edges. The graph can differ only by joining
// components that have loose ends.
func (a *oracle) components(ctx context.Context, q summary.Question) (summary.Answer, error) {
	parts := a.kept.components(a.names.Len())
	answer := solve.Partition(a.names, parts, q)
	if !a.Damaged() || q.Topic == summary.Connected && answer.Value == true {
		return answer, nil
	}
	loose := map[uint32]bool{}
	for v, isLoose := range a.looseEnds[:a.names.Len()] {
		if isLoose {
			loose[parts.Find(uint32(v))] = true
		}
	}
	fewest := parts.Sets() - len(loose) + 1
	isClosed := func(v uint32) bool { return !loose[parts.Find(v)] }
	if len(loose) < 2 || slices.ContainsFunc(q.Vertices, isClosed) || q.Topic == summary.Connected && len(q.Vertices) == 0 && fewest > 1 {
		return answer, nil
	}
	answer, err := solve.New(a.names, a.kept.edges()).AnswerSubgraph(ctx, q)
	if q.Topic == summary.Components {
		answer.Lower = int64(fewest)
	}
	return answer, err
}

func (a *oracle) distance(ctx context.Context, q summary.Question) (answer summary.Answer, err error) {
	u, v := q.Vertices[0], q.Vertices[1]
	route, err := a.search.Path(ctx, &a.kept, u, v)
	if err != nil {
		return answer, err
	}
	if route == nil {
		if walk := a.walk(u, v, path.Far); walk < path.Far {
			return summary.Unknown(a.least(walk), nil, noPathLeft), nil
		}
		return summary.Exactly(nil), nil
	}
	hops := int64(len(route) - 1)
	answer = summary.Between(hops, min(hops, a.least(a.walk(u, v, hops))), hops)
	if q.Topic == summary.Path {
		named := make(value.Path, len(route))
		for i, w := range route {
			named[i] = a.names.Name(w)
		}
		answer.Value = named
	}
	return answer, nil
}

// walk bounds from below the distance between u and v, which is hops now, had no kept edge been deleted.
func (a *oracle) walk(u, v uint32, hops int64) int64 {
	if !a.Damaged() || hops <= int64(a.stretch) {
		return hops
	}
	out := a.search.Nearest(&a.kept, u, a.looseEnds, hops-2)
	return min(hops, out+1+a.search.Nearest(&a.kept, v, a.looseEnds, hops-2-out))
}

// least returns the least distance in the graph that the spanner can have stretched to hops.
func (a *oracle) least(hops int64) int64 {
	if !a.dropped {
		return hops
	}
	stretch := int64(a.stretch)
	return max(1, (hops-int64(a.surplus)+stretch-1)/stretch)
}

func (a *oracle) State() string { return a.state(a.kept.size) }

func (a *oracle) Bytes() int64 { return a.kept.bytes() + a.search.Bytes() + int64(cap(a.looseEnds)) }

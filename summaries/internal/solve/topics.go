package solve

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

type solver func(*Graph, context.Context, summary.Question) (summary.Answer, error)

// solvers holds a method for each topic that the components do not settle.
var solvers = map[summary.Topic]solver{
	summary.Vertices:              direct(func(g *Graph) summary.Answer { return whole(g.n) }),
	summary.Edges:                 direct(func(g *Graph) summary.Answer { return whole(g.edgeCount()) }),
	summary.Bipartite:             direct(func(g *Graph) summary.Answer { return summary.Exactly(connect.Bipartite(g.rows())) }),
	summary.MSTWeight:             (*Graph).mst,
	summary.Distance:              (*Graph).route,
	summary.Path:                  (*Graph).route,
	summary.WeightedDistance:      (*Graph).weightedDistance,
	summary.KConnected:            (*Graph).kConnected,
	summary.MinCut:                (*Graph).minCut,
	summary.MinCutTable:           (*Graph).minCut,
	summary.WeightedMinCut:        (*Graph).weightedMinCut,
	summary.CutWeight:             (*Graph).cutWeight,
	summary.Resistance:            (*Graph).resistance,
	summary.AlgebraicConnectivity: (*Graph).algebraicConnectivity,
	summary.WeightedMatching:      (*Graph).matchingWeight,
	summary.SubgraphsTable:        (*Graph).subgraphsTable,
	summary.Matching:              (*Graph).matchingSize,
	summary.MatchingTable:         (*Graph).matchingTable,
	summary.Triangles:             (*Graph).triangleCount,
	summary.Clustering:            (*Graph).clustering,
	summary.TrianglesTable:        (*Graph).trianglesTable,
	summary.EdgesTable:            listing(func(g *Graph) []graph.Edge { return g.edges(graph.Total) }),
	summary.SparsifierTable:       listing(func(g *Graph) []graph.Edge { return g.edges(graph.Total) }),
	summary.SpannerTable:          listing(func(g *Graph) []graph.Edge { return g.edges(graph.Lightest) }),
	summary.ForestTable:           listing(func(g *Graph) []graph.Edge { return g.weighed(connect.SpanningForest(g.rows())) }),
	summary.BridgesTable:          (*Graph).bridgesTable,
	summary.Degree:                (*Graph).degree,
	summary.CommonNeighbors:       (*Graph).overlap,
	summary.Jaccard:               (*Graph).overlap,
	summary.NeighborsTable:        (*Graph).neighboursTable,
	summary.PathTable:             (*Graph).pathTable,
	summary.Core:                  (*Graph).core,
	summary.Densest:               (*Graph).density,
	summary.DensestTable:          (*Graph).density,
	summary.Diameter:              (*Graph).diameter,
	summary.LinkStrength:          (*Graph).linkStrength,
	summary.ThresholdsTable:       (*Graph).thresholdsTable,
	summary.ClustersTable:         (*Graph).clustersTable,
	summary.WeightedMinCutTable:   (*Graph).weightedMinCut,
	summary.PairWeights:           (*Graph).pairWeights,
	summary.MSTTable:              (*Graph).mst,
}

// weightedValues are the values without arguments that read weights.
var weightedValues = []summary.Topic{
	summary.WeightedMinCut, summary.AlgebraicConnectivity, summary.WeightedMatching, summary.MSTWeight,
}

// Topics lists all that a user can ask of [Graph.Answer].
func Topics() []summary.Topic {
	topics := slices.Concat(summary.ComponentTopics, slices.Sorted(maps.Keys(solvers)))
	return slices.DeleteFunc(topics, func(topic summary.Topic) bool { return topic == summary.PairWeights })
}

// Offers returns what a summary can offer that holds the whole graph with its weights.
func Offers(like summary.Offer) []summary.Offer {
	like.Weighted = true
	offers := summary.Offering(like, Topics()...)
	for i := range offers {
		if o := &offers[i]; o.Topic == summary.Densest || o.Topic == summary.DensestTable || o.Topic == summary.Diameter {
			o.Promise = "exact, or bounded where the proof takes too long"
		}
	}
	return offers
}

// direct is a solver that takes no argument and cannot fail.
func direct(answer func(*Graph) summary.Answer) solver {
	return func(g *Graph, _ context.Context, _ summary.Question) (summary.Answer, error) { return answer(g), nil }
}

func listing(edges func(*Graph) []graph.Edge) solver {
	return func(g *Graph, _ context.Context, _ summary.Question) (summary.Answer, error) {
		list := edges(g)
		for _, e := range list {
			if math.IsInf(e.Weight, 0) || math.IsNaN(e.Weight) {
				return summary.Answer{}, OutOfRange("the total weight of " + g.spell(e))
			}
		}
		return summary.EdgeTable(list, summary.Exact), nil
	}
}

func (g *Graph) mst(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if g.spanningTree == nil {
		tree := connect.MinimumSpanningForest(g.n, func(yield func([]graph.Edge) bool) {
			g.source(graph.Lightest)(func(block []graph.Edge) bool { return ctx.Err() == nil && yield(block) })
		})
		if err := ctx.Err(); err != nil {
			return summary.Answer{}, err
		}
		g.spanningTree = tree
	}
	if q.Topic == summary.MSTTable {
		return summary.EdgeTable(g.spanningTree, summary.Exact), nil
	}
	return summary.Exactly(graph.TotalWeight(g.spanningTree)), nil
}

func noted(a summary.Answer, note string) summary.Answer {
	a.Note = note
	return a
}

func unreachable() summary.Answer { return noted(summary.Exactly(nil), "there is no path") }

func (g *Graph) route(ctx context.Context, q summary.Question) (summary.Answer, error) {
	route, err := g.search.Path(ctx, g.rows(), q.Vertices[0], q.Vertices[1])
	if route == nil {
		return unreachable(), err
	}
	a := whole(len(route) - 1)
	if q.Topic == summary.Path {
		path := make(value.Path, len(route))
		for i, v := range route {
			path[i] = g.name(v)
		}
		a.Value = path
	}
	return a, nil
}

func (g *Graph) weightedDistance(ctx context.Context, q summary.Question) (summary.Answer, error) {
	a, weighted, err := g.unsignedRows(graph.Lightest, q.Topic)
	if err != nil {
		return summary.Answer{}, err
	}
	// One order of the ends, so that rounding is the same both ways.
	u, v, length := min(q.Vertices[0], q.Vertices[1]), max(q.Vertices[0], q.Vertices[1]), math.Inf(1)
	if weighted {
		if length, err = g.dijkstra.Length(ctx, a, u, v); err != nil || !math.IsInf(length, 1) {
			return summary.Exactly(length), err
		}
	}
	// Only the hops tell a length that overflows from no path.
	route, err := g.search.Path(ctx, a, u, v)
	if route == nil {
		return unreachable(), err
	} else if !weighted {
		length = float64(len(route) - 1)
	}
	return summary.Exactly(length), nil
}

package solve

import (
	"context"
	"runtime/debug"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/summary"
)

type triangleCounts struct {
	total, wedges int64
	byVertex      []int64 // nil until g.triangles is asked for
}

// ranked builds the form that counting needs. Only the counts are cached.
func (g *Graph) ranked() *count.Ranked {
	if g.packed == nil {
		return count.NewRanked(g.n, g.source(graph.Unweighted))
	}
	// Ranking a large graph is the peak of its memory. The rows that go cost less to build again than the count does.
	if g.packed.Len() >= 1<<23 {
		g.packed.Shrink()
		debug.FreeOSMemory()
	}
	// Each part takes an array by vertex, so a sparse graph has few.
	return count.NewRanked(g.n, g.packed.Parts(graph.Unweighted, max(1, min(g.Threads, g.packed.Len()/(2*g.n+1<<16))))...)
}

func (g *Graph) countTriangles(ctx context.Context) (triangleCounts, error) {
	if g.triangles == nil {
		ranked := g.ranked()
		total, err := ranked.Triangles(ctx, g.Threads)
		if err != nil {
			return triangleCounts{}, err
		}
		g.triangles = &triangleCounts{total: total, wedges: ranked.Wedges()}
	}
	return *g.triangles, nil
}

func (g *Graph) triangleCount(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if len(q.Vertices) == 1 {
		return summary.Exactly(count.TrianglesAt(g.rows(), q.Vertices[0])), nil
	}
	counts, err := g.countTriangles(ctx)
	return summary.Exactly(counts.total), err
}

func (g *Graph) clustering(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	counts, err := g.countTriangles(ctx)
	return summary.Exactly(3 * float64(counts.total) / float64(max(counts.wedges, 1))), err
}

func (g *Graph) trianglesTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	if g.triangles == nil || g.triangles.byVertex == nil {
		ranked := g.ranked()
		byVertex, err := ranked.TrianglesByVertex(ctx, g.Threads)
		if err != nil {
			return summary.Answer{}, err
		}
		corners := int64(0)
		for _, count := range byVertex {
			corners += count
		}
		g.triangles = &triangleCounts{corners / 3, ranked.Wedges(), byVertex}
	}
	return summary.Answer{Table: &summary.Table{Vertices: g.all(), Counts: g.triangles.byVertex}}, nil
}

func (g *Graph) subgraphsTable(ctx context.Context, _ summary.Question) (summary.Answer, error) {
	const onThreeVertices = 2 // of the patterns, which come first
	counts, err := g.ranked().Patterns(ctx, g.Threads)
	table := &summary.Table{}
	for _, sameSize := range [][]int64{counts[:onThreeVertices], counts[onThreeVertices:]} {
		total := 0.0
		for _, count := range sameSize {
			total += float64(count)
		}
		for _, count := range sameSize {
			table.Rows = append(table.Rows, []any{summary.Patterns[len(table.Rows)], count, count, count, float64(count) / max(total, 1)})
		}
	}
	return summary.Answer{Table: table}, err
}

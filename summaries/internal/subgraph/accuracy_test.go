package subgraph

import (
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

var rewrite = flag.Bool("update", false, "rewrite the accuracy table in the manual")

// score gathers the answers that many seeds give to one question.
type score struct{ runs, held, errors, drift, squares, width float64 }

func (s *score) add(truth float64, count, lower, upper any) {
	number := func(cell any) float64 { x, _ := value.Number(cell); return x }
	s.runs++
	if number(lower) <= truth && truth <= number(upper) {
		s.held++
	}
	off := (number(count) - truth) / max(truth, 1e-9)
	s.errors, s.drift, s.squares = s.errors+math.Abs(off), s.drift+off, s.squares+off*off
	s.width += (number(upper) - number(lower)) / max(truth, 1e-9)
}

func (s *score) addAnswer(truth float64, a summary.Answer) { s.add(truth, a.Value, a.Lower, a.Upper) }

// verify checks that the bounds held, allowing a short run its luck, and that the mean is on the truth.
func (s *score) verify(t *testing.T, what string) {
	t.Helper()
	least := 0.93 * s.runs
	if s.runs < 1000 {
		least -= 2 * math.Sqrt(0.05*s.runs)
	}
	if s.held < least {
		t.Errorf("%s: the bounds held in %v of %v seeds", what, s.held, s.runs)
	}
	if math.Abs(s.drift) > 4*math.Sqrt(s.squares) {
		t.Errorf("%s: the mean is off by %.2f%%", what, 100*s.drift/s.runs)
	}
}

// report is the rows of the manual's table.
type report struct {
	t    *testing.T
	rows []string
}

func (r *report) add(graph, budget, question string, s *score) {
	s.verify(r.t, graph+", "+budget+", "+question)
	r.rows = append(r.rows, fmt.Sprintf("| %s | %s | %s | %.0f | %.1f%% | %.2f%% | %+.2f%% | %.1f%% |",
		graph, budget, question, s.runs, 100*s.held/s.runs, 100*s.errors/s.runs, 100*s.drift/s.runs, 100*s.width/s.runs))
}

// teams returns overlapping cliques, mostly small, like the authors of papers.
func teams(n, cliques, largest int) graphtest.Graph {
	rng, g := graphtest.Rand(1), graphtest.Graph{N: n}
	for i := range cliques {
		members := rng.Perm(n)[:3+int(float64(largest-3)/math.Sqrt(float64(i+1)))]
		for j, u := range members {
			for _, v := range members[:j] {
				g.Add(u, v)
			}
		}
	}
	return g.Simple()
}

func census(t *testing.T, g graphtest.Graph) (counts [count.PatternCount]int64, byVertex []int64) {
	ranked := count.NewRanked(g.N, graph.Listed(g.Edges))
	counts, err := ranked.Patterns(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	byVertex, _ = ranked.TrianglesByVertex(t.Context(), 1)
	return counts, byVertex
}

func (r *report) triangles(name string, g graphtest.Graph, percent int, noise graphtest.Noise, seeds int) {
	counts, byVertex := census(r.t, g)
	truth, busiest := float64(counts[count.Triangle]), slices.Index(byVertex, slices.Max(byVertex))
	stream := graphtest.Batch(g.Stream(graphtest.Rand(1), noise))
	var total, clustering, hub, others score
	for seed := range seeds {
		h := sampled(r.t, trianglesKind, len(g.Edges)*percent/100, g.N, seed)
		h.Summary.Apply(stream)
		hub.addAnswer(float64(byVertex[busiest]), h.Ask(summary.Triangles, uint32(busiest)))
		total.addAnswer(truth, h.Ask(summary.Triangles))
		clustering.addAnswer(3*truth/(3*truth+float64(counts[count.Wedge])), h.Ask(summary.Clustering))
		if v := seed % g.N; byVertex[v] > 0 {
			others.addAnswer(float64(byVertex[v]), h.Ask(summary.Triangles, uint32(v)))
		}
	}
	budget := fmt.Sprint(percent, "%")
	r.add(name, budget, "triangles", &total)
	r.add(name, budget, "clustering", &clustering)
	r.add(name, budget, "triangles(busiest)", &hub)
	others.drift = 0 // most vertices show no triangle in so few runs
	others.verify(r.t, name+", other vertices")
}

func (r *report) patterns(name string, g graphtest.Graph, percent, seeds int) {
	counts, _ := census(r.t, g)
	stream := graphtest.Batch(g.Stream(graphtest.Rand(1), graphtest.Noise{Repeats: len(g.Edges) / 2, Decoys: len(g.Edges) / 4}))
	var scores [count.PatternCount]score
	for seed := range seeds {
		h := sampled(r.t, subgraphsKind, len(g.Edges)*percent/100, g.N, seed)
		h.Summary.Apply(stream)
		for i, row := range h.Ask(summary.SubgraphsTable).Table.Rows {
			scores[i].add(float64(counts[i]), row[1], row[2], row[3])
		}
	}
	for i, pattern := range summary.Patterns {
		r.add(name+", churned", fmt.Sprint(percent, "%"), "g.subgraphs: "+pattern, &scores[i])
	}
}

func (r *report) moments(name string, g graphtest.Graph, seeds int) {
	_, truth, _ := g.Triangles()
	stream := graphtest.Batch(g.Inserts())
	var total score
	for seed := range seeds {
		h := sketched(r.t, g.N, g.N, seed)
		h.Summary.Apply(stream)
		total.addAnswer(float64(truth), h.Ask(summary.Triangles))
	}
	r.add(name, "moments", "triangles", &total)
}

func (r *report) rmat16(seeds int) {
	g := graphtest.Skewed(graphtest.Rand(1), 16, 909_919)
	truth, _ := count.NewRanked(g.N, graph.Listed(g.Edges)).Triangles(r.t.Context(), 1)
	stream := graphtest.Batch(g.Inserts())
	var total score
	for seed := range seeds {
		h := sampled(r.t, trianglesKind, len(g.Edges)/10, g.N, seed)
		h.Summary.Apply(stream)
		total.addAnswer(float64(truth), h.Ask(summary.Triangles))
	}
	r.add("rmat16", "10%", "triangles", &total)
	if total.errors/total.runs > 0.02 {
		r.t.Errorf("the mean error on rmat16 is %.2f%%", 100*total.errors/total.runs)
	}
}

func TestAccuracy(t *testing.T) {
	r := &report{t: t}
	names := []string{"skewed", "cliques"}
	if seeds := graphtest.Runs(0, 200); seeds > 0 {
		r.rmat16(seeds)
	}
	for i, g := range []graphtest.Graph{graphtest.Skewed(graphtest.Rand(1), 11, 20_000), teams(3000, 400, 80)} {
		r.triangles(names[i], g, 10, graphtest.Noise{}, graphtest.Runs(60, 1000))
		churn := graphtest.Noise{Repeats: len(g.Edges) / 2, Decoys: len(g.Edges) / 4}
		r.triangles(names[i]+", churned", g, 10, churn, graphtest.Runs(60, 1000))
		r.patterns(names[i], g, 10, graphtest.Runs(30, 1000))
	}
	for i, g := range []graphtest.Graph{graphtest.Skewed(graphtest.Rand(1), 8, 1500), teams(256, 30, 25)} {
		r.moments(names[i]+", small", g, graphtest.Runs(30, 1000))
	}
	table := strings.Join(r.rows, "\n") + "\n"
	t.Log("\n" + table)
	if *rewrite {
		rewriteTable(t, "../../../docs/summaries/subgraphs.md", table)
	}
}

func rewriteTable(t *testing.T, path, rows string) {
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	table := regexp.MustCompile(`(\| Graph \| Budget .*\n.*\n)(\|.*\n)*`)
	if err := os.WriteFile(path, table.ReplaceAll(page, []byte("${1}"+rows)), 0o644); err != nil {
		t.Fatal(err)
	}
}

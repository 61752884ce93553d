package subgraph

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/count"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// halvings is how many trial splits a variance is taken from.
const halvings = 32

// patterns counts the induced patterns of a [sample]. A class holds every edge among
// its vertices, so what is induced in the sample is induced in the graph. An update
// takes constant time. The counts are exact until the budget is passed, and then unbiased.
type patterns struct {
	sample
	found findings[patternSums]
}

// patternSums is what some parts show of each pattern.
type patternSums struct {
	seen, count   [count.PatternCount]float64
	alone, shared [count.PatternCount]float64 // the variance of single patterns, and of those that overlap
	peaks
}

// standsFor is how many patterns one stands for, in a class with the given share.
func standsFor(pattern int, share float64) float64 {
	if pattern < count.Path4 {
		return 1 / (share * share)
	}
	return 1 / (share * share * share)
}

func (s *patterns) Apply(b *update.Batch) {
	s.found = findings[patternSums]{}
	s.apply(b)
}

func (s *patterns) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	return s.found.answer(ctx, &s.sample, q, s.estimate, s.read)
}

func (s *patterns) estimate(ctx context.Context) (*patternSums, error) {
	parts, err := eachPart(ctx, &s.sample, func(p *part) (patternSums, error) {
		return measurePatterns(ctx, p, s.names.Keys())
	})
	if err != nil {
		return nil, err
	}
	total := &patternSums{}
	for _, p := range parts {
		for i := range count.PatternCount {
			total.seen[i] += p.seen[i]
			total.count[i] += p.count[i]
			total.alone[i] += p.alone[i]
			total.shared[i] += p.shared[i]
		}
		total.degrees.see(p.degrees...)
		total.wedges.see(p.wedges...)
		total.triangles.see(p.triangles...)
	}
	return total, nil
}

// measurePatterns counts a part, and finds the variance by trying what one more split
// of its classes would do to the counts. That is right for patterns that share two
// vertices, adjacent or not, once it is scaled by 1-share. It is too high for those
// that share more; the largest such term, of each pattern with itself, is put right.
func measurePatterns(ctx context.Context, p *part, keys []uint64) (sums patternSums, err error) {
	ranked := p.ranked()
	counts, err := ranked.Patterns(ctx, 1)
	if err != nil || counts[count.Wedge]+counts[count.Triangle] == 0 {
		return sums, err
	}
	if sums.peaks, err = findPeaks(ctx, p, ranked); err != nil {
		return sums, err
	}
	coins := make([]uint64, len(p.vertices))
	for v, id := range p.vertices {
		coins[v] = names.Mix(keys[id])
	}
	var squares [count.PatternCount]float64
	half := part{vertices: p.vertices}
	for trial := range halvings {
		half.edges = half.edges[:0]
		for _, e := range p.edges {
			if (coins[e.U]^coins[e.V])>>trial&1 == 0 {
				half.edges = append(half.edges, e)
			}
		}
		halved, err := half.ranked().Patterns(ctx, 1)
		if err != nil {
			return sums, err
		}
		for i, count := range counts {
			step := float64(halved[i])*standsFor(i, 0.5) - float64(count)
			squares[i] += step * step / halvings
		}
	}
	for i, count := range counts {
		seen, weight := float64(count), standsFor(i, p.share)
		sums.seen[i], sums.count[i], sums.alone[i] = seen, seen*weight, seen*weight*(weight-1)
		sums.shared[i] = weight * weight * (1 - p.share) * (squares[i] - seen*(standsFor(i, 0.5)-1))
	}
	return sums, nil
}

// peaks holds the greatest estimates at a vertex: of its degree, its open wedges and its triangles.
type peaks struct{ degrees, wedges, triangles hubs }

func findPeaks(ctx context.Context, p *part, ranked *count.Ranked) (found peaks, err error) {
	degrees := make([]float64, len(p.vertices))
	for _, e := range p.edges {
		degrees[e.U]++
		degrees[e.V]++
	}
	triangles, err := ranked.TrianglesByVertex(ctx, 1)
	weight := standsFor(count.Triangle, p.share)
	for v, closed := range triangles {
		found.degrees.see(degrees[v] / p.share)
		found.wedges.see((pairsAmong(degrees[v]) - float64(closed)) * weight)
		// Joined hubs of different colours hide their triangles too. There can be about
		// √(6/share) of them, and each three close a clique with each common neighbour.
		found.triangles.see(float64(closed)*weight + degrees[v]/p.share*math.Sqrt(6/p.share)/3)
	}
	return found, err
}

// hidden is how much of each pattern may hang on pairs of hubs. A wedge or a star
// hangs on the degree of its centre, which no colouring hides.
func (p peaks) hidden(share float64) [count.PatternCount]hidden {
	doubt := p.degrees.doubt(share)
	wedges := p.wedges.paired(share, lesserOf).raised(doubt * doubt)
	return [count.PatternCount]hidden{
		count.Triangle: p.degrees.paired(share, lesserOf).raised(doubt),
		count.Path4:    p.degrees.paired(share, func(a, b float64) float64 { return a * b }).raised(doubt * doubt),
		count.Cycle4:   wedges,
		count.Paw: p.degrees.paired(share, func(a, b float64) float64 {
			common := min(b, (a+b)/4) // the number that leaves the most pairs of a triangle and a tail
			return common * (a + b - 2*common)
		}).raised(doubt * doubt),
		count.Diamond: wedges,
		count.Clique4: p.triangles.paired(share, lesserOf).raised(doubt * doubt),
	}
}

func (s *patterns) read(sums *patternSums, _ summary.Question) summary.Answer {
	share := s.colours.leastShare()
	hidden, table := sums.hidden(share), &summary.Table{}
	for _, sameSize := range [][2]int{{count.Wedge, count.Path4}, {count.Path4, count.PatternCount}} {
		total := 0.0
		for _, count := range sums.count[sameSize[0]:sameSize[1]] {
			total += count
		}
		for i := sameSize[0]; i < sameSize[1]; i++ {
			e := estimate{sums.count[i], sums.alone[i] + max(sums.shared[i], 0), standsFor(i, share), hidden[i]}
			count, lower, upper := e.rounded(sums.seen[i])
			table.Rows = append(table.Rows, []any{summary.Patterns[i], count, lower, upper, sums.count[i] / max(total, 1)})
		}
	}
	return summary.Answer{Table: table, Guarantee: summary.Estimate}
}

func (s *patterns) Bytes() int64 { return s.bytes() + s.found.exact.Bytes() }

func (s *patterns) Merge(other summary.Summary, ids []uint32) {
	s.found = findings[patternSums]{}
	s.merge(&other.(*patterns).sample, ids)
}

func (s *patterns) Encode(w *codec.Writer) { s.encode(w) }
func (s *patterns) Decode(r *codec.Reader) { s.decode(r) }

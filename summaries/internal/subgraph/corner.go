package subgraph

import "math"

// corner is what the sample shows of the triangles at one vertex.
type corner struct {
	value         float64
	seen, edges   float32 // in the sample
	spread        float32 // the sum of squares of the triangles on those edges, about their mean
	degree, doubt float32 // the estimated degree, and its variance
}

// count is not capped, since a rare large value makes up for the many zeros.
func (c corner) count() int64 { return whole(max(math.Round(c.value), float64(c.seen))) }

// bounds takes the triangles as the pairs of neighbours, times the fraction of them that
// are joined, and bounds each. The variance of the count itself would not do: it seems
// least when the vertex has few sampled neighbours, which is when the count is furthest off.
func (c corner) bounds(share, mostEdges float64, degrees hubs, calibrated bool) (lower, upper float64) {
	seen, edges := float64(c.seen), float64(c.edges)
	degree := estimate{value: float64(c.degree), variance: float64(c.doubt), grain: 1 / share}
	fewest, most := degree.bounds()
	if calibrated {
		most = degree.value + sigmas*math.Sqrt(degree.variance)
	}
	pairsAt := func(degree float64) float64 { return pairsAmong(min(max(degree, edges), mostEdges)) }
	if edges < 2 {
		if calibrated {
			most = mostEdges
		}
		return 0, pairsAt(most)
	}
	pairs, tried := pairsAt(degree.value), pairsAmong(edges)
	shared := max(float64(c.spread)-2*seen*(1-seen/tried), 0)
	low, high := estimate{value: seen, variance: (1-share*share)*seen + (1-share)*shared, grain: 1}.bounds()
	joined, mostJoined := seen/tried, min(high/tried, 1)
	if low > 0 {
		lower = joined * pairs * math.Exp(-math.Hypot(math.Log(low/seen), math.Log(pairsAt(fewest)/pairs)))
	}
	// The triangles on one edge are fewer than the degree of either end.
	hidden := degrees.pairedWith(share, edges/share).raised(degrees.doubt(share))
	above := math.Hypot((mostJoined-joined)*pairs, mostJoined*(pairsAt(most)-pairs))
	return max(lower, seen), min(joined*pairs+max(above, hidden.reach(above/sigmas)), pairsAt(most))
}

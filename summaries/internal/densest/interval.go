package densest

import "math"

// All the intervals come from Chernoff's bound on the edges that a sample takes of a fixed set.
// No variance is estimated from the sample, so they hold whatever the shape of the graph.

// surprise is the exponent of that bound: of so many edges, each taken at the given rate, a number
// as far from the mean as seen is taken with probability below exp(-surprise).
func surprise(seen, edges, rate float64) (exponent float64) {
	if seen > 0 {
		exponent = seen * math.Log(seen/(edges*rate))
	}
	if edges > seen {
		exponent += (edges - seen) * (math.Log1p(-seen/edges) - math.Log1p(-rate))
	}
	return exponent
}

// frontier returns the farthest x from inside, on the way to outside, at which fits still holds.
// It errs towards outside.
func frontier(inside, outside float64, fits func(x float64) bool) float64 {
	for range 50 {
		if middle := (inside + outside) / 2; fits(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return outside
}

// fewest returns the fewest edges that would show so many with probability risk or more.
func fewest(seen, rate, risk float64) float64 {
	return frontier(seen/rate, seen, func(edges float64) bool { return surprise(seen, edges, rate) <= -math.Log(risk) })
}

// most returns the most edges that would show so few with probability risk or more.
func most(seen, rate, risk float64) float64 {
	far := 2 * (seen - 2*math.Log(risk)) / rate
	return frontier(seen/rate, far, func(edges float64) bool { return surprise(seen, edges, rate) <= -math.Log(risk) })
}

// mostDense bounds the graph's density, given a bound on the sample's. A densest subgraph is a fixed
// set, and one of density d has at least 2d+1 vertices: it takes that many to fall short together.
func mostDense(seen, rate, risk float64) float64 {
	return frontier(seen/rate, most(seen, rate, risk), func(d float64) bool { return (2*d+1)*surprise(seen, d, rate) <= -math.Log(risk) })
}

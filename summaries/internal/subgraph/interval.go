package subgraph

import "math"

// sigmas is a little over the normal 1.96, as variances are themselves estimated.
const sigmas = 2.2

// estimate is a count that was scaled up from a sample.
type estimate struct {
	value, variance float64
	grain           float64 // what one more sampled pattern would add
	hidden          float64 // what might hang on pairs of hubs that the sample parts
}

// partedPairs is how many pairs of vertices the sample may part, all of them, 1 time in 20.
// It then shows no trace of the patterns that hang on those pairs, and so no variance.
func partedPairs(share float64) float64 { return math.Log(0.05) / math.Log1p(-share) }

// unseenPairs is partedPairs for counts that it would swamp. It falls to one pair as
// the sample shows more of the pattern, whose spread is then in the variance.
func unseenPairs(share, seen float64) float64 { return max(partedPairs(share)/(1+seen), 1) }

// bounds is Fay and Feuer's gamma interval for a weighted sum of rare events. It leans
// upward as the count does, and has room above a count of zero.
func (e estimate) bounds() (lower, upper float64) {
	value, step := max(e.value, 0), e.grain
	if value > 0 {
		lower = gammaQuantile(value, e.variance, -sigmas)
		step = max(step, min(e.variance/value, value))
	}
	upper = gammaQuantile(value+step, e.variance+step*step, sigmas)
	return lower, value + math.Hypot(upper-value, e.hidden)
}

// gammaQuantile is Wilson and Hilferty's approximation, which needs a shape of about 1 or more.
func gammaQuantile(mean, variance, z float64) float64 {
	deviation := math.Sqrt(variance)
	if z > 0 {
		mean = max(mean, deviation)
	}
	spread := deviation / mean / 3
	return mean * math.Pow(max(1-spread*spread+z*spread, 0), 3)
}

// rounded returns the estimate and its bounds as counts, given how many were seen for certain.
func (e estimate) rounded(seen float64) (value, lower, upper int64) {
	low, high := e.bounds()
	return whole(max(math.Round(e.value), seen)), whole(max(math.Floor(low), seen)), whole(max(math.Ceil(high), seen))
}

// whole converts a count, stopping at the largest that both types hold.
func whole(x float64) int64 { return int64(min(x, math.MaxInt64-1023)) }

// topTwo holds the two largest numbers that it has seen, the larger first.
type topTwo [2]float64

func (t *topTwo) see(numbers ...float64) {
	for _, x := range numbers {
		t[0], t[1] = max(t[0], x), max(t[1], min(t[0], x))
	}
}

func pairsAmong(n float64) float64 { return max(n*(n-1)/2, 0) }

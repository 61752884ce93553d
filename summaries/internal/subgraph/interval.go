package subgraph

import "math"

// sigmas is a little over the normal 1.96, as variances are themselves estimated.
const sigmas = 2.2

// estimate is a count that was scaled up from a sample.
type estimate struct {
	value, variance float64
	grain           float64 // what one more sampled pattern would add
	hidden          hidden
}

// bounds is Fay and Feuer's gamma interval for a weighted sum of rare events. It leans
// upward as the count does, and has room above a count of zero.
func (e estimate) bounds() (lower, upper float64) {
	value, step := max(e.value, 0), e.grain
	if value > 0 {
		lower = gammaQuantile(value, e.variance, -sigmas)
		step = max(step, min(e.variance/value, value))
	}
	upper = gammaQuantile(value+step, e.variance+step*step, sigmas)
	return lower, max(upper, value+e.hidden.reach((upper-value)/sigmas))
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

func pairsAmong(n float64) float64 { return max(n*(n-1)/2, 0) }

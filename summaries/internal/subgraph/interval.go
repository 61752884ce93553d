package subgraph

import "math"

// sigmas is a little over the normal 1.96, as variances are themselves estimated.
const sigmas = 2.1

// estimate is a count that was scaled up from a sample.
type estimate struct {
	value, variance float64
	grain           float64 // what one more sampled pattern would add
	hidden          float64 // what might hang on pairs of hubs that the sample parts
}

// hiddenBehind returns how many patterns can go unseen when up to most hang on each
// pair of vertices. Unless both have one colour, the sample shows no trace of them, and
// so no variance. It takes this many pairs before it misses all less than 1 time in 20.
func hiddenBehind(most, share float64) float64 { return most * math.Log(0.05) / math.Log1p(-share) }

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
	mean, deviation := mean, math.Sqrt(variance)
	if z > 0 {
		mean = max(mean, deviation)
	}
	spread := deviation / mean / 3
	return mean * math.Pow(max(1-spread*spread+z*spread, 0), 3)
}

// within rounds the estimate and its bounds, given what is certain.
func (e estimate) within(least, most float64) (value, lower, upper int64) {
	const largest = math.MaxInt64 - 1023 // that a float64 holds
	whole := func(x float64) int64 { return int64(min(max(min(x, most), least), largest)) }
	low, high := e.bounds()
	return whole(math.Round(e.value)), whole(math.Floor(low)), whole(math.Ceil(high))
}

// topTwo holds the two largest numbers that it has seen, the larger first.
type topTwo [2]float64

func (t *topTwo) see(numbers ...float64) {
	for _, x := range numbers {
		t[0], t[1] = max(t[0], x), max(t[1], min(t[0], x))
	}
}

func pairsAmong(n float64) float64 { return max(n*(n-1)/2, 0) }

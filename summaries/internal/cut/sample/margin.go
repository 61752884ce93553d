package sample

import "math"

// Rarity is Chernoff's exponent: a sum of draws of at most 1, whose mean is m, strays
// to (1+deviation)·m with probability below exp(-m·Rarity(deviation)).
func Rarity(deviation float64) float64 { return (1+deviation)*math.Log1p(deviation) - deviation }

// exponent makes a stray cut as rare as one in a million. It sets the shape of stored sketches.
const exponent = 14

// ForMinCut returns the k at which no cut falls short by epsilon. Only the lightest
// cut matters on the other side, and one cut needs far fewer edges than all do.
func ForMinCut(epsilon float64) int { return int(math.Ceil(exponent / Rarity(-epsilon))) }

// ForAnyCut returns the k at which any one cut is within epsilon either way.
func ForAnyCut(epsilon float64) int { return int(math.Ceil(exponent / Rarity(epsilon))) }

// oneCutMargin is the relative error of one cut that has k sampled edges or more.
func oneCutMargin(k int) float64 { return 2.5/math.Sqrt(float64(k)) + 2/float64(k) }

// shortfall is how far below its true weight the lightest sampled cut of n vertices may be.
// It is the wider side: of n cuts that weigh the same, the minimum picks the unluckiest.
func shortfall(k, n int) float64 {
	// A cut that shows k edges and is short by d has a mean of k/(1-d).
	return deviation(k, n, 1, func(d float64) float64 { return Rarity(-d) / (1 - d) })
}

// excess is how far above its true weight any of n cuts may be sampled.
func excess(k, n int) float64 { return deviation(k, n, 16, Rarity) }

// deviation returns the least, up to most, that 19 times in 20 none of n cuts of k edges reaches.
func deviation(k, n int, most float64, rarity func(float64) float64) float64 {
	rare, low, high := (math.Log(float64(n))+3)/float64(k), 0.0, most
	for range 40 {
		if d := (low + high) / 2; rarity(d) < rare {
			low = d
		} else {
			high = d
		}
	}
	return high
}

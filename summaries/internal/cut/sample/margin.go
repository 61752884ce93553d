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

// ForAllCuts returns the k at which no cut is off by epsilon either way.
func ForAllCuts(epsilon float64) int { return int(math.Ceil(exponent / Rarity(epsilon))) }

// oneCutMargin is the relative error of one cut that has k sampled edges or more.
func oneCutMargin(k int) float64 { return 2.5/math.Sqrt(float64(k)) + 2/float64(k) }

// shortfall is how far below its true weight the lightest sampled cut of n vertices may be.
// It is the wider side: of n cuts that weigh the same, the minimum picks the unluckiest.
func shortfall(k, n int) float64 {
	rare, low, high := (math.Log(float64(n))+3)/float64(k), 0.0, 1.0
	for range 40 {
		// A cut that shows k edges and is short by d has a mean of k/(1-d).
		if d := (low + high) / 2; Rarity(-d)/(1-d) < rare {
			low = d
		} else {
			high = d
		}
	}
	return high
}

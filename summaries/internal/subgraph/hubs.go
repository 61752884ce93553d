package subgraph

import (
	"cmp"
	"math"
	"slices"
)

// Many patterns can hang on one pair of hubs. If the two have different colours, the sample
// shows no trace of those patterns, and so no variance. It does show each hub's degree, which
// limits what a pair can hide, and it is unlikely to part every one of many pairs.

const (
	// mostHubs is how many hubs, or pairs of them, are told apart. Any more count as the last.
	mostHubs = 256
	// hidingRisk is the chance, on the worst graph with the same degrees, that more is hidden than is allowed for.
	hidingRisk = 0.045
)

// hubs holds the greatest amounts that it has seen, such as degrees, the greatest first.
type hubs []float64

func (h *hubs) see(amounts ...float64) {
	for _, x := range amounts {
		if len(*h) == mostHubs && x <= (*h)[mostHubs-1] {
			continue
		}
		at, _ := slices.BinarySearchFunc(*h, x, func(a, b float64) int { return cmp.Compare(b, a) })
		*h = slices.Insert((*h)[:min(len(*h), mostHubs-1)], at, x)
	}
}

// hidden is what may hang on pairs that a sample parts.
type hidden struct {
	pairs hubs    // the most that each can hold
	share float64 // the chance that a pair is not parted
}

// paired returns what pairs of hubs may hide, if each holds at most holds(greater, lesser) of their amounts.
func (h hubs) paired(share float64, holds func(greater, lesser float64) float64) hidden {
	found := hidden{share: share}
	for i, greater := range h {
		for _, lesser := range h[i+1:] {
			found.pairs.see(holds(greater, lesser))
		}
	}
	return found
}

// doubt is the factor by which the lesser of the two greatest estimated degrees may fall short.
func (h hubs) doubt(share float64) float64 {
	if len(h) < 2 {
		return 1
	}
	return 1 + 3*math.Sqrt((1-share)/max(h[1]*share, 1))
}

// raised allows for estimates that fell short. Only the first pair needs it, as several hubs make more pairs than they fill.
func (h hidden) raised(factor float64) hidden {
	if len(h.pairs) > 0 {
		h.pairs[0] *= factor
	}
	return h
}

func lesserOf(_, lesser float64) float64 { return lesser }

// pairedWith is paired for the pairs at one vertex, each of which holds the lesser amount.
func (h hubs) pairedWith(share, amount float64) hidden {
	found := hidden{share: share}
	for _, other := range h {
		found.pairs = append(found.pairs, min(amount, other))
	}
	if at := slices.Index(h, amount); at >= 0 {
		// It is no partner of its own.
		found.pairs = append(slices.Delete(found.pairs, at, at+1), min(amount, h[len(h)-1]))
	}
	return found
}

// reach is how far the truth may lie above an estimate with this deviation. If the count
// hangs on k pairs, the sample must both part them all and come out low on the rest. The
// more pairs, the less of the second the risk leaves room for, and the worst k counts.
func (h hidden) reach(deviation float64) (most float64) {
	sum := 0.0
	for k, step := 0, 1; len(h.pairs) == mostHubs || k < len(h.pairs); step = max(1, (k-mostHubs)/16) {
		sum += float64(step) * h.pairs[min(k, len(h.pairs)-1)]
		k += step
		low := hidingRisk / math.Pow(1-h.share, float64(k))
		if low >= 1 {
			break
		}
		most = max(most, sum+deviation*math.Sqrt2*math.Erfinv(1-2*low))
	}
	return most
}

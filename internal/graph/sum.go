package graph

import "math"

// Sum adds with Neumaier's compensation, so that the order hardly matters.
type Sum struct{ sum, lost float64 }

// Add adds x.
func (s *Sum) Add(x float64) {
	next := s.sum + x
	switch {
	case math.IsInf(next, 0):
	case math.Abs(s.sum) >= math.Abs(x):
		s.lost += s.sum - next + x
	default:
		s.lost += x - next + s.sum
	}
	s.sum = next
}

// Value is the total, which is infinite if a part of it overflowed.
func (s Sum) Value() float64 { return s.sum + s.lost }

// TotalWeight is the [Sum] of the edges' weights.
func TotalWeight(edges []Edge) float64 {
	var total Sum
	for _, e := range edges {
		total.Add(e.Weight)
	}
	return total.Value()
}

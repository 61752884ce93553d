package packed

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// MostInRun keeps counts from overflowing, however often a stream is merged with itself.
const MostInRun = 1 << 53

// Run is some copies of an edge that arrived in a row with one weight.
type Run struct {
	Weight float64
	Count  int64
}

// Copies is all the copies of an edge: its newest run, and a list of the older ones.
// A list never changes, so snapshots can share it. The zero value is an absent edge.
type Copies struct {
	Run
	older *Copies
}

// single is by far the commonest edge.
var single = Copies{Run: Run{1, 1}}

// SameWeight takes NaN to be one weight.
func SameWeight(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// Total is the number of copies.
func (c Copies) Total() int64 {
	total := c.Count
	for r := c.older; r != nil; r = r.older {
		total = min(total+r.Count, math.MaxInt64-MostInRun)
	}
	return total
}

// Runs lists the runs in buf, oldest first.
func (c Copies) Runs(buf []Run) []Run {
	if buf = buf[:0]; c.Count > 0 {
		buf = append(buf, c.Run)
	}
	for r := c.older; r != nil; r = r.older {
		buf = append(buf, r.Run)
	}
	slices.Reverse(buf)
	return buf
}

// Combined is the one weight that stands for the copies of a present edge.
func (c Copies) Combined(rule graph.Combine) (weight float64) {
	switch {
	case rule == graph.Unweighted:
		return 1
	case c.older == nil && (c.Count == 1 || rule != graph.Total):
		return c.Weight
	}
	var few [8]Run
	for i, r := range c.Runs(few[:]) {
		if rule == graph.Total {
			r.Weight = float64(r.Weight * float64(r.Count)) // the conversion forbids fusing, which would round differently
		} else if i == 0 {
			weight = r.Weight
		}
		weight = rule.Of(weight, r.Weight)
	}
	return weight
}

// Insert adds a copy to c alone, not to the graph that it came from.
func (c *Copies) Insert(weight float64) { c.push(Run{weight, 1}) }

// Remove takes from c alone the newest copy of a weight, or of any if that is NaN. It reports whether there was one.
func (c *Copies) Remove(weight float64) bool {
	taken, _ := c.take(Run{weight, 1}, math.IsNaN(weight))
	return taken > 0
}

// push adds the newest copies, and returns how many more runs there are.
func (c *Copies) push(r Run) (runs int) {
	switch {
	case c.Count == 0:
		c.Run = r
	case SameWeight(c.Weight, r.Weight):
		c.Count = min(c.Count+r.Count, MostInRun)
		return 0
	default:
		older := *c
		*c = Copies{r, &older}
	}
	return 1
}

// pop removes the newest run.
func (c *Copies) pop() {
	if c.older == nil {
		*c = Copies{}
	} else {
		*c = *c.older
	}
}

// take removes up to r.Count of the newest copies, of r's weight unless anyWeight.
// It returns how many it found, and how many more runs there are.
func (c *Copies) take(r Run, anyWeight bool) (taken int64, runs int) {
	var passed []Run
	for taken < r.Count && (anyWeight && c.Count > 0 || c.has(r.Weight)) {
		for !anyWeight && !SameWeight(c.Weight, r.Weight) {
			passed, runs = append(passed, c.Run), runs-1
			c.pop()
		}
		count := min(c.Count, r.Count-taken)
		taken += count
		if c.Count -= count; c.Count == 0 {
			c.pop()
			runs--
		}
	}
	for _, newer := range slices.Backward(passed) {
		runs += c.push(newer)
	}
	return taken, runs
}

func (c *Copies) has(weight float64) bool {
	for r := c; r != nil && r.Count > 0; r = r.older {
		if SameWeight(r.Weight, weight) {
			return true
		}
	}
	return false
}

package stream

import "github.com/edgewise/edgewise/internal/summary/update"

// Arrivals makes every pass over a file give the same updates. A reader marks a
// deletion at a vertex that it has not met, but on a second pass it has met them all.
type Arrivals struct {
	arrived []bool
}

// Rewind starts a pass.
func (a *Arrivals) Rewind() { clear(a.arrived) }

// Filter drops, in place, self-loops and deletions at vertices that no insertion of this pass has named yet.
func (a *Arrivals) Filter(b *update.Batch) *update.Batch {
	for i, u := range b.Src {
		v := b.Dst[i]
		last := int(max(u, v))
		if b.Op(i) == update.Insert {
			if last >= len(a.arrived) {
				a.arrived = append(a.arrived, make([]bool, last+1-len(a.arrived))...)
			}
			a.arrived[u], a.arrived[v] = true, true
		} else if last >= len(a.arrived) || !a.arrived[u] || !a.arrived[v] {
			b.Dst[i] = u
		}
	}
	b, _ = dropLoops(b)
	return b
}

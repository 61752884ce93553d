package cell

import "context"

// Peeler runs the peeling decoder of invertible Bloom tables (Goodrich and Mitzenmacher,
// 2011), whatever their shape: it offers each cell in turn, and again when it has changed.
type Peeler struct {
	Scanned int // the cells up to this one have been offered
	changed []int
}

// Peel calls take on cells numbered below n. If a cell holds one edge, take subtracts that
// from all its cells, calls [Peeler.Changed] on them, and returns true.
func (p *Peeler) Peel(ctx context.Context, n int, take func(at int) bool) error {
	// Each edge empties a cell for good, so only a damaged sketch can yield more than n.
	for left, next := n, 0; next < n && left > 0; next++ {
		if next%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for p.Scanned, p.changed = next, append(p.changed[:0], next); len(p.changed) > 0 && left > 0; {
			at := p.changed[len(p.changed)-1]
			if p.changed = p.changed[:len(p.changed)-1]; take(at) {
				left--
			}
		}
	}
	return nil
}

// Changed has a cell offered next. Those past Scanned will be offered in any case.
func (p *Peeler) Changed(at int) { p.changed = append(p.changed, at) }

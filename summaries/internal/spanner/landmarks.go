package spanner

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/path"
)

const (
	landmarkCount = 4
	minRefresh    = 64
)

type toLandmarks [landmarkCount]float64

var unreachable = toLandmarks{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}

// landmarks are to a weighted spanner what [hubs] are to an unweighted one. Each vertex has
// the lengths of walks over kept edges to a few vertices of high degree, and two of
// these make a detour. They go slack as edges are kept, and are renewed whenever
// the spanner has changed by about a quarter.
type landmarks struct {
	roots     []uint32      // empty while there are no distances
	distances []toLandmarks // up to the last vertex that had one
	reach     int           // one more than the last vertex that ever had an edge
	changes   int           // since they were renewed
}

// detour returns the length of a walk between u and v, or +Inf.
func (b *landmarks) detour(u, v uint32) float64 {
	length := math.Inf(1)
	if int(max(u, v)) < len(b.distances) {
		for i, out := range &b.distances[u] {
			if through := out + b.distances[v][i]; through < length {
				length = through
			}
		}
	}
	return length
}

// forget is for when an edge can no longer be walked.
func (b *landmarks) forget() { b.roots, b.distances = b.roots[:0], b.distances[:0] }

// linked takes note of an edge that is new or lighter, in a spanner of so many edges.
// It reports whether the landmarks should be renewed.
func (b *landmarks) linked(u, v uint32, weight float64, edges int) (due bool) {
	b.reach = max(b.reach, int(max(u, v))+1)
	if len(b.roots) > 0 && weight >= 0 {
		b.extend()
		x, y := &b.distances[u], &b.distances[v]
		for i := range x {
			x[i], y[i] = min(x[i], y[i]+weight), min(y[i], x[i]+weight)
		}
	}
	b.changes++
	// In a sparser graph few detours are so far out of the way.
	return b.changes >= minRefresh+(edges+b.reach)/5 && edges >= 2*b.reach
}

func (b *landmarks) extend() {
	for len(b.distances) < b.reach {
		b.distances = append(b.distances, unreachable)
	}
}

func (b *landmarks) renew(search *path.Dijkstra, g *network) {
	b.forget()
	b.extend()
	b.changes = 0
	for i := range landmarkCount {
		root, most := uint32(0), -1
		for v := range uint32(b.reach) {
			if g.Degree(v) > most && !slices.Contains(b.roots, v) {
				root, most = v, g.Degree(v)
			}
		}
		b.roots = append(b.roots, root)
		distance := search.Flood(g, root)
		for v := range b.distances {
			b.distances[v][i] = distance(v)
		}
	}
}

func (b *landmarks) encode(w *codec.Writer) {
	w.Uint(uint64(b.reach))
	w.Uint(uint64(b.changes))
	w.Len(len(b.roots))
	for i, root := range b.roots {
		w.ID(root)
		for v := range b.reach {
			length := math.Inf(1)
			if v < len(b.distances) {
				length = b.distances[v][i]
			}
			w.Float(length)
		}
	}
}

func (b *landmarks) decode(r *codec.Reader, search *path.Dijkstra, g *network) {
	b.reach, b.changes = r.Below(g.Len()+1), r.Below(math.MaxInt/2)
	for i := range r.Items() {
		root := r.ID(g.Len())
		if !r.Check(i < landmarkCount, "a spanner has too many landmarks") {
			return
		}
		b.roots = append(b.roots, root)
		b.extend()
		distance := search.Flood(g, root)
		for v := range b.distances {
			b.distances[v][i] = r.Float()
			r.Check(b.distances[v][i] >= distance(v), "a spanner records a walk that it does not hold")
		}
	}
}

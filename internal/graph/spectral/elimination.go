package spectral

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/edgewise/edgewise/internal/graph"
)

// factor is an approximate Cholesky factor of a Laplacian, after Kyng and Sachdeva.
// Eliminating a vertex should join all its neighbours; here a random tree on them
// stands for that clique, so the graph never grows. It is exact on trees and cycles,
// and a good preconditioner whatever the shape and the weights.
type factor struct {
	steps  []step
	to     []uint32
	shares []float64 // of the pivot's weight, for each of its neighbours
}

type step struct {
	pivot  uint32
	degree uint32
	weight float64 // 0 at the last vertex of a component, which is grounded
}

// apply sets x to the factor's solution for the currents b.
func (f *factor) apply(b, x []float64) {
	copy(x, b)
	at := 0
	for _, s := range f.steps {
		current := x[s.pivot]
		for end := at + int(s.degree); at < end; at++ {
			x[f.to[at]] += f.shares[at] * current
		}
	}
	for _, s := range slices.Backward(f.steps) {
		potential := 0.0
		if s.weight > 0 {
			potential = x[s.pivot] / s.weight
		}
		for end := at - int(s.degree); at > end; at-- {
			potential += f.shares[at-1] * x[f.to[at-1]]
		}
		x[s.pivot] = potential
	}
}

// wire is an edge that is in a linked list at each end. Half 2i+s is end s of wire i.
type wire struct {
	ends, next [2]uint32
	weight     float64 // 0 once it is gone
}

// spoke is a wire at the pivot.
type spoke struct {
	half, far uint32
	weight    float64
}

type eliminator struct {
	factor
	rng    *rand.Rand
	wires  []wire
	first  []uint32 // half, at each vertex
	degree []int64  // parallel wires count; -1 once eliminated
	queue  graph.Heap[int64, uint32]
	place  []uint32 // of each vertex in spokes, or None
	spokes []spoke
	rest   []float64
}

func newFactor(ctx context.Context, a *graph.Adjacency) (factor, error) {
	n := a.Len()
	e := &eliminator{
		rng: rand.New(rand.NewPCG(1, 1)), wires: make([]wire, 0, a.EdgeCount()), degree: make([]int64, n),
		first: slices.Repeat([]uint32{graph.None}, n), place: slices.Repeat([]uint32{graph.None}, n),
	}
	for edge := range a.All() {
		if edge.Weight > 0 {
			half := uint32(2 * len(e.wires))
			e.wires = append(e.wires, wire{weight: edge.Weight})
			e.attach(half, edge.U)
			e.attach(half+1, edge.V)
		}
	}
	for v, degree := range e.degree {
		e.queue.Push(degree, uint32(v))
	}
	pace := graph.Pace{Ctx: ctx}
	for len(e.queue) > 0 {
		switch degree, v := e.queue.Pop(); {
		case e.degree[v] < 0:
		case e.degree[v] > degree:
			e.queue.Push(e.degree[v], v)
		case pace.Stopped(int(degree)):
			return factor{}, pace.Err
		default:
			e.eliminate(v)
		}
	}
	return e.factor, nil
}

func (e *eliminator) attach(half, v uint32) {
	w := &e.wires[half/2]
	w.ends[half%2], w.next[half%2], e.first[v] = v, e.first[v], half
	e.degree[v]++
}

// cut removes the wire of a spoke.
func (e *eliminator) cut(half, far uint32) {
	e.wires[half/2].weight = 0
	e.degree[far]--
}

// gather lists the wires at v, lightest first, and merges those that are parallel.
func (e *eliminator) gather(v uint32) []spoke {
	spokes := e.spokes[:0]
	for half := e.first[v]; half != graph.None; half = e.wires[half/2].next[half%2] {
		w := e.wires[half/2]
		switch far := w.ends[1-half%2]; {
		case w.weight == 0:
		case e.place[far] == graph.None:
			e.place[far], spokes = uint32(len(spokes)), append(spokes, spoke{half, far, w.weight})
		default:
			spokes[e.place[far]].weight += w.weight
			e.cut(half, far)
		}
	}
	for _, s := range spokes {
		e.place[s.far] = graph.None
	}
	slices.SortFunc(spokes, func(a, b spoke) int { return cmp.Compare(a.weight, b.weight) })
	e.spokes = spokes
	return spokes
}

// eliminate moves the near end of each spoke to the far end of a heavier one.
func (e *eliminator) eliminate(v uint32) {
	spokes := e.gather(v)
	e.rest = slices.Grow(e.rest[:0], len(spokes)+1)[:len(spokes)+1]
	rest := e.rest // the weight from each spoke on
	rest[len(spokes)] = 0
	for i, s := range slices.Backward(spokes) {
		rest[i] = rest[i+1] + s.weight
	}
	e.steps, e.degree[v] = append(e.steps, step{v, uint32(len(spokes)), rest[0]}), -1
	for i, s := range spokes {
		e.to, e.shares = append(e.to, s.far), append(e.shares, s.weight/rest[0])
		heavier := spokes[i+1:]
		if len(heavier) == 0 {
			e.cut(s.half, s.far)
			e.queue.Push(e.degree[s.far], s.far)
			break
		}
		point := e.rng.Float64() * rest[i+1]
		chosen := sort.Search(len(heavier)-1, func(k int) bool { return rest[i+k+2] <= point })
		e.wires[s.half/2].weight = s.weight * (rest[i+1] / rest[0])
		e.attach(s.half, heavier[chosen].far)
	}
}

package sample

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/cut"
)

// Descent finds the classes, from the sparsest level down to level 0.
type Descent struct {
	Sets    *graph.UnionFind // the classes of the last level that was entered
	Classes Classes
	Kept    []graph.Edge // each joins two classes of the level above its own

	k    int
	keys []uint64
	open []graph.Edge // the kept edges that still join two sets
}

// NewDescent starts with each of the vertices that have the given keys alone.
func NewDescent(keys []uint64, k int) *Descent {
	return &Descent{Sets: graph.NewUnionFind(len(keys)), k: k, keys: keys}
}

// Admit takes distinct edges of the next level. It needs all that join two sets.
func (d *Descent) Admit(edges []graph.Edge) {
	for _, e := range edges {
		if !d.inside(e) {
			d.Kept, d.open = append(d.Kept, e), append(d.open, e)
		}
	}
}

func (d *Descent) inside(e graph.Edge) bool { return d.Sets.Find(e.U) == d.Sets.Find(e.V) }

// Enter joins sets that the admitted edges show to be k-connected at a level, and
// records them as its classes. Few edges are left between them: about k to a class.
func (d *Descent) Enter(ctx context.Context, level int) error {
	if level == 0 {
		return nil
	}
	// On a lattice a round may join only a few sets, and it is safe to stop early.
	const patience = 3
	d.open = slices.DeleteFunc(d.open, d.inside)
	for slow := 0; slow < patience && len(d.open) > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		before := len(d.open)
		if !d.contract(ctx, math.Ldexp(1, level)) {
			break
		}
		if d.open = slices.DeleteFunc(d.open, d.inside); len(d.open) > before-before/16 {
			slow++
		}
	}
	if d.Sets.Sets() < d.Sets.Len() {
		if d.Classes == nil {
			d.Classes = make(Classes, level)
		}
		d.Classes[level-1] = d.labels()
	}
	return ctx.Err()
}

func (d *Descent) labels() []uint32 {
	labels := slices.Repeat([]uint32{graph.None}, d.Sets.Len())
	for v := range uint32(len(labels)) {
		root := d.Sets.Find(v)
		labels[root] = min(labels[root], v)
		labels[v] = labels[root]
	}
	return labels
}

// contract makes one round of joins, with each edge weighing at least unit.
func (d *Descent) contract(ctx context.Context, unit float64) bool {
	need := unit * float64(d.k)
	roots := d.heavyRoots(unit, need)
	if len(roots) < 2 {
		return false
	}
	number := slices.Repeat([]uint32{graph.None}, d.Sets.Len())
	for i, root := range roots {
		number[root] = uint32(i)
	}
	between := make([]graph.Edge, 0, len(d.open))
	for _, e := range d.open {
		if u, v := number[d.Sets.Find(e.U)], number[d.Sets.Find(e.V)]; u != graph.None && v != graph.None {
			between = append(between, graph.Edge{U: u, V: v, Weight: max(e.Weight/unit, 1)})
		}
	}
	before := d.Sets.Sets()
	a := graph.NewAdjacency(len(roots), graph.Listed(between), graph.Total)
	cut.WellConnected(&graph.Pace{Ctx: ctx}, a, a.Len(), float64(d.k), func(u, v uint32) {
		d.Sets.Union(roots[u], roots[v])
	})
	return d.Sets.Sets() < before
}

// heavyRoots lists the sets whose edges weigh at least need. Their order comes from
// their members' keys, so that the classes do not depend on the order of the stream.
func (d *Descent) heavyRoots(unit, need float64) (roots []uint32) {
	degrees := make([]float64, d.Sets.Len())
	for _, e := range d.open {
		degrees[d.Sets.Find(e.U)] += max(e.Weight, unit)
		degrees[d.Sets.Find(e.V)] += max(e.Weight, unit)
	}
	for v, degree := range degrees {
		if degree >= need {
			roots = append(roots, uint32(v))
		}
	}
	if len(roots) > 1 {
		least := slices.Clone(d.keys)
		for v, key := range d.keys {
			root := d.Sets.Find(uint32(v))
			least[root] = min(least[root], key)
		}
		slices.SortFunc(roots, func(a, b uint32) int { return cmp.Compare(least[a], least[b]) })
	}
	return roots
}

package sketch

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// recovery is what a decode got out of the sketch.
type recovery struct {
	// forests are edge-disjoint, and on nodes. An edge went to the first in which it closed no cycle.
	forests []*graph.UnionFind
	edges   []graph.Pair         // of all the forests
	owed    map[graph.Pair]int64 // the negative counts that were met
	// unsure has a vertex of each component of the last forest that may have edges
	// to others. If it is empty, the forests are certified to be maximal.
	unsure []uint32
}

// knownEdge is an edge whose count is known, and which tables may still hold.
type knownEdge struct {
	u, v  uint32
	count int32
}

// decoder grows k forests at once, by Kruskal's algorithm with the sparsest level first.
// At each level it sums the tables of each component of the last forest, which
// cancels the edges inside it, and peels the edges that leave it.
type decoder struct {
	*incidence
	recovery
	k     int
	last  *graph.UnionFind
	known [cell.Levels][]knownEdge
	// The sums of all components cancel, so one of them need not be formed: the anchor's.
	anchor uint32
	folded []uint32 // the nodes that have tables, deepest first
	peeler
}

// decode recovers k forests. If ordered, they are the greedy forests for an order
// that the seed gives the edges, and so depend only on the graph. Otherwise k must be
// 1, and the listed edges go first, which often leaves the tables little to do.
func (s *incidence) decode(ctx context.Context, k int, ordered bool) (*recovery, error) {
	s.settle(ordered || s.mayCancel)
	d := &decoder{incidence: s, k: k, last: graph.NewUnionFind(s.nodes())}
	d.forests, d.edges = []*graph.UnionFind{d.last}, make([]graph.Pair, 0, s.nodes())
	if k > 1 {
		d.last = graph.NewUnionFind(s.nodes())
		d.forests = append(d.forests, d.last)
	}
	first := d.sweepUnordered
	if ordered {
		first = d.sweepOrdered
	}
	open, err := first(ctx)
	// A level whose sums all peeled to zero has no more to give, as components only merge.
	for before := -1; err == nil && len(open) > 0 && len(d.edges) > before; {
		before, d.unsure = len(d.edges), nil
		open, err = d.sweep(ctx, open, false)
	}
	if err != nil {
		return nil, err
	}
	result := d.recovery
	return &result, nil
}

// sparsestFirst lists the levels, in the order in which they are swept.
func sparsestFirst() []int {
	levels := make([]int, cell.Levels)
	for i := range levels {
		levels[i] = cell.Levels - 1 - i
	}
	return levels
}

func (d *decoder) sweepUnordered(ctx context.Context) (open []int, err error) {
	if err := d.joinLists(ctx); err != nil {
		return nil, err
	}
	return d.sweep(ctx, sparsestFirst(), false)
}

// sweepOrdered reads the lists twice. The sparse levels make one large component, and
// then few edges of the dense levels have to be held. The anchor may change between
// the two, since the first reading finds no edge within a component to leave out.
func (d *decoder) sweepOrdered(ctx context.Context) (open []int, err error) {
	levels, sparse := sparsestFirst(), max(1, cell.Levels-d.scanLists())
	for _, band := range [2][]int{levels[:sparse], levels[sparse:]} {
		if len(band) == 0 {
			break
		}
		if err := d.noteLists(ctx, band[len(band)-1], band[0]); err != nil {
			return nil, err
		}
		stuck, err := d.sweep(ctx, band, true)
		if err != nil {
			return nil, err
		}
		open = append(open, stuck...)
	}
	return open, nil
}

// sweep peels each level and joins what it finds, along with the listed edges if they
// are still to be joined. It returns the levels that did not peel to zero.
func (d *decoder) sweep(ctx context.Context, levels []int, withListed bool) (stuck []int, err error) {
	for _, level := range levels {
		joined := len(d.known[level])
		if withListed {
			joined = 0
		}
		clean, err := d.peel(ctx, level)
		if err != nil {
			return nil, err
		}
		if d.joinInOrder(d.known[level][joined:]); clean {
			d.known[level] = nil
		} else {
			stuck = append(stuck, level)
		}
	}
	return stuck, nil
}

func (d *decoder) note(level int, u, v uint32, count int64) {
	if edges := d.known[level]; len(edges) == cap(edges) {
		d.known[level] = slices.Grow(edges, len(edges)+1) // append would grow by a quarter, and leave more garbage
	}
	d.known[level] = append(d.known[level], knownEdge{u, v, int32(count)})
	if count < 0 {
		d.owe(u, v, count)
	}
}

func (r *recovery) owe(u, v uint32, count int64) {
	if r.owed == nil {
		r.owed = map[graph.Pair]int64{}
	}
	r.owed[graph.PairOf(u, v)] = count
}

// joinInOrder offers the forests those of the edges that are present, in the order of their hashes.
func (d *decoder) joinInOrder(edges []knownEdge) {
	type ranked struct {
		rank uint64
		pair graph.Pair
	}
	var useful []ranked
	for _, e := range edges {
		if e.count > 0 && d.last.Find(e.u) != d.last.Find(e.v) {
			code := cell.Encode(d.key(e.u), d.key(e.v))
			useful = append(useful, ranked{uint64(code.Fingerprint)<<32 | uint64(code.Place), graph.PairOf(e.u, e.v)})
		}
	}
	slices.SortFunc(useful, func(a, b ranked) int {
		if a.rank == b.rank {
			return cmp.Compare(a.pair, b.pair)
		}
		return cmp.Compare(a.rank, b.rank)
	})
	for _, e := range useful {
		d.join(e.pair)
	}
}

// join adds an edge to the first forest that can take it. Each forest's components
// lie within those of the one before. Forests are made as they are needed, so the
// last is empty until there are k.
func (d *decoder) join(pair graph.Pair) {
	u, v := pair.Ends()
	first := sort.Search(len(d.forests), func(i int) bool { return d.forests[i].Find(u) != d.forests[i].Find(v) })
	if first == len(d.forests) {
		return
	}
	d.forests[first].Union(u, v)
	d.edges = append(d.edges, pair)
	if first == len(d.forests)-1 && len(d.forests) < d.k {
		d.last = graph.NewUnionFind(d.nodes())
		d.forests = append(d.forests, d.last)
	}
}

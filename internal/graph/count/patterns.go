package count

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
)

// wide is a sum of 128 bits.
type wide struct{ high, low uint64 }

func (w *wide) addProduct(a, b int) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	var carry uint64
	w.low, carry = bits.Add64(w.low, low, 0)
	w.high += high + carry
}

func (w wide) big() *big.Int {
	n := new(big.Int).SetUint64(w.high)
	return n.Lsh(n, 64).Add(n, new(big.Int).SetUint64(w.low))
}

// The patterns, in the order that Patterns returns them.
const (
	Wedge = iota
	Triangle
	Path4
	Star4
	Cycle4
	Paw
	Diamond
	Clique4
	PatternCount
)

// overcount is how many times a census adds each subgraph.
var overcount = [PatternCount]int64{Wedge: 2, Triangle: 3, Path4: 1, Star4: 3, Cycle4: 1, Paw: 2, Diamond: 2, Clique4: 1}

// within[p][q] is the number of copies of p in the denser pattern q. The census takes a
// triangle for three paths that end where they began.
var within = [PatternCount][PatternCount]int64{
	Wedge:   {Triangle: 3},
	Path4:   {Triangle: 3, Cycle4: 4, Paw: 2, Diamond: 6, Clique4: 12},
	Star4:   {Paw: 1, Diamond: 2, Clique4: 4},
	Cycle4:  {Diamond: 1, Clique4: 3},
	Paw:     {Diamond: 4, Clique4: 12},
	Diamond: {Clique4: 6},
}

// Patterns counts the connected induced subgraphs on three and four vertices: wedge,
// triangle, path, star, cycle, paw, diamond and clique. A count beyond int64 is an error.
//
// Degrees, the triangles on each edge and common neighbours give all but the cliques
// in O(m^1.5) time, as in Pinar, Seshadhri and Vishal's ESCAPE. Cliques are counted 64
// at a time, in a bit matrix of each vertex's list.
func (r *Ranked) Patterns(ctx context.Context, threads int) (counts [PatternCount]int64, err error) {
	n := len(r.rank)
	whole := graph.NewAdjacency(n, r.edges, graph.Unweighted)
	parts := make([]census, max(threads, 1))
	err = r.eachVertex(ctx, threads, func(worker int) func(uint32) {
		c := &parts[worker]
		*c = census{ranked: r, whole: whole, marked: make([]uint8, n), tally: make([]uint32, n)}
		return func(u uint32) {
			c.countAround(u)
			c.countCliques(u)
		}
	})
	if err != nil {
		return counts, err
	}
	for _, p := range []int{Triangle, Wedge, Clique4, Diamond, Paw, Cycle4, Star4, Path4} {
		count := new(big.Int)
		for i := range parts {
			count.Add(count, parts[i].sums[p].big())
		}
		count.Div(count, big.NewInt(overcount[p]))
		for q, copies := range within[p] {
			count.Sub(count, new(big.Int).Mul(big.NewInt(copies), big.NewInt(counts[q])))
		}
		if !count.IsInt64() {
			return counts, problem.New("a pattern occurs %v times, which is more than a 64-bit count can hold", count)
		}
		counts[p] = count.Int64()
	}
	return counts, nil
}

// edges is the stream of the edges, between new numbers.
func (r *Ranked) edges(yield func([]graph.Edge) bool) {
	var block []graph.Edge
	for u := range uint32(len(r.rank)) {
		block = block[:0]
		for _, v := range r.row(u) {
			block = append(block, graph.Edge{U: u, V: v, Weight: 1})
		}
		if !yield(block) {
			return
		}
	}
}

// census is one worker's count of subgraphs, induced or not.
type census struct {
	sums    [PatternCount]wide
	ranked  *Ranked
	whole   *graph.Adjacency
	marked  []uint8
	tally   []uint32 // zero between uses
	touched []uint32
	matrix  []uint64
}

// countAround counts the stars at u, and what lies on the edges and cycles of which u
// has the smallest number, and so the greatest degree.
func (c *census) countAround(u uint32) {
	row := c.whole.Neighbours(u)
	d := len(row)
	if d == 0 {
		return
	}
	c.sums[Wedge].addProduct(d, d-1)
	c.sums[Star4].addProduct(d*(d-1)/2, max(d-2, 0))
	setAll(c.marked, row, 1)
	for _, v := range row[len(c.ranked.row(u)):] {
		far := c.whole.Neighbours(v)
		c.sums[Path4].addProduct(d-1, len(far)-1)
		if shared := int(countMarked(c.marked, far)); shared > 0 {
			c.sums[Triangle].addProduct(shared, 1)
			c.sums[Paw].addProduct(shared, d+len(far)-4)
			c.sums[Diamond].addProduct(shared, shared-1)
		}
		self, _ := slices.BinarySearch(far, u)
		cycles := 0
		for _, w := range far[self+1:] {
			if c.tally[w] == 0 {
				c.touched = append(c.touched, w)
			}
			cycles += int(c.tally[w])
			c.tally[w]++
		}
		c.sums[Cycle4].addProduct(cycles, 1)
	}
	setAll(c.marked, row, 0)
	setAll(c.tally, c.touched, 0)
	c.touched = c.touched[:0]
}

// countCliques counts the triangles among the vertices that u lists.
func (c *census) countCliques(u uint32) {
	above := func(v uint32) []uint32 { return c.whole.Neighbours(v)[:len(c.ranked.row(v))] }
	row := above(u)
	words := (len(row) + 63) / 64
	c.matrix = append(c.matrix[:0], make([]uint64, len(row)*words)...)
	for i, v := range row {
		mine, cliques := c.matrix[i*words:(i+1)*words], 0
		for _, w := range above(v) {
			if c.tally[w] == 0 {
				continue
			}
			// The lists are in order, so mine already has every bit that w's row can have.
			j := int(c.tally[w] - 1)
			mine[j/64] |= 1 << (j % 64)
			cliques += int(countCommon(c.matrix[j*words:][:j/64+1], mine))
		}
		c.sums[Clique4].addProduct(cliques, 1)
		c.tally[v] = uint32(i + 1)
	}
	setAll(c.tally, row, 0)
}

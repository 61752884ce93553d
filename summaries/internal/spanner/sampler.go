package spanner

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/cell"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

const (
	samplerSalt = 0x6c3073616d706c65
	// spareCells may always be used, so that a small input needs one pass for a pick.
	spareCells = 1 << 19
	maxTries   = 16 // samplers for one need in one pass
	maxRetries = 12
	censusRows = 4
)

// sampler picks edges from an input with deletions. It holds linear sketches whose size
// follows the number of needs, however many edges come and go.
//
// Each need gets l0 samplers: rows of cells, where cell i takes an edge with probability
// 2^-(i+1). A row fails if no cell is left with just one edge. That shows, as the
// cells are then not all zero, and the need gets fresh samplers in a further pass.
type sampler struct {
	in      *input
	keys    []uint64 // of each vertex, and then of each as a group
	index   *cell.Index
	degrees []int64 // counting copies
	spare   int
	salt    uint64
}

// need is one that is still to be met.
type need struct {
	vertex, group uint32
	levels        int // of each of its samplers
	first         int // where they start among the cells
}

func newSampler(in *input, keys []uint64, degrees []int64) *sampler {
	keys = slices.Concat(keys, keys)
	for v, key := range keys[:in.vertices] {
		keys[in.vertices+v] = names.Mix(key ^ samplerSalt)
	}
	return &sampler{in: in, keys: keys, index: cell.NewIndex(keys), degrees: degrees, spare: min(spareCells, 32*in.updates), salt: samplerSalt}
}

// needing returns a need that at most so many copies of edges can meet.
func needing(vertex, group uint32, copies int64) need {
	if copies == 1 {
		return need{vertex: vertex, group: group, levels: 1}
	}
	return need{vertex: vertex, group: group, levels: bits.Len64(uint64(copies)) + 1}
}

// pickOne is a [picker].
func (s *sampler) pickOne(needs needOf, keep func(vertex, neighbour uint32)) error {
	var open []need
	for v, degree := range s.degrees {
		if degree > 0 {
			open = append(open, needing(uint32(v), uint32(v), degree))
		}
	}
	return s.meet(open, needs, keep)
}

// pickEach is for needs whose group is any vertex. guess is about their number.
func (s *sampler) pickEach(needs needOf, guess int, keep func(vertex, neighbour uint32)) error {
	for guess = max(guess, s.spare/8, 2); ; guess *= 2 {
		open, complete, err := s.census(needs, guess)
		if err != nil {
			return err
		}
		if complete {
			return s.meet(open, needs, keep)
		}
		// There are no more needs than updates, so size is not the trouble.
		if guess > 4*s.in.updates+spareCells {
			return unmatched(someEdge)
		}
	}
}

// signed returns the cell of one update of the edge from near to far.
func (s *sampler) signed(near, far uint32, change int64) cell.Cell {
	if change < 0 {
		near, far = far, near
	}
	return cell.Encode(s.keys[near], s.keys[far]).Cell
}

// pure undoes signed for a cell that holds one edge, but gives the smaller end first.
func (s *sampler) pure(c cell.Cell) (low, high uint32, copies int64, ok bool) {
	u, v, count, ok := s.index.Pure(c)
	copies = cell.Signed(count)
	return min(u, v), max(u, v), max(copies, -copies), ok
}

// census lists the needs that present edges could meet, from an invertible Bloom table
// with room for about guess of them. It is not complete if there were too many.
func (s *sampler) census(needs needOf, guess int) (open []need, complete bool, err error) {
	width := guess / 2
	cells, groups := make([]cell.Cell, censusRows*width), uint32(s.in.vertices)
	s.salt = names.Mix(s.salt)
	slots := func(vertex, group uint32) (slots [censusRows]int) {
		hash := names.EdgeHash(s.keys[vertex], s.keys[group], s.salt)
		for row := range slots {
			column, _ := bits.Mul64(names.Mix(hash+uint64(row)), uint64(width))
			slots[row] = row*width + int(column)
		}
		return slots
	}
	err = s.in.each(func(u, v uint32, change int64) {
		if vertex, group, _, ok := needs(u, v); ok {
			c := s.signed(vertex, groups+group, change)
			for _, slot := range slots(vertex, groups+group) {
				cells[slot] = cells[slot].Plus(c)
			}
		}
	})
	var peeler cell.Peeler
	err = cmp.Or(err, peeler.Peel(s.in.ctx, len(cells), func(at int) bool {
		vertex, group, copies, ok := s.pure(cells[at])
		if ok {
			open = append(open, needing(vertex, group-groups, copies))
			negated := cells[at].Times(cell.Residue(-1))
			for _, slot := range slots(vertex, group) {
				cells[slot] = cells[slot].Plus(negated)
				peeler.Changed(slot)
			}
		}
		return ok
	}))
	return open, isZero(cells), err
}

func isZero(cells []cell.Cell) bool {
	return !slices.ContainsFunc(cells, func(c cell.Cell) bool { return c != cell.Cell{} })
}

// meet samples until each need is met or is seen to have no edge. The needs that are
// left over share the memory of the first pass, so each pass fails far more rarely.
func (s *sampler) meet(open []need, needs needOf, keep func(vertex, neighbour uint32)) error {
	budget := s.spare
	for retry := 0; len(open) > 0; retry++ {
		if retry == maxRetries {
			return unmatched(someEdge)
		}
		levels := 0
		for _, n := range open {
			levels += n.levels
		}
		budget = max(budget, levels)
		tries := min(max(budget/levels, 1+retry), maxTries)
		cells, err := s.sample(open, tries, needs)
		if err != nil {
			return err
		}
		open = slices.DeleteFunc(open, func(n need) bool {
			own := cells[n.first:][:tries*n.levels]
			for _, c := range own {
				if u, v, _, ok := s.pure(c); ok {
					keep(n.vertex, u^v^n.vertex)
					return true
				}
			}
			return isZero(own)
		})
	}
	return nil
}

// sample makes one pass, with tries samplers for each need.
func (s *sampler) sample(open []need, tries int, needs needOf) ([]cell.Cell, error) {
	var places edgemap.Table[uint32]
	size := 0
	for i := range open {
		open[i].first = size
		size += tries * open[i].levels
		places.Add(needKey(open[i].vertex, open[i].group), uint32(i))
	}
	cells := make([]cell.Cell, size)
	s.salt = names.Mix(s.salt)
	return cells, s.in.each(func(u, v uint32, change int64) {
		vertex, group, neighbour, ok := needs(u, v)
		if !ok {
			return
		}
		if place := places.Find(needKey(vertex, group)); place != nil {
			n, c, hash := open[*place], s.signed(vertex, neighbour, change), s.keys[neighbour]^s.salt
			for try := range tries {
				hash = names.Mix(hash + s.keys[vertex])
				to := &cells[n.first+try*n.levels+min(bits.TrailingZeros64(hash), n.levels-1)]
				*to = to.Plus(c)
			}
		}
	})
}

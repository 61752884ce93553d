// Package linear is the linear sketch from which a sample of every cut can be drawn.
package linear

import (
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	// MaxWeight leaves room in a cell's 31 bits to tell a sum of copies from a weight.
	MaxWeight = 100_000_000

	// absurdBytes is the most that one edge may be made to cost, by opening a table.
	absurdBytes = 256 << 10
	// parallelBatch is the least batch that is worth sharing among threads.
	parallelBatch = 4096
	// A stripe of vertices belongs to one thread at a time.
	stripe = 64
)

// Sketch holds the signed incidence vectors of Ahn, Guha and McGregor (2012), split by the
// levels of package sample. A vertex lists its neighbours, and when they pass keep, it folds
// its fullest level into a table of 2.5k cells: O(log(degree)/ε²) cells to a vertex.
//
// Summed over a class, the tables of a level hold just the edges that leave the class. The
// sparser levels leave about k of those, so one table does the work of k forests' sketches.
// An update costs O(1). Cuts below k are exact, and any other within 1±ε with high probability.
type Sketch struct {
	shape
	env      summary.Env
	k        int
	listings []listing
	stripes  []*[stripe]progress
	workers  []worker

	unusable int64 // live copies whose weight is negative or otherwise refused
	guessed  bool  // some deletion named no weight
	nonUnit  bool  // some insertion had a weight other than 1

	decoded *decoding
}

// shape is what the parameters decide.
type shape struct {
	weighted bool // an edge adds its weight, which also raises its level; else it adds 1
	width    int  // of each of a table's groups
	keep     int
}

// Weighted is a [Sketch] of whole-number weights.
type Weighted struct{ *Sketch }

// New returns an empty sketch whose classes are k-connected. It reads keep from spec.
func New(spec summary.Spec, env summary.Env, k int, weighted bool) (summary.Summary, error) {
	s := &Sketch{env: env, k: k, shape: shape{weighted: weighted, width: max((k+1)/2, leastWidth)}}
	if s.keep = spec.Int("keep"); !spec.Has("keep") {
		s.keep = 2 * s.cells() // a level is folded once its list is about the size of a table
	}
	if table := cellBytes * s.cells(); table/(s.keep+1) > absurdBytes {
		return nil, problem.Try(
			problem.New("%s would need about %s for each vertex of degree 100", spec, value.Size(7*float64(table))),
			"raise epsilon, or leave keep out")
	}
	if weighted {
		return Weighted{s}, nil
	}
	return s, nil
}

func usable(weight float64) bool {
	return weight >= 0 && weight <= MaxWeight && weight == math.Trunc(weight)
}

// Check implements [summary.Checker]. Negative weights pass, and fail the questions instead.
func (s Weighted) Check(b *update.Batch, lookup bool) error {
	if b.Weights == nil && (lookup || !s.nonUnit) {
		return nil
	}
	nonUnit := s.nonUnit
	for i, u := range b.Src {
		var err *problem.Error
		switch weight, insert := b.Weight(i), b.Op(i) == update.Insert; {
		case u == b.Dst[i]:
		case math.IsNaN(weight):
			if nonUnit && !lookup {
				err = problem.Try(problem.New("SKETCH SPARSIFIER cannot look up the weight of a deleted edge"),
					"name it, as in DELETE EDGE (u, v, weight)")
			}
		case !usable(math.Abs(weight)) && (insert || !lookup):
			err = problem.Try(
				problem.New("SKETCH SPARSIFIER takes whole weights up to %s, not %s", value.Count(MaxWeight), value.Text(weight)),
				"scale and round the weights, or declare SPARSIFIER")
		case insert && weight != 1:
			nonUnit = true
		}
		if err != nil {
			return &update.Rejected{Index: i, Err: err}
		}
	}
	return nil
}

// Misled implements [summary.Guesser].
func (s Weighted) Misled() bool { return s.guessed && s.nonUnit }

// Apply implements [summary.Summary].
func (s *Sketch) Apply(b *update.Batch) {
	s.prepare()
	if s.weighted && b.Weights != nil {
		s.noteWeights(b)
	} else if s.weighted {
		s.guessed = s.guessed || b.Deletions() > 0
	}
	shares := 1
	if b.Len() >= parallelBatch {
		shares = len(s.workers)
	}
	keys, mask := s.env.Names.Keys(), uint32(shares-1)
	parallel.For(shares, shares, func(_, share int) {
		w := &s.workers[share]
		for i, u := range b.Src {
			v, amount := b.Dst[i], s.amount(b, i)
			if amount != 0 && u/stripe&mask == uint32(share) {
				w.add(keys, u, entryOf(v, amount))
			}
			if amount != 0 && v/stripe&mask == uint32(share) {
				w.add(keys, v, entryOf(u, amount))
			}
		}
	})
}

// prepare comes before any change.
func (s *Sketch) prepare() {
	s.decoded = nil
	s.listings = memory.Grown(s.listings, s.env.Names.Len())
	s.stripes = memory.Grown(s.stripes, len(s.listings)/stripe+1)
	if s.workers == nil {
		s.workers = make([]worker, 1<<(bits.Len(uint(max(s.env.Threads, 1)))-1))
		for i := range s.workers {
			s.workers[i].Sketch = s
		}
	}
}

func (s *Sketch) noteWeights(b *update.Batch) {
	for i, weight := range b.Weights {
		insert := b.Op(i) == update.Insert
		s.nonUnit, s.guessed = s.nonUnit || insert && weight != 1, s.guessed || math.IsNaN(weight)
		switch {
		case usable(weight) || math.IsNaN(weight):
		case insert:
			s.unusable++
		default:
			s.unusable--
		}
	}
}

// amount is what update i adds to its edge.
func (s *Sketch) amount(b *update.Batch, i int) int32 {
	amount := int32(1)
	if s.weighted && b.Weights != nil && !math.IsNaN(b.Weights[i]) {
		if !usable(b.Weights[i]) {
			return 0
		}
		amount = int32(b.Weights[i])
	}
	if b.Op(i) != update.Insert {
		return -amount
	}
	return amount
}

// Bytes implements [summary.Summary].
func (s *Sketch) Bytes() int64 {
	total := int64(24*cap(s.listings)+8*cap(s.stripes)) + s.decoded.bytes()
	for i := range s.workers {
		total += s.workers[i].bytes + 8*int64(cap(s.workers[i].scratch))
	}
	return total
}

// State implements [summary.Describer].
func (s *Sketch) State() string {
	folded := 0
	for id := range uint32(len(s.listings)) {
		if s.vertex(id).folds != nil {
			folded++
		}
	}
	if folded == 0 {
		return "lists every edge"
	}
	return value.Counted(folded, "vertex") + " sketched"
}

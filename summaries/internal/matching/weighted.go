package matching

import (
	"cmp"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// minTrim is the least number of edges at which the stack is trimmed.
const minTrim = 64

// weighted gives each vertex a potential, and keeps an edge only if it weighs more than
// margin times what its ends hold. The potentials times margin then cover every edge,
// so their sum bounds every matching.
//
// The method 'stack' is that of Paz and Schwartzman (2017). An edge raises both potentials
// by its excess and goes on a stack, and matching greedily from the top gives 1/(2+ε) of
// the best. As in Ghaffari and Wajc (2019), a vertex needs only its newest
// O(log(1/ε)/ε) edges.
//
// The method 'replace' is that of Feigenbaum, Kannan, McGregor, Suri and Zhang (2005). It
// holds one matching, in which an edge evicts those that it meets if it weighs more
// than twice their sum, and gives 1/6 of the best.
type weighted struct {
	names   *names.Dict
	replace bool
	ratio   float64 // what is promised
	margin  float64
	depth   int // how many edges of the stack a vertex needs

	vertices []load
	edges    edgemap.Table[entry]
	pushes   uint64
	trimAt   int

	dropped    bool // an edge of positive weight is not kept
	damaged    bool
	fractional bool // some positive weight was not a whole number
	result     *result
}

// load is what a vertex holds. Besides the potentials, both the shares and half the
// heaviest weights cover every edge, and often sum to less.
type load struct {
	potential, share, heaviest float64
	floor                      float64 // what it covers for edges that its potential does not, after a deletion or merge
	mate                       uint32  // plus one, or zero; only for 'replace'
}

type entry struct {
	copies edgemap.Lightest // of the negated weights
	place  uint64           // on the stack, or in the order of matching; zero if it is only a rival
	rival  bool             // it is in the best matching from before a merge
}

func (e entry) weight() float64 { return -e.copies.Weight }

func newWeighted(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	s := &weighted{names: env.Names, replace: spec.Text("method") == "replace", ratio: ratioOf(spec), margin: 2, trimAt: minTrim}
	if s.replace && spec.Has("epsilon") {
		return nil, problem.Try(problem.New("%s: method='replace' takes no epsilon", spec.Kind.Name), "leave one of them out")
	}
	if !s.replace {
		// Each push multiplies a potential by more than margin, so the edges below depth
		// hold at most a part loss of it. That makes the ratio 2*margin/(1-2*loss).
		epsilon := spec.Float("epsilon")
		loss := 0.1 * epsilon / (2 + epsilon)
		s.margin = 1 + 0.4*epsilon
		for left := 1.0; left > loss; left /= s.margin {
			s.depth++
		}
	}
	return s, nil
}

func (s *weighted) grow() { s.vertices = memory.Grown(s.vertices, s.names.Len()) }

func (s *weighted) Apply(b *update.Batch) {
	s.grow()
	s.result = nil
	for i, u := range b.Src {
		v, weight := b.Dst[i], b.Weight(i)
		if b.Op(i) != update.Insert {
			s.delete(u, v, weight)
			continue
		}
		if weight > 0 {
			s.fractional = s.fractional || weight != math.Trunc(weight)
			x, y := &s.vertices[u], &s.vertices[v]
			x.heaviest, y.heaviest = max(x.heaviest, weight), max(y.heaviest, weight)
			if deficit := weight - x.share - y.share; deficit > 0 {
				x.share, y.share = x.share+deficit/2, y.share+deficit/2
			}
		}
		s.insert(u, v, edgemap.One(-weight))
	}
}

func (s *weighted) insert(u, v uint32, copies edgemap.Lightest) {
	pair, weight := graph.PairOf(u, v), -copies.Weight
	held := s.edges.Find(pair)
	if held != nil {
		held.copies.Merge(copies)
		copies, weight = held.copies, held.weight()
	}
	if weight <= 0 {
		return
	}
	if admitted := s.replace && s.evict(u, v, weight) || !s.replace && s.push(u, v, weight); !admitted {
		s.dropped = s.dropped || held == nil
		return
	}
	s.pushes++
	s.entryOf(pair, copies).place = s.pushes
	if !s.replace && s.edges.Len() >= s.trimAt {
		s.trim()
	}
}

// entryOf returns the entry of an edge, which gets the given copies if it is new.
func (s *weighted) entryOf(pair graph.Pair, copies edgemap.Lightest) *entry {
	if s.edges.Find(pair) == nil {
		s.edges.Add(pair, entry{copies: copies})
	}
	return s.edges.Find(pair)
}

// covered returns the part of each edge's weight that a vertex answers for.
func (s *weighted) covered(at load) float64 { return max(s.margin*at.potential, at.floor) }

// push raises the potentials for an edge, if it is heavy enough for the stack.
func (s *weighted) push(u, v uint32, weight float64) bool {
	x, y := &s.vertices[u], &s.vertices[v]
	held := x.potential + y.potential
	if weight <= s.margin*held {
		return false
	}
	x.potential, y.potential = x.potential+(weight-held), y.potential+(weight-held)
	return true
}

// evict matches an edge in place of those that it meets, if it is heavy enough.
func (s *weighted) evict(u, v uint32, weight float64) bool {
	if s.vertices[u].mate != v+1 {
		if weight <= s.margin*(s.matchedWeight(u)+s.matchedWeight(v)) {
			return false
		}
		for _, end := range [2]uint32{u, v} {
			if mate := s.vertices[end].mate; mate != 0 {
				s.vertices[mate-1].mate = 0
				s.demote(graph.PairOf(end, mate-1))
			}
		}
	}
	x, y := &s.vertices[u], &s.vertices[v]
	x.mate, y.mate = v+1, u+1
	x.potential, y.potential = max(x.potential, weight), max(y.potential, weight)
	return true
}

func (s *weighted) matchedWeight(v uint32) float64 {
	if mate := s.vertices[v].mate; mate != 0 {
		return s.edges.Find(graph.PairOf(v, mate-1)).weight()
	}
	return 0
}

// demote takes an edge off the stack or out of the matching, and forgets it unless it is a rival.
func (s *weighted) demote(pair graph.Pair) {
	if held := s.edges.Find(pair); held.rival {
		held.place = 0
	} else {
		s.edges.Remove(pair)
		s.dropped = true
	}
}

// placed is a kept edge with its entry.
type placed struct {
	pair graph.Pair
	entry
}

// newestFirst lists the kept edges from the top of the stack down, and then the mere rivals.
func (s *weighted) newestFirst() []placed {
	list := make([]placed, 0, s.edges.Len())
	for pair, e := range s.edges.All() {
		list = append(list, placed{pair, e})
	}
	slices.SortFunc(list, func(a, b placed) int { return cmp.Or(cmp.Compare(b.place, a.place), cmp.Compare(a.pair, b.pair)) })
	return list
}

// trim drops the edges that have depth newer ones at an end. It waits for the stack to double.
func (s *weighted) trim() {
	newer := make([]int32, len(s.vertices))
	for _, e := range s.newestFirst() {
		u, v := e.pair.Ends()
		if int(max(newer[u], newer[v])) >= s.depth {
			s.demote(e.pair)
		}
		newer[u]++
		newer[v]++
	}
	s.trimAt = max(minTrim, 2*s.edges.Len())
}

// delete starts the ends of a lost edge afresh, so that their potentials keep no later edge out.
func (s *weighted) delete(u, v uint32, weight float64) {
	pair := graph.PairOf(u, v)
	held := s.edges.Find(pair)
	if held == nil || held.copies.Delete(-weight) {
		return
	}
	s.damaged, s.dropped = true, s.dropped || held.copies.Mixed
	s.edges.Remove(pair)
	x, y := &s.vertices[u], &s.vertices[v]
	if s.replace && x.mate != v+1 {
		return
	}
	x.floor, y.floor = s.covered(*x), s.covered(*y)
	x.potential, y.potential, x.mate, y.mate = 0, 0, 0, 0
}

// Damaged reports whether a kept edge was deleted.
func (s *weighted) Damaged() bool { return s.damaged }

func (s *weighted) Bytes() int64 {
	return 40*int64(cap(s.vertices)) + s.edges.Bytes() + s.result.bytes()
}

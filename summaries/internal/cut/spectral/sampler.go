package spectral

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
)

const (
	// widestWeights is the largest ratio of weights that is solved in one piece.
	widestWeights = 1e6
	// mostSplits bounds the recursion. A piece that is still too hard is kept whole.
	mostSplits = 24
	// heaviest is the most that a weight may become, so that sums of them stay finite.
	heaviest = 1e290
)

// rate is how many edges are kept for each unit of weight times resistance. It is the matrix
// Chernoff bound: one of n directions strays by epsilon with probability about e^-4.
func rate(n int, epsilon float64) float64 { return (math.Log(float64(n)) + 4) / sample.Rarity(epsilon) }

// sampler is one round of sampling by effective resistance. Resistances in a subgraph
// are at least those in the graph, so it is free to work on pieces.
type sampler struct {
	keys    []uint64
	salt    uint64
	threads int
	rate    float64

	kept    []graph.Edge
	changed bool
}

// reduce samples a piece whose vertex v is ids[v] in the stream, or v if ids is nil.
// Only its dense core is worth solving: the rest has few edges to a vertex.
func (s *sampler) reduce(a *graph.Adjacency, ids []uint32, splits int) {
	into, coreIDs := core(a, int(1.5*s.rate))
	if ids != nil {
		for i, v := range coreIDs {
			coreIDs[i] = ids[v]
		}
	}
	if len(coreIDs) < a.Len() {
		for e := range a.All() {
			if into[e.U] == graph.None || into[e.V] == graph.None {
				s.keep(e, ids)
			}
		}
		if len(coreIDs) == 0 {
			return
		}
		a = graph.Quotient(a, len(coreIDs), into)
	}
	s.reduceCore(a, coreIDs, splits)
}

func (s *sampler) keep(e graph.Edge, ids []uint32) {
	if ids != nil {
		e.U, e.V = ids[e.U], ids[e.V]
	}
	s.kept = append(s.kept, e)
}

func (s *sampler) reduceCore(a *graph.Adjacency, ids []uint32, splits int) {
	if a.Weights == nil {
		a.Weights = slices.Repeat([]float64{1}, len(a.To))
	}
	least, most := math.Inf(1), 0.0
	for _, w := range a.Weights {
		if w < least {
			least = w
		}
		if w > most {
			most = w
		}
	}
	if splits == mostSplits || most > heaviest && least > heaviest/widestWeights {
		for e := range a.All() {
			s.keep(e, ids)
		}
		return
	}
	middle := math.Sqrt(least) * math.Sqrt(min(most, heaviest))
	part := func(e graph.Edge) bool { return e.Weight > middle }
	if most/least <= widestWeights {
		c := newCircuit(a, ids, s.keys, s.salt)
		if c.solve(s.threads) {
			s.draw(c, ids)
			return
		}
		// The piece is long and thin, or its weights make it so. Its parts are less so.
		if most/least <= 16 || splits%2 == 0 {
			part = c.nearHalf()
		}
	}
	var parts [2][]graph.Edge
	for e := range a.All() {
		if part(e) {
			parts[0] = append(parts[0], e)
		} else {
			parts[1] = append(parts[1], e)
		}
	}
	for _, edges := range parts {
		s.reduce(graph.NewAdjacency(a.Len(), graph.Listed(edges), graph.Total), ids, splits+1)
	}
}

// draw keeps each edge with a chance in proportion to its weight times its resistance.
// A spanning forest always stays, so the components are certain.
func (s *sampler) draw(c *circuit, ids []uint32) {
	salt := names.Mix(s.salt)
	for e := range c.All() {
		chance := s.rate * e.Weight * c.resistance(e.U, e.V)
		if chance < 1 && c.parent[e.U] != e.V && c.parent[e.V] != e.U {
			s.changed = true
			if float64(names.EdgeHash(c.keys[e.U], c.keys[e.V], salt)>>11) >= chance*(1<<53) {
				continue
			}
			e.Weight /= chance
		}
		s.keep(e, ids)
	}
}

// core numbers the vertices of the largest subgraph in which each has more than least
// neighbours. It returns each vertex's number, or None, and the vertex of each number.
func core(a *graph.Adjacency, least int) (into, members []uint32) {
	into = make([]uint32, a.Len())
	var gone []uint32
	for v := range uint32(a.Len()) {
		if into[v] = uint32(a.Degree(v)); a.Degree(v) <= least {
			into[v], gone = graph.None, append(gone, v)
		}
	}
	for i := 0; i < len(gone) && len(gone) < a.Len(); i++ {
		for _, v := range a.Neighbours(gone[i]) {
			if into[v] == graph.None {
				continue
			}
			if into[v]--; int(into[v]) <= least {
				into[v], gone = graph.None, append(gone, v)
			}
		}
	}
	for v := range into {
		if into[v] != graph.None {
			into[v], members = uint32(len(members)), append(members, uint32(v))
		}
	}
	return into, members
}

package input

import (
	"math"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// mirror finds out whether each edge is listed in both directions, from sums
// of hashes in which the two directions have opposite signs.
type mirror struct {
	balance  int64 // over ids: cheap, and good enough for a suggestion
	ruledOut bool
	hasEdge  bool

	// With symmetric=true:
	edges, weighted uint64
	dropped         int64
}

func (m *mirror) observe(c *updates.Chunk, mayMirror bool) {
	m.ruledOut = m.ruledOut || !mayMirror || len(c.Ops) > 0 || len(c.Times) > 0
	if !m.ruledOut {
		m.balance += vector.Skew(c.Src, c.Dst)
	}
	for i := 0; i < len(c.Src) && !m.hasEdge; i++ {
		m.hasEdge = c.Src[i] != c.Dst[i]
	}
}

// keeps chooses the direction that starts at the smaller name.
func (m *mirror) keeps(b *update.Batch, i int, dict *names.Dict) bool {
	const salt = 0x6d6972726f72
	u, v := b.Src[i], b.Dst[i]
	if u == v {
		return true
	}
	keys := dict.Keys()
	edge := names.EdgeHash(keys[u], keys[v], salt+uint64(b.Op(i)))
	weighted := names.Mix(edge ^ math.Float64bits(b.Weight(i)+0)) // adding 0 turns -0 into 0
	if dict.Compare(u, v) > 0 {
		m.edges, m.weighted = m.edges-edge, m.weighted-weighted
		m.dropped++
		return false
	}
	m.edges, m.weighted = m.edges+edge, m.weighted+weighted
	return true
}

func (m *mirror) conclude(symmetric bool, r *Report) error {
	const remedy = "leave the option out"
	switch {
	case m.edges != 0:
		return problem.Try(problem.New("symmetric=true was given, but not every edge is listed in both directions"), remedy)
	case m.weighted != 0:
		return problem.Try(problem.New("symmetric=true was given, but the two directions of an edge differ in weight"), remedy)
	case m.dropped > 0:
		r.notice("", "dropped "+value.Counted(m.dropped, "row")+" as the reverse of another")
	case !symmetric && m.balance == 0 && m.hasEdge && !m.ruledOut:
		r.notice("", "each edge is listed in both directions, and so has two copies; symmetric=true counts it once")
	}
	return nil
}

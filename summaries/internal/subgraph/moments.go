package subgraph

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// mostVertices keeps the work for one edge, which is a step for each vertex, within reason.
const mostVertices = 10_000

// flaw is why the moments no longer give the triangles.
type flaw int

const (
	flawless flaw = iota
	repeated
	overdrawn
	crowded
	flawCount
)

// moments is the reduction of Bar-Yossef, Kumar and Sivakumar. Each edge adds 1 to the
// N-2 triples of vertices that contain it. If F_k is the sum of the k-th powers of the
// triples' counts, F0 - 1.5 F1 + 0.5 F2 is the number of triples that have 3. F1 is known
// and the others are sketched, so the error is a fraction of F1 and not of the answer.
//
// The formula fails if an edge has two copies, and no small sketch can be sure to
// notice that, so there is a bit for each pair of vertices. No estimate reads those bits.
type moments struct {
	names    *names.Dict
	seed     uint64
	vertices int
	codes    []uint64 // of each vertex, even those yet to come, and so by id
	present  []uint64
	edges    int64
	sketch   tripleSketch
	flaw     flaw
	culprit  graph.Pair // the edge that showed the flaw
}

func newMoments(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	n := spec.Int("vertices")
	switch {
	case spec.Has("edges"):
		return nil, problem.Try(problem.New("TRIANGLES: method='moments' has no budget of edges"), "leave out edges, or leave out method")
	case n == 0:
		return nil, problem.Try(problem.New("TRIANGLES: method='moments' must know the number of vertices"),
			"write TRIANGLES(method='moments', vertices=1000)")
	case n > mostVertices:
		return nil, problem.Try(problem.New("TRIANGLES: with %s vertices, each edge would update %s triples and add about %s to the error, and noticing repeats would take %s",
			value.Count(n), value.Count(n-2), value.Count(int(float64(n)*typicalError)), value.Size(pairsAmong(float64(n))/8)),
			"method='moments' takes up to %s vertices; TRIANGLES(edges=1000000) takes any number", value.Count(mostVertices))
	}
	return &moments{names: env.Names, seed: env.Seed, vertices: n}, nil
}

func (m *moments) Apply(b *update.Batch) {
	for i := 0; i < b.Len() && m.flaw == flawless; i++ {
		p, by := graph.PairOf(b.Src[i], b.Dst[i]), changeOf(b.Op(i))
		if m.flaw = m.mark(p, by); m.flaw != flawless {
			m.culprit, m.codes, m.present, m.sketch = p, nil, nil, tripleSketch{}
			return
		}
		for len(m.codes) < m.vertices {
			m.codes = append(m.codes, names.Mix(names.Mix(m.seed)+uint64(len(m.codes)+1)*0x9e3779b97f4a7c15))
		}
		u, v := p.Ends()
		for _, thirds := range [3][]uint64{m.codes[:u], m.codes[u+1 : v], m.codes[v+1:]} {
			m.sketch.add(m.codes[u]+m.codes[v], thirds, by)
		}
		m.edges += by
	}
}

// mark records that an edge comes or goes, if the formula can take that.
func (m *moments) mark(p graph.Pair, by int64) flaw {
	u, v := p.Ends()
	if int(v) >= m.vertices {
		return crowded
	}
	at := int(v*(v-1)/2 + u)
	m.present = memory.Grown(m.present, at/64+1)
	was := m.present[at/64]>>(at%64)&1 == 1
	m.present[at/64] ^= 1 << (at % 64)
	switch {
	case was && by > 0:
		return repeated
	case !was && by < 0:
		return overdrawn
	}
	return flawless
}

func (m *moments) Answer(_ context.Context, q summary.Question) (summary.Answer, error) {
	if m.flaw != flawless {
		a := summary.Unknown(int64(0), nil, "the moments do not give the triangles of this stream")
		a.Warnings = []string{"TRIANGLES(method='moments') cannot answer: " + m.State() + "; TRIANGLES(edges=1000000) takes any stream"}
		return a, nil
	}
	if len(q.Vertices) > 0 {
		return summary.Unknown(int64(0), nil, "the moments give only the total"), nil
	}
	if m.edges < 3 {
		return summary.Exactly(int64(0)), nil
	}
	first := float64(m.edges) * float64(m.vertices-2)
	zeroth, zerothVariance := m.sketch.distinct(first)
	second, secondVariance := m.sketch.squares()
	// While collisions in the sketches are few, they come whole rather than normally.
	const collision = 2
	count, slack := zeroth-1.5*first+0.5*second, sigmas*math.Sqrt(zerothVariance+secondVariance/4)+collision
	most := math.Pow(2*float64(m.edges), 1.5) / 6
	possible := func(x float64) int64 { return int64(min(max(math.Round(x), 0), most)) }
	a := summary.Estimated(possible(count), possible(count-slack), possible(max(count, 0)+slack))
	a.Note = "the error is additive, up to " + value.Count(int64(slack))
	return a, nil
}

func (m *moments) State() string {
	if m.flaw == flawless {
		return "sketching the triples of " + value.Count(m.vertices) + " vertices, beside their adjacency matrix"
	}
	u, v := m.culprit.Ends()
	return fmt.Sprintf("the edge (%s, %s) ", value.Quote(m.names.Name(u)), value.Quote(m.names.Name(v))) + [...]string{
		repeated:  "was repeated",
		overdrawn: "has a negative count",
		crowded:   "came after the stream passed " + value.Count(m.vertices) + " vertices",
	}[m.flaw]
}

func (m *moments) Bytes() int64 { return 8*int64(cap(m.codes)+cap(m.present)) + m.sketch.bytes() }

func (m *moments) Encode(w *codec.Writer) {
	w.Uint(uint64(m.flaw))
	if m.flaw != flawless {
		u, v := m.culprit.Ends()
		w.ID(u)
		w.ID(v)
		return
	}
	codec.WriteSlice(w, m.present)
	m.sketch.encode(w)
}

func (m *moments) Decode(r *codec.Reader) {
	if m.flaw = flaw(r.Below(int(flawCount))); m.flaw != flawless {
		m.culprit = graph.PairOf(r.ID(m.names.Len()), r.ID(m.names.Len()))
		return
	}
	m.present = codec.ReadSlice[uint64](r)
	pairs := int(pairsAmong(float64(min(m.vertices, m.names.Len()))))
	for i, word := range m.present {
		m.edges += int64(bits.OnesCount64(word))
		r.Check(64*i+bits.Len64(word) <= pairs, "an edge is out of range")
	}
	m.sketch.decode(r)
}

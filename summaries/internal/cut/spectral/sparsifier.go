// Package spectral keeps a spectral sparsifier of a stream of insertions.
package spectral

import (
	"context"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// leastBuffer is the number of edges at which a small stream is first reduced.
const leastBuffer = 256

// Sparsifier merges arriving edges into one buffer, and reduces the buffer when it is full.
// Its Laplacian stays within 1±ε of the graph's, in every direction.
//
// The usual reducer samples by effective resistance (Spielman and Srivastava, 2008), and keeps
// O(n log(n)/ε²) edges. Resistances only fall as edges arrive, so all the rounds together
// stray no further than one round on the final graph would (Kyng, Pachocki, Peng and
// Sachdeva, 2017), and none of ε is set aside for depth. The other reducer is [barrierReduce].
//
// After a deletion the buffer stands for all that was ever inserted.
type Sparsifier struct {
	env     summary.Env
	epsilon float64
	barrier bool

	edges []graph.Edge // of positive weight; may be parallel
	limit int          // reduce when there are this many
	salt  uint64       // changes with each round
	// The buffer's Laplacian is between low and high times the graph's. Both are 1 until an edge is dropped.
	low, high float64
	negative  bool
	damaged   bool

	solver   *solve.Graph
	finished []graph.Edge // the barrier method's g.sparsifier
}

// New returns an empty sparsifier, which with barrier reduces by [barrierReduce].
func New(env summary.Env, epsilon float64, barrier bool) summary.Summary {
	s := &Sparsifier{env: env, epsilon: epsilon, barrier: barrier, limit: leastBuffer, salt: env.Seed, low: 1, high: 1}
	if barrier {
		return small{s}
	}
	return s
}

// small is a sparsifier that refuses more vertices than the barrier method can take.
type small struct{ *Sparsifier }

// Merge implements [summary.Merger].
func (s small) Merge(other summary.Summary, ids []uint32) {
	s.Sparsifier.Merge(other.(small).Sparsifier, ids)
}

// Check implements [summary.Checker].
func (s small) Check(b *update.Batch, _ bool) error {
	for i := range b.Len() {
		if last := max(b.Src[i], b.Dst[i]); last >= barrierVertices && b.Op(i) == update.Insert {
			n := max(s.env.Names.Len(), int(last)+1)
			return &update.Rejected{Index: i, Err: problem.Try(
				problem.New("method='bss' takes at most %d vertices: on %s each reduction would need about %.0e operations",
					barrierVertices, value.Count(n), barrierCost(n, s.epsilon)),
				"leave method out, to sample by resistance")}
		}
	}
	return nil
}

// Apply implements [summary.Summary].
func (s *Sparsifier) Apply(b *update.Batch) {
	s.solver, s.finished = nil, nil
	for i, u := range b.Src {
		switch weight := b.Weight(i); {
		case b.Op(i) != update.Insert:
			s.damaged = true
		case weight < 0:
			s.negative = true
		case weight > 0:
			if s.edges = append(s.edges, graph.Edge{U: u, V: b.Dst[i], Weight: weight}); len(s.edges) >= s.limit {
				s.reduce()
			}
		}
	}
}

// merged returns the buffer with its parallel edges added up, on the vertices up to the last that has one.
func (s *Sparsifier) merged() *graph.Adjacency {
	n := 0
	for _, e := range s.edges {
		n = max(n, int(max(e.U, e.V))+1)
	}
	return graph.NewAdjacency(n, graph.Listed(s.edges), graph.Total)
}

func (s *Sparsifier) reduce() {
	a := s.merged()
	n := a.Len()
	s.salt = names.Mix(s.salt + uint64(a.EdgeCount()))
	room := 2
	if s.barrier {
		s.edges = slices.AppendSeq(s.edges[:0], a.All())
		if edges, low, high := s.byBarriers(context.Background(), a, share); edges != nil {
			s.edges, s.low, s.high = append(s.edges[:0], edges...), low, high
		}
	} else {
		r := sampler{keys: s.env.Names.Keys(), salt: s.salt, threads: s.env.Threads, rate: rate(n, s.epsilon), kept: s.edges[:0]}
		r.reduce(a, nil, 0)
		if s.edges = r.kept; r.changed {
			s.low, s.high = 1-s.epsilon, 1+s.epsilon
		}
		if len(s.edges) < a.EdgeCount()*3/4 {
			room = 3 // solving is the main cost, so a dense stream does it less often
		}
	}
	s.limit = max(s.limit, room*len(s.edges), n)
	if need := room * len(s.edges); cap(s.edges) < need {
		s.edges = append(make([]graph.Edge, 0, need), s.edges...)
	}
}

// Answer implements [summary.Summary].
func (s *Sparsifier) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	if s.negative {
		return summary.Answer{}, problem.Try(problem.New("SPARSIFIER cannot take negative weights, and the stream has had some"),
			"delete those edges while the reserve lasts, or load the graph without them")
	}
	if s.solver == nil {
		s.solver = solve.New(s.env.Names, s.edges)
		s.solver.Threads = s.env.Threads
	}
	if s.barrier && !s.damaged && q.Topic == summary.SparsifierTable {
		// Nothing is built on the table, so it may use all the error that is left.
		if s.finished == nil {
			s.finished, _, _ = s.byBarriers(ctx, s.merged(), 1)
		}
		if s.finished != nil {
			return summary.EdgeTable(s.finished, summary.Bounded), nil
		}
		if err := ctx.Err(); err != nil {
			return summary.Answer{}, err
		}
	}
	a, err := s.solver.Answer(ctx, q)
	if err == nil && s.low != s.high {
		a = s.widened(a, q.Topic)
	}
	if err == nil && s.damaged {
		a = afterDeletion(a, q.Topic)
	}
	return a, err
}

// widened turns an answer about the buffer into one about the graph. Both reducers
// keep the components, so a zero and a missing resistance are certain.
func (s *Sparsifier) widened(a summary.Answer, topic summary.Topic) summary.Answer {
	if a.Table == nil && a.Guarantee == summary.Exact && (a.Value == nil || a.Value == 0.0) {
		return a
	}
	down, up := 1/s.high, 1/s.low
	if topic == summary.Resistance {
		down, up = s.low, s.high
	}
	if lower, ok := a.Lower.(float64); ok {
		a.Lower = lower * down
	}
	if upper, ok := a.Upper.(float64); ok {
		if a.Upper = upper * up; math.IsInf(upper*up, 1) {
			a.Upper = nil
		}
	}
	if a.Guarantee = summary.Estimate; s.barrier {
		a.Guarantee = summary.Bounded
	}
	return a
}

// afterDeletion keeps the bound that losing edges cannot break.
func afterDeletion(ever summary.Answer, topic summary.Topic) summary.Answer {
	if ever.Table == nil && ever.Guarantee == summary.Exact && (ever.Value == nil || ever.Value == 0.0) {
		return ever
	}
	a := summary.Unknown(0.0, ever.Upper, "only what held before the deletions is known")
	if topic == summary.Resistance {
		a.Lower, a.Upper = ever.Lower, nil
	}
	a.Guarantee = max(a.Guarantee, ever.Guarantee)
	a.Warnings = append(ever.Warnings, "SPARSIFIER is insert-only, and an edge was deleted")
	return a
}

// Damaged implements [summary.Damageable].
func (s *Sparsifier) Damaged() bool { return s.damaged }

// State implements [summary.Describer].
func (s *Sparsifier) State() string {
	if s.low == s.high {
		return "holds every edge"
	}
	return "reduced to " + value.Counted(len(s.edges), "edge")
}

// Bytes implements [summary.Summary].
func (s *Sparsifier) Bytes() int64 { return 16*int64(cap(s.edges)+cap(s.finished)) + s.solver.Bytes() }

// Merge implements [summary.Merger]. A sum of Laplacians is no further off than its worst term.
func (s *Sparsifier) Merge(other summary.Summary, ids []uint32) {
	o := other.(*Sparsifier)
	for _, e := range o.edges {
		s.edges = append(s.edges, graph.Edge{U: ids[e.U], V: ids[e.V], Weight: e.Weight})
	}
	s.low, s.high, s.salt = min(s.low, o.low), max(s.high, o.high), names.Mix(s.salt)+o.salt
	s.negative, s.damaged = s.negative || o.negative, s.damaged || o.damaged
	s.solver, s.finished = nil, nil
	if len(s.edges) >= s.limit {
		s.reduce()
	}
}

// Encode implements [summary.Summary].
func (s *Sparsifier) Encode(w *codec.Writer) {
	w.Len(s.limit)
	w.Uint(s.salt)
	w.Float(s.low)
	w.Float(s.high)
	w.Bool(s.negative)
	w.Bool(s.damaged)
	w.Len(len(s.edges))
	for _, e := range s.edges {
		w.ID(e.U)
		w.ID(e.V)
		w.Float(e.Weight)
	}
}

// Decode implements [summary.Summary].
func (s *Sparsifier) Decode(r *codec.Reader) {
	s.limit, s.salt, s.low, s.high = r.Below(math.MaxInt), r.Uint(), r.Float(), r.Float()
	s.negative, s.damaged = r.Bool(), r.Bool()
	r.Check(1-s.epsilon <= s.low && s.low <= 1 && 1 <= s.high && s.high <= 1+s.epsilon, "the sparsifier's error is out of range")
	n := s.env.Names.Len()
	for range r.Items() {
		e := graph.Edge{U: r.ID(n), V: r.ID(n), Weight: r.Float()}
		r.Check(e.U != e.V && e.Weight > 0, "an edge of the sparsifier is invalid")
		s.edges = append(s.edges, e)
	}
	r.Check(len(s.edges) < s.limit, "the sparsifier's buffer is overfull")
}

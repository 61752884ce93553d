package linear

import (
	"context"
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// fault is a way in which a stream can break the sketch's rules.
type fault int

const (
	overdrawn fault = iota // a deletion that matches no insertion, or names the wrong weight
	repeated               // a second live copy of a weighted edge
)

// faults holds, for each fault, the least edge that showed it, or zero.
type faults [2]graph.Pair

func (f *faults) note(kind fault, u, v uint32) {
	if p := graph.PairOf(u, v); f[kind] == 0 || p < f[kind] {
		f[kind] = p
	}
}

// decoding is what the sketch gave up. It lasts until the next update.
type decoding struct {
	vertices int
	sample   *sample.Sample // nil after a failure
	some     *solve.Graph   // after a failure: the edges that were found
	sampled  bool
	faults   faults
}

func (d *decoding) bytes() int64 {
	if d == nil {
		return 0
	}
	return d.sample.Bytes() + d.some.Bytes()
}

// Answer implements [summary.Summary].
func (s *Sketch) Answer(ctx context.Context, q summary.Question) (a summary.Answer, err error) {
	if s.unusable > 0 {
		return a, problem.Try(problem.New("SKETCH SPARSIFIER cannot take negative weights, and the graph has some"),
			"delete those edges, naming their weights")
	}
	if s.decoded == nil || s.decoded.vertices != s.env.Names.Len() {
		if s.decoded, err = s.decode(ctx); err != nil {
			return a, err
		}
	}
	d := s.decoded
	switch {
	// Copies that were all recovered still add up to the truth, but their sample is biased.
	case s.weighted && (s.unusable < 0 || d.faults[overdrawn] != 0 || d.faults[repeated] != 0 && d.sampled):
		a = summary.Unknown(0.0, nil, "the stream broke the sketch's rules")
	case d.sample != nil:
		a, err = d.sample.Answer(ctx, q)
	default:
		if a, err = d.some.AnswerSubgraph(ctx, q); a.Unsettled {
			a.Warnings = append(a.Warnings, "the sketch failed to decode; another seed or a larger keep would most likely succeed")
		}
	}
	a.Warnings = append(a.Warnings, s.warnings(d.faults)...)
	return a, err
}

func (s *Sketch) warnings(found faults) (warnings []string) {
	texts := [...]string{
		overdrawn: "has a negative count: it was deleted more often than it was inserted",
		repeated:  "has more than one live copy, and SKETCH SPARSIFIER can sample only one to an edge",
	}
	if s.weighted {
		texts[overdrawn] = "has a negative count, or was deleted with the wrong weight"
	}
	for kind, p := range found {
		if u, v := p.Ends(); p != 0 {
			warnings = append(warnings, fmt.Sprintf("edge (%s, %s) %s", s.env.Names.Name(u), s.env.Names.Name(v), texts[kind]))
		}
	}
	if s.unusable < 0 {
		warnings = append(warnings, "a deletion named a negative weight that no insertion had")
	}
	return warnings
}

// decode recovers the whole graph if it can, and else a sample. Where a table will not
// peel it tries again with larger classes, and the answers' bounds widen to match.
func (s *Sketch) decode(ctx context.Context) (*decoding, error) {
	r, err := s.newRecovery(ctx)
	if err != nil {
		return nil, err
	}
	d := &decoding{vertices: len(r.keys)}
	edges, complete, err := r.everything(ctx)
	if complete {
		d.sample = sample.New(s.env.Names, r.withoutRepeats(edges), nil, s.k)
	}
	for quarters := 4; quarters >= 2 && !complete && err == nil; quarters-- {
		k := s.k * quarters / 4
		descent := sample.NewDescent(r.keys, k)
		complete, err = r.descend(ctx, descent)
		if edges, d.sampled = r.withoutRepeats(descent.Kept), true; complete {
			d.sample = sample.New(s.env.Names, edges, descent.Classes, k)
		}
	}
	if err != nil {
		return nil, err
	}
	if !complete {
		d.some = solve.New(s.env.Names, edges)
	}
	d.faults = r.faults
	return d, nil
}

// everything tries to recover each edge. It starts at the densest level, to fail early.
func (r *recovery) everything(ctx context.Context) (edges []graph.Edge, complete bool, err error) {
	alone := graph.NewUnionFind(len(r.keys))
	for level := range r.strata {
		if edges, complete, err = r.edges(ctx, edges, level, alone); !complete {
			return nil, false, err
		}
	}
	return edges, true, nil
}

func (r *recovery) descend(ctx context.Context, d *sample.Descent) (complete bool, err error) {
	var edges []graph.Edge
	for level := len(r.strata) - 1; level >= 0; level-- {
		edges, complete, err = r.edges(ctx, edges[:0], level, d.Sets)
		if d.Admit(edges); !complete {
			return false, err
		}
		if err := d.Enter(ctx, level); err != nil {
			return false, err
		}
	}
	return true, nil
}

// withoutRepeats adds up the weighted copies of an edge that were found apart, and notes them.
func (r *recovery) withoutRepeats(edges []graph.Edge) []graph.Edge {
	if !r.weighted {
		return edges
	}
	distinct := graph.NewAdjacency(len(r.keys), graph.Listed(edges), graph.Total)
	if distinct.EdgeCount() == len(edges) {
		return edges
	}
	for _, e := range edges {
		if at, _ := distinct.Arc(e.U, e.V); distinct.Weight(at) != e.Weight {
			r.faults.note(repeated, e.U, e.V)
		}
	}
	return slices.AppendSeq(edges[:0], distinct.All())
}

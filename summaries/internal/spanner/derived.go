package spanner

import (
	"cmp"
	"context"
	"fmt"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// derived is the spanner of a read-only stream. It is built once, by [clustering] or by
// [additiveSpanner], and may then promise more than was asked for.
type derived struct{ oracle }

func newDerived(spec summary.Spec, env summary.Env) (summary.Summary, error) {
	stretch, err := stretchOf(spec)
	surplus := spec.Int("additive")
	switch {
	case surplus%2 == 1:
		err = problem.New("%s: additive must be 2, 4 or 6, not %d", spec.Kind.Name, surplus)
	case surplus > 0 && (spec.Has("t") || spec.Has("stretch")):
		err = problem.Try(problem.New("%s takes only one of t, stretch and additive", spec.Kind.Name), "leave the others out")
	case surplus > 0:
		stretch = 1
	}
	return &derived{newOracle(env.Names, stretch, surplus)}, err
}

// Apply is never called, as the stream is read-only.
func (s *derived) Apply(*update.Batch) { panic("a derived spanner takes no updates") }

func (s *derived) Build(ctx context.Context, source summary.Source) (report string, err error) {
	in, held := &input{ctx: ctx, source: source}, ""
	if s.surplus == 0 {
		err = s.buildMultiplicative(in)
	} else {
		var edges int
		edges, err = s.buildAdditive(in)
		held = fmt.Sprintf("; an additive spanner needs the whole graph, so its %s were held in memory", value.Counted(edges, "edge"))
	}
	report = fmt.Sprintf("kept %s; distances are %s", value.Counted(s.kept.size, "edge"), s.promise())
	switch {
	case source.InMemory:
	case held != "":
		report += held
	default:
		report += fmt.Sprintf("; read the file %s", value.Counted(in.passes, "time"))
	}
	return report, err
}

func (s *derived) promise() string {
	switch {
	case !s.dropped:
		return "exact, as none was dropped"
	case s.surplus > 0:
		return fmt.Sprintf("at most %d hops too long", s.surplus)
	}
	return fmt.Sprintf("at most %d times too long", s.stretch)
}

// keep adds an edge, which may be there already.
func (s *derived) keep(u, v uint32) {
	if s.kept.copies(u, v) == 0 {
		s.kept.link(u, v, 1)
	}
}

func (s *derived) Answer(ctx context.Context, q summary.Question) (summary.Answer, error) {
	switch q.Topic {
	case summary.Edges:
		return summary.Exactly(int64(s.kept.size)), nil
	case summary.EdgesTable:
		return summary.EdgeTable(s.kept.edges(), summary.Exact), nil
	}
	return s.oracle.Answer(ctx, q)
}

func (s *derived) Encode(w *codec.Writer) {
	s.kept.encode(w, s.names.Len(), func(_, _ uint32) {})
	w.Bool(s.dropped)
	w.Uint(uint64(s.stretch))
	w.Uint(uint64(s.surplus))
}

func (s *derived) Decode(r *codec.Reader) {
	s.kept.decode(r, s.names.Len(), func(*codec.Reader) uint32 { return 1 })
	s.dropped, s.stretch, s.surplus = r.Bool(), r.Below(s.stretch+1), r.Below(s.surplus+1)
	r.Check(s.stretch > 0, "a spanner's stretch is zero")
}

// input reads the source of a derived spanner.
type input struct {
	ctx      context.Context
	source   summary.Source
	passes   int
	updates  int // in the last pass
	vertices int // known after the first pass
}

// each makes one pass. change is 1 for an insertion and -1 for a deletion.
func (in *input) each(visit func(u, v uint32, change int64)) error {
	var changed error
	in.passes, in.updates = in.passes+1, 0
	err := in.source.Pass(in.ctx, func(b *update.Batch) {
		in.updates += b.Len()
		for i, u := range b.Src {
			switch v := b.Dst[i]; {
			case u == v:
			case in.passes > 1 && int(max(u, v)) >= in.vertices:
				changed = problem.Try(problem.New("the file changed while it was read"), "take the spanner of a copy")
				return
			case b.Op(i) == update.Insert:
				visit(u, v, 1)
			default:
				visit(u, v, -1)
			}
		}
	})
	return cmp.Or(err, changed, in.ctx.Err())
}

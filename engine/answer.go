package engine

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/planner"
)

func (p *prepared) streamOf(ask *plan.Ask) *entry { return p.catalog.find(ask.Stream).read }

func (p *prepared) question(ask *plan.Ask) summary.Question {
	return summary.Question{Topic: ask.Topic, K: ask.K, Span: ask.Span, Threshold: ask.Threshold, Now: p.now(ask)}
}

// now spares the clock for the questions that cannot need it.
func (p *prepared) now(ask *plan.Ask) int64 {
	if !ask.Windowed {
		return 0
	}
	return p.run.now()
}

// askFirst answers a question that is the same in every row. Of any other it checks the vertices that are written out.
func (p *prepared) askFirst(index int) error {
	ask := &p.Asks[index]
	if ask.Table != nil || ask.Text != "" {
		for _, vertex := range ask.Vertices {
			if _, _, err := p.vertex(ask, vertex); err != nil {
				return err
			}
		}
		return nil
	}
	reply, err := p.reply(ask, p.question(ask))
	if err != nil {
		return err
	}
	return p.record(index, &reply)
}

func (p *prepared) vertex(ask *plan.Ask, vertex plan.Vertex) (id uint32, known bool, err error) {
	e := p.streamOf(ask)
	if id, known = e.Names().Lookup(vertex.Name); !known && !p.lenient && !e.ForgetsNames() {
		err = problem.At(vertex.Pos, "%s has no vertex %s", e.Name, value.Quote(vertex.Name))
	}
	return id, known, err
}

// reply asks about the vertices that are written out.
func (p *prepared) reply(ask *plan.Ask, q summary.Question) (stream.Reply, error) {
	for _, vertex := range ask.Vertices {
		switch id, known, err := p.vertex(ask, vertex); {
		case err != nil:
			return stream.Reply{}, err
		case known:
			q.Vertices = append(q.Vertices, id)
		case ask.Topic != summary.CutWeight:
			return stream.Reply{Answer: summary.Absent(ask.Topic, value.Quote(vertex.Name)+" is not in the graph"), From: ask.Line[0]}, nil
		}
	}
	return p.put(ask, q)
}

// put gives a whole question to the stream.
func (p *prepared) put(ask *plan.Ask, q summary.Question) (stream.Reply, error) {
	if ask.Topic == summary.CutWeight {
		slices.Sort(q.Vertices)
		if q.Vertices = slices.Compact(q.Vertices); q.Vertices == nil {
			return stream.Reply{Answer: summary.Exactly(0.0), From: ask.Line[0]}, nil
		}
	}
	e := p.streamOf(ask)
	reply, err := e.Ask(p.run.ctx, ask.Line, q)
	if reply.Rebuilt {
		e.diverge()
	}
	return reply, err
}

// record keeps a reply for the footer, and warns of what the user must know about it.
// Of a table that is read several times it keeps the weakest.
func (p *prepared) record(index int, reply *stream.Reply) error {
	ask, answer := &p.Asks[index], &p.answers[index]
	p.warnOnce(reply.Warnings...)
	if answer.Name == "" || weaker(reply, answer) {
		*answer = p.answer(index, reply)
	}
	if !reply.Unsettled {
		return nil
	}
	failure := p.unsettled(ask, reply, "")
	if ask.Table != nil && reply.Table == nil {
		return failure
	}
	p.warnOnce(failure.Error())
	return nil
}

func (p *prepared) answer(index int, reply *stream.Reply) Answer {
	ask := &p.Asks[index]
	scope := stream.Scope(ask.Span)
	if ask.Threshold.Set {
		scope += ", at threshold " + value.Text(ask.Threshold.Weight)
	}
	return Answer{
		Name: p.nameOf(index), Value: reply.Value, Lower: reply.Lower, Upper: reply.Upper,
		Guarantee: reply.Guarantee.String(), Source: reply.From.Label, Scope: scope, Notes: p.notes(ask, reply),
	}
}

func (p *prepared) unsettled(ask *plan.Ask, reply *stream.Reply, where string) error {
	cause := fmt.Sprintf("%s cannot settle %s%s", reply.From.Label, ask, where)
	if reply.Note != "" {
		cause += ": " + reply.Note
	}
	return problem.Try(problem.New("%s", cause), "%s", remedy(ask, reply.From))
}

// Constant returns a part of an answer that askFirst gave.
func (p *prepared) Constant(param int) any {
	a := &p.answers[p.Params[param].Ask]
	switch p.Params[param].Facet {
	case plan.LowerBound:
		return a.Lower
	case plan.UpperBound:
		return a.Upper
	case plan.Source:
		return a.Source
	case plan.Guarantee:
		return a.Guarantee
	}
	return a.Value
}

func facetOf(reply *stream.Reply, facet plan.Facet) any {
	switch facet {
	case plan.LowerBound:
		return reply.Lower
	case plan.UpperBound:
		return reply.Upper
	case plan.Source:
		return reply.From.Label
	case plan.Guarantee:
		return reply.Guarantee.String()
	}
	return reply.Value
}

// mostWarnings is as many as anyone reads.
const mostWarnings = 100

// warnOnce keeps a query of many questions from repeating a warning for each.
func (p *prepared) warnOnce(warnings ...string) {
	for _, text := range warnings {
		if len(p.warned) < mostWarnings+len(p.Asks) && !slices.Contains(p.warned, text) {
			p.warned = append(p.warned, text)
			p.run.say(Warning, "%s", text)
		}
	}
}

// nameOf returns the alias of the column that shows an answer, or else its function's name,
// with its stream or its arguments if another question has that name too.
func (p *prepared) nameOf(index int) string {
	ask := &p.Asks[index]
	if ask.Alias != "" || ask.Table != nil {
		return cmp.Or(ask.Alias, ask.Name)
	}
	name := ask.Name
	for i := range p.Asks {
		if other := &p.Asks[i]; other.Topic == ask.Topic && other.Stream != ask.Stream {
			return ask.String() + " of " + ask.Stream.Name
		} else if other.Topic == ask.Topic && i != index {
			name = ""
		}
	}
	if name == "" {
		return ask.String()
	}
	return name
}

// notes returns the footer of an answer.
func (p *prepared) notes(ask *plan.Ask, reply *stream.Reply) (notes []string) {
	if reply.Note != "" {
		notes = append(notes, reply.Note)
	}
	switch {
	case reply.From.LastResort && ask.Using == nil:
		notes = append(notes, p.streamOf(ask).afterReserve(ask))
	case reply.Guarantee != summary.Exact && ask.Stream.HasReserve && !ask.Windowed && reply.From.Spec.Kind.Role != summary.ExactCopy:
		notes = append(notes, summary.UseExact)
	}
	if ask.Topic != summary.Vertices {
		notes = append(notes, p.streamOf(ask).Caveats()...)
	}
	return notes
}

type remedyKey struct {
	topic     summary.Topic
	k         int
	threshold bool
}

// afterReserve says what becomes of a question that the reserve answered.
func (e *entry) afterReserve(ask *plan.Ask) string {
	if ask.Line[len(ask.Line)-1].Spec.Kind.Role == summary.Implicit {
		return summary.AdviseEstimate(ask.Name)
	}
	key := remedyKey{ask.Topic, ask.K, ask.Threshold.Set}
	if _, cached := e.remedies[key]; !cached {
		if e.remedies == nil {
			e.remedies = map[remedyKey]string{}
		}
		e.remedies[key] = summary.AdviseDeclaring(ask.Name, planner.Alternatives(*ask, ask.Stream))
	}
	return e.remedies[key]
}

// remedy says how to get an answer to a question that nothing settled.
func remedy(ask *plan.Ask, from *plan.Candidate) string {
	switch {
	case ask.Windowed || from.Spec.Kind.Role == summary.ExactCopy:
		return "" // a window names its own, and nothing does better than an exact copy
	case ask.Using != nil && ask.Stream.HasReserve:
		return "leave out USING"
	}
	return planner.Remedy(*ask, ask.Stream)
}

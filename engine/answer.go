package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/planner"
)

// ask answers one question of a query, and warns of what the user must know about it.
func (r *run) ask(p *prepared, index int) (Answer, *summary.Table, error) {
	ask := p.Asks[index]
	reply, err := r.reply(p, ask)
	if err != nil {
		return Answer{}, nil, err
	}
	r.warnOnce(p, reply.Warnings...)
	answer := Answer{
		Name: p.nameOf(index), Value: reply.Value, Lower: reply.Lower, Upper: reply.Upper,
		Guarantee: reply.Guarantee.String(), Source: reply.From.Label, Scope: stream.Scope(p.Span), Notes: p.notes(ask, reply),
	}
	if reply.Unsettled {
		cause := fmt.Sprintf("%s cannot settle %s", reply.From.Label, ask)
		if reply.Note != "" {
			cause += ": " + reply.Note
		}
		failure := problem.Try(problem.New("%s", cause), "%s", p.remedy(ask, reply.From))
		if p.Table != nil && index == 0 && reply.Table == nil {
			return Answer{}, nil, failure
		}
		r.warnOnce(p, failure.Error())
	}
	return answer, reply.Table, nil
}

// warnOnce keeps a query of many questions from repeating a warning for each.
func (r *run) warnOnce(p *prepared, warnings ...string) {
	for _, text := range warnings {
		if !slices.Contains(p.warned, text) {
			p.warned = append(p.warned, text)
			r.say(Warning, "%s", text)
		}
	}
}

func (r *run) reply(p *prepared, ask plan.Ask) (stream.Reply, error) {
	q := summary.Question{Topic: ask.Topic, K: ask.K, Span: p.Span}
	for _, vertex := range ask.Vertices {
		id, known := p.entry.Names().Lookup(vertex.Name)
		switch {
		case known:
			q.Vertices = append(q.Vertices, id)
		case !p.lenient && !p.entry.ForgetsNames():
			return stream.Reply{}, problem.At(vertex.Pos, "%s has no vertex %s", p.entry.Name, value.Quote(vertex.Name))
		case ask.Topic != summary.CutWeight:
			return stream.Reply{Answer: summary.Absent(ask.Topic, value.Quote(vertex.Name)+" is not in the graph"), From: ask.Line[0]}, nil
		}
	}
	if ask.Topic == summary.CutWeight {
		slices.Sort(q.Vertices)
		if q.Vertices = slices.Compact(q.Vertices); q.Vertices == nil {
			return stream.Reply{Answer: summary.Exactly(0.0), From: ask.Line[0]}, nil
		}
	}
	reply, err := p.entry.Ask(r.ctx, ask.Line, q)
	if reply.Rebuilt {
		p.entry.diverge()
	}
	return reply, err
}

// nameOf returns the alias of the column that shows an answer, or else its function's name,
// with the arguments if another question has that name too.
func (p *prepared) nameOf(index int) string {
	for _, item := range p.Select.Items {
		if item.Aliased && item.Expr.Kind == ast.Param && p.Params[item.Expr.Index] == (plan.Param{Ask: index}) {
			return item.Name
		}
	}
	ask := &p.Asks[index]
	for i := range p.Asks {
		if i != index && p.Asks[i].Topic == ask.Topic {
			return ask.String()
		}
	}
	return ask.Name
}

// notes returns the footer of an answer.
func (p *prepared) notes(ask plan.Ask, reply stream.Reply) (notes []string) {
	if reply.Note != "" {
		notes = append(notes, reply.Note)
	}
	switch {
	case reply.From.LastResort && p.Select.Using == nil:
		notes = append(notes, p.afterReserve(ask))
	case reply.Guarantee != summary.Exact && p.view.HasReserve && !p.Windowed:
		notes = append(notes, "USING EXACT gives the exact answer")
	}
	if ask.Topic != summary.Vertices {
		notes = append(notes, p.entry.Caveats()...)
	}
	return notes
}

type remedyKey struct {
	topic summary.Topic
	k     int
}

// afterReserve says what becomes of a question that the reserve answered.
func (p *prepared) afterReserve(ask plan.Ask) string {
	if ask.Line[len(ask.Line)-1].Spec.Kind.Role == summary.Implicit {
		return ask.Name + " becomes an estimate once the reserve is gone"
	}
	key := remedyKey{ask.Topic, ask.K}
	if _, cached := p.entry.remedies[key]; !cached {
		if p.entry.remedies == nil {
			p.entry.remedies = map[remedyKey]string{}
		}
		p.entry.remedies[key] = fmt.Sprintf("for %s of a larger stream, declare %s", ask.Name, strings.Join(planner.Alternatives(ask, p.view), " or "))
	}
	return p.entry.remedies[key]
}

// remedy says how to get an answer to a question that nothing settled.
func (p *prepared) remedy(ask plan.Ask, from *plan.Candidate) string {
	switch {
	case p.Windowed || from.Spec.Kind.Role == summary.ExactCopy:
		return "" // a window names its own, and nothing does better than an exact copy
	case p.Select.Using != nil && p.view.HasReserve:
		return "leave out USING"
	}
	return planner.Remedy(ask, p.view)
}

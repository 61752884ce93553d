package engine

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// While its merges are watched, a stream takes one update at a time, and is asked about the ends of each.

var mergeColumns = []string{"position", "time", "event", "kept", "other", "size"}

// step is what was known just before an update.
type step struct {
	ends   [2]uint32
	op     update.Op
	may    bool // it may join or part two components
	oldest [2]uint32
	line   []*plan.Candidate
	asked  [2]uint32
	err    error
}

func (w *watch) prepareMerges(e *entry) (err error) {
	if e.WindowOnly() {
		return problem.Try(problem.New("%s has only windows, whose components also part as edges expire", e.Name),
			"write WATCH SELECT * FROM %s.components EVERY ... ON CHANGE", e.Name)
	}
	if mergeLine(nil, e) == nil {
		return noComponents(e)
	}
	if w.columns = mergeColumns; w.When != nil {
		w.when, err = expr.NewCondition(w.When, mergeColumns)
	}
	return err
}

func noComponents(e *entry) error {
	return problem.Try(problem.New("nothing in %s knows its components", e.Name), "declare CONNECTIVITY, SKETCH CONNECTIVITY or EXACT")
}

// mergeLine appends the summaries that know the components. The exact copy is the quickest, since no deletion damages it.
func mergeLine(line []*plan.Candidate, e *entry) []*plan.Candidate {
	for _, c := range e.View().Candidates {
		switch _, knows := c.Offers[summary.Oldest]; {
		case c.Spec.Kind.Role == summary.ExactCopy:
			return append(line[:0], c)
		case knows && c.Spec.Kind.Role != summary.Windowed:
			line = append(line, c)
		}
	}
	return line
}

// beforeUpdate looks at the one update of b, if a watch wants to know what it does.
func (o *round) beforeUpdate(b *update.Batch) {
	s := &o.step
	s.may, s.err = false, nil
	if b.Len() != 1 || b.Src[0] == b.Dst[0] || !slices.ContainsFunc(o.entry.watches, func(w *watch) bool { return w.Select == nil && o.hears(w) }) {
		return
	}
	s.ends, s.op, s.line = [2]uint32{b.Src[0], b.Dst[0]}, b.Op(0), mergeLine(s.line[:0], o.entry)
	connected := o.askEnds(summary.Connected, 0, 2) == true
	if s.may = connected != (s.op == update.Insert); s.may && !connected {
		o.findOldest()
	}
}

// event returns the row of the update that was just applied, or nil.
func (o *round) event() ([]any, error) {
	s, dict := &o.step, o.entry.Names()
	if !s.may || s.err != nil {
		return nil, s.err
	}
	name := "merge"
	if s.line = mergeLine(s.line[:0], o.entry); s.op != update.Insert { // the reserve may have gone with this update
		if o.askEnds(summary.Connected, 0, 2) == true {
			return nil, nil
		}
		name = "split"
		o.findOldest()
	}
	kept := 0
	if s.oldest[1] < s.oldest[0] { // ids are in order of arrival
		kept = 1
	}
	size := o.askEnds(summary.ComponentSize, kept, kept+1)
	if s.err != nil {
		return nil, s.err
	}
	return []any{o.entry.position(), timeCell(o.entry.Newest()), name, Vertex(dict.Name(s.oldest[kept])), Vertex(dict.Name(s.oldest[1-kept])), size}, nil
}

func (o *round) findOldest() {
	for i := range o.step.ends {
		name, _ := o.askEnds(summary.Oldest, i, i+1).(Vertex)
		o.step.oldest[i], _ = o.entry.Names().Lookup(string(name))
	}
}

// askEnds returns the exact answer about some ends of the update, or notes why there is none.
func (o *round) askEnds(topic summary.Topic, from, to int) any {
	s := &o.step
	if s.err == nil && len(s.line) == 0 {
		s.err = noComponents(o.entry)
	}
	if s.err != nil {
		return nil
	}
	s.asked = s.ends
	reply, err := o.entry.Ask(o.ctx, s.line, summary.Question{Topic: topic, Vertices: s.asked[from:to]})
	if reply.Rebuilt {
		o.entry.diverge()
	}
	if s.err = err; err == nil && (reply.Unsettled || reply.Guarantee != summary.Exact) {
		s.err = problem.New("%s cannot settle the components", reply.From.Label)
	}
	return reply.Value
}

func (o *round) reportEvent(w *watch, event []any, trouble error) error {
	if trouble != nil && o.ctx.Err() != nil {
		return o.failed(w, o.ctx.Err())
	}
	wanted := event != nil
	if wanted && w.when != nil {
		wanted, trouble = w.when.Holds(event)
	}
	switch {
	case trouble != nil:
		return o.send(w, []string{"merges and splits of " + o.entry.Name + " are being missed: " + trouble.Error()}, nil, nil)
	case wanted:
		return o.send(w, nil, [][]any{slices.Clone(event)}, nil)
	}
	return nil
}

// warnOfMissedMerges is for a statement that changes components by other means than updates.
func (r *run) warnOfMissedMerges(e *entry, statement string) {
	o := &round{run: r, entry: e}
	for _, w := range e.watches {
		if w.Select == nil {
			w.said = nil
			o.send(w, []string{e.Name + ".merges has no rows for what " + statement + " did"}, nil, nil)
		}
	}
}

package stream

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/graph/packed"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Scope names the updates that a span covers. The zero span covers all.
func Scope(span value.Span) string {
	switch {
	case span.Count > 0:
		return "last " + value.Counted(span.Count, "insertion")
	case span.Micros > 0:
		return "last " + span.String()
	}
	return "whole stream"
}

// topics lists, in the order of the registries, the functions that pass keep and then the tables.
// A table that is named like a listed function is left out.
func (s *Stream) topics(keep func(summary.Topic) bool) (listed []string) {
	for _, f := range summary.Functions {
		if keep(f.Topic) {
			listed = append(listed, string(f.Topic))
		}
	}
	for _, table := range summary.Relations {
		implied := slices.Contains(listed, table.Name()) || table.Topic == summary.VerticesTable
		if keep(table.Topic) && !implied {
			listed = append(listed, s.Name+string(table.Topic))
		}
	}
	return listed
}

// answers spells what a summary can be asked.
func (s *Stream) answers(sl *slot) string {
	text := strings.Join(s.topics(func(t summary.Topic) bool { return sl.settles(t) }), ", ")
	some := s.topics(func(t summary.Topic) bool { return sl.Offers[t].Partial })
	if len(sl.Offers) == len(summary.Functions)+len(summary.Relations) {
		if some == nil {
			return "everything"
		}
		some = []string{"everything else"}
	}
	if text != "" && some != nil {
		text += "; "
	}
	if some != nil {
		text += "in some cases " + strings.Join(some, ", ")
	}
	return text
}

func (sl *slot) settles(topic summary.Topic) bool {
	offer, offered := sl.Offers[topic]
	return offered && !offer.Partial
}

// outlasts reports whether a topic about the whole stream is settled without the reserve.
func (s *Stream) outlasts(topic summary.Topic) bool {
	return slices.ContainsFunc(slices.Concat(s.declared, s.implicit), func(sl *slot) bool {
		return !sl.windowed() && sl.settles(topic)
	})
}

// askable spells what the stream answers without its reserve.
func (s *Stream) askable() string {
	var parts []string
	if !s.WindowOnly() {
		parts = append(parts, strings.Join(s.topics(s.outlasts), ", "))
	}
	for _, sl := range s.declared {
		if sl.windowed() {
			parts = append(parts, "its "+sl.Label)
		}
	}
	return strings.Join(parts, ", and ")
}

// Introduction is the one thing that a user who declares such a stream might not expect, if there is any.
func (s *Stream) Introduction() string {
	switch {
	case s.WindowOnly():
		return "with nothing else declared, every question is about the window"
	case s.sizing != bare && s.sized():
		return "other questions need the exact reserve, which can end; see DESCRIBE"
	}
	return ""
}

// Summaries returns the table of SHOW SUMMARIES.
func (s *Stream) Summaries() (columns []string, rows [][]any) {
	s.settle()
	exactBytes := s.exactBytes()
	for sl := range s.slots {
		if sl.Spec.Kind.Role == summary.Implicit {
			continue
		}
		weakest := summary.Exact
		for _, offer := range sl.Offers {
			weakest = max(weakest, offer.Guarantee)
		}
		state := s.state(sl)
		if sl != s.exact && !sl.windowed() && s.builtBytes(sl) > max(exactBytes, worthSaying) {
			state += "; larger than the exact graph, which takes about " + value.Size(float64(exactBytes))
		}
		rows = append(rows, []any{sl.Label, s.answers(sl), weakest.String(), state, sl.Bytes()})
	}
	if s.exact == nil && s.outgrown != "" {
		rows = append(rows, []any{s.outgrown, "nothing", nil, "dropped", int64(0)})
	}
	return []string{"summary", "answers", "guarantee", "state", "bytes"}, rows
}

// worthSaying is the size from which it matters that a summary saves no memory.
const worthSaying = 64 << 10

// builtBytes is the memory that sl holds, or would if it were not idle.
func (s *Stream) builtBytes(sl *slot) int64 {
	if foretell := sl.Spec.Kind.Bytes; foretell != nil && sl.idle() && s.exact != nil {
		return foretell(sl.Spec, s.Reserve().Degrees())
	}
	return sl.Bytes()
}

// exactBytes is the memory that the exact graph takes, or would. It is unlimited where nothing tells.
func (s *Stream) exactBytes() int64 {
	if s.exact != nil {
		return s.Reserve().Size()
	}
	for _, sl := range s.implicit {
		a, err := sl.Answer(context.Background(), summary.Question{Topic: summary.Edges})
		if edges, ok := a.Value.(int64); ok && err == nil && !s.ReadOnly() {
			return packed.Foretell(s.env.Names.Len(), edges, s.weighted)
		}
	}
	return unlimited
}

func (s *Stream) state(sl *slot) string {
	switch describer, describes := sl.Summary.(summary.Describer); {
	case sl == s.exact && s.sized() && s.sizing != bare:
		return fmt.Sprintf("reserve, %.0f%% full", 100*s.fullness(s.Reserve().Distinct()))
	case sl.idle() && s.exact != nil:
		return "idle until it is needed"
	case sl.damaged() && s.exact != nil:
		return "damaged; rebuilt at the next query"
	case sl.damaged():
		return "damaged"
	case describes:
		return cmp.Or(describer.State(), "ok")
	}
	return "ok"
}

// Heaviest names what holds most of the stream's memory, and says how to shrink it.
func (s *Stream) Heaviest() (what string, bytes int64, remedy string) {
	what, bytes, remedy = "the dictionary of vertex names", s.env.Names.Bytes(), "load fewer vertices"
	if s.WindowOnly() && s.exact != nil {
		remedy = "declare EXACT(edges=0), so that the names which leave the window are forgotten"
	}
	for sl := range s.slots {
		held := sl.Bytes()
		if sl == s.exact {
			held += s.history.bytes // which goes when it does
		}
		if held <= bytes {
			continue
		}
		what, bytes, remedy = sl.Label, held, cmp.Or(sl.Spec.Kind.Shrink, "drop it")
		switch {
		case sl != s.exact || !s.sized():
		case s.sizing == bare:
			what, remedy = "the exact graph", "no sketch is smaller here, but if nothing is deleted, declare CONNECTIVITY or what else you will ask"
		default:
			what, remedy = "the exact reserve, "+what+",", "declare a smaller EXACT(edges=N), or EXACT(edges=0)"
		}
	}
	return what, bytes, remedy
}

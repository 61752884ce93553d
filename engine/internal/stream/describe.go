package stream

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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

// Introduce says which questions each summary answers, over which scope, and which rest on the reserve.
func (s *Stream) Introduce() (lines []string) {
	for sl := range s.slots {
		if sl.Spec.Kind.Role != summary.Implicit && !sl.LastResort {
			lines = append(lines, fmt.Sprintf("%s, over the %s: %s", sl.Label, Scope(sl.Spec.Span), s.answers(sl)))
		}
	}
	switch {
	case s.WindowOnly():
		lines = append(lines, fmt.Sprintf("FROM %s asks about the window, as nothing else is declared", s.Name))
	case s.exact != nil && s.exact.LastResort:
		rest := s.topics(func(t summary.Topic) bool { return !s.outlasts(t) })
		lines = append(lines, fmt.Sprintf("only while the exact reserve lasts, up to %s: %s",
			value.Counted(s.Reserve().Limit(), "edge"), strings.Join(rest, ", ")))
	}
	return lines
}

// Summaries returns the table of SHOW SUMMARIES.
func (s *Stream) Summaries() (columns []string, rows [][]any) {
	for sl := range s.slots {
		if sl.Spec.Kind.Role == summary.Implicit {
			continue
		}
		weakest := summary.Exact
		for _, offer := range sl.Offers {
			weakest = max(weakest, offer.Guarantee)
		}
		rows = append(rows, []any{sl.Label, s.answers(sl), weakest.String(), s.state(sl), sl.Bytes()})
	}
	if s.exact == nil && s.outgrown > 0 {
		rows = append(rows, []any{fmt.Sprintf("EXACT(edges=%d)", s.outgrown), "nothing", nil, "dropped", int64(0)})
	}
	return []string{"summary", "answers", "guarantee", "state", "bytes"}, rows
}

func (s *Stream) state(sl *slot) string {
	switch describer, describes := sl.Summary.(summary.Describer); {
	case sl.LastResort:
		return fmt.Sprintf("reserve, %.0f%% full", 100*float64(s.Reserve().Distinct())/float64(s.Reserve().Limit()))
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
		if sl.LastResort {
			what, remedy = "the exact reserve, "+what+",", "declare a smaller EXACT(edges=N), or EXACT(edges=0)"
		}
	}
	return what, bytes, remedy
}

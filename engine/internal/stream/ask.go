package stream

import (
	"context"
	"fmt"

	"github.com/edgewise/edgewise/internal/base/meter"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Reply is an answer and the summary that gave it.
type Reply struct {
	summary.Answer
	From *plan.Candidate
	// Rebuilt means that the question had a summary rebuilt, which changed the stream. It is set beside an error too.
	Rebuilt bool
}

// Ask tries the summaries of line, which come from View, until one settles the question.
// If none does, the reply is the most useful of theirs, with the tightest bounds of all.
func (s *Stream) Ask(ctx context.Context, line []*plan.Candidate, q summary.Question) (Reply, error) {
	if meter.Watched(ctx) {
		return s.askWatched(ctx, line, q)
	}
	return s.ask(ctx, line, q)
}

// askWatched is apart so that its variables, which escape, cost an unwatched question nothing.
func (s *Stream) askWatched(ctx context.Context, line []*plan.Candidate, q summary.Question) (reply Reply, err error) {
	meter.Run(ctx, s.nameOf(q.Topic), func(ctx context.Context) { reply, err = s.ask(ctx, line, q) })
	return reply, err
}

func (s *Stream) nameOf(topic summary.Topic) string {
	if topic.IsTable() {
		return s.Name + string(topic)
	}
	return string(topic)
}

func (s *Stream) ask(ctx context.Context, line []*plan.Candidate, q summary.Question) (Reply, error) {
	var best Reply
	var warnings []string
	rebuilt := false
	for _, c := range line {
		asked := s.slotOf(c)
		rebuilt = rebuilt || s.exact != nil && asked.damaged() && !asked.idle()
		answer, err := s.askOne(ctx, asked, q)
		if err != nil {
			return Reply{Rebuilt: rebuilt}, err
		}
		warnings = append(warnings, answer.Warnings...)
		reply := Reply{Answer: answer, From: c}
		if !answer.Unsettled {
			best = reply
			break
		}
		best = combine(best, reply)
	}
	best.Warnings, best.Rebuilt = warnings, rebuilt
	return best, s.weigh(ctx, q.Topic, &best)
}

func (s *Stream) slotOf(c *plan.Candidate) (found *slot) {
	for sl := range s.slots {
		if sl.Candidate == c {
			found = sl
		}
	}
	return found
}

func (s *Stream) askOne(ctx context.Context, asked *slot, q summary.Question) (summary.Answer, error) {
	if s.exact != nil && asked.damaged() {
		defer s.Interruptible(ctx)()
		if err := s.repair(asked); err != nil {
			return summary.Answer{}, err
		}
	}
	if asked.unasked = 0; asked.stale {
		return summary.Unknown(nil, nil, "the deletions of a partial shard may have cancelled edges that it kept"), nil
	}
	if guesser, ok := asked.Summary.(summary.Guesser); ok && s.partial && guesser.Misled() {
		answer := summary.Unknown(0.0, nil, "a deletion of a partial shard named no weight")
		answer.Warnings = []string{asked.Label + " took a deletion to weigh 1, but other weights occur; give a partial shard's deletions their weights"}
		return answer, nil
	}
	if asked == s.exact && len(q.Vertices) == 0 {
		s.makeRoomFor(q.Topic)
	}
	if q.Span == asked.Spec.Span {
		q.Span = value.Span{}
	}
	return asked.Answer(ctx, q)
}

// combine returns the better of two unsettled replies, narrowed by the other's bounds.
func combine(first, second Reply) Reply {
	hasContent := func(r Reply) bool { return r.Value != nil || r.Table != nil }
	if first.From == nil {
		return second
	}
	if !hasContent(first) && (hasContent(second) || below(first.Lower, second.Lower)) {
		first, second = second, first
	}
	if second.Guarantee != summary.Bounded {
		return first
	}
	// The bounds must still hold the value.
	if (first.Lower == nil || below(first.Lower, second.Lower)) && !below(first.Value, second.Lower) {
		first.Lower = second.Lower
	}
	if (first.Upper == nil || below(second.Upper, first.Upper)) && !below(second.Upper, first.Value) {
		first.Upper = second.Upper
	}
	return first
}

// below reports whether a and b are numbers and a is the lesser.
func below(a, b any) bool {
	x, okA := value.Number(a)
	y, okB := value.Number(b)
	return okA && okB && x < y
}

// Caveats lists what the guarantees of the stream's summaries take on trust.
func (s *Stream) Caveats() (caveats []string) {
	if s.unchecked > 0 {
		caveats = append(caveats, fmt.Sprintf("%s not checked against an insertion", value.Counted(s.unchecked, "deletion")))
	}
	return caveats
}

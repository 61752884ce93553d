package summaries

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func TestJustTheInexactOffersHaveSlack(t *testing.T) {
	eachTrial(t, func(t *testing.T, spec summary.Spec, _ summary.Trial) {
		for _, offer := range spec.Kind.Offers(spec) {
			if (offer.Slack > 0) != (offer.Guarantee != summary.Exact) {
				t.Errorf("%+v", offer)
			}
		}
	})
}

func TestEveryRowIsComplete(t *testing.T) {
	for _, kind := range Catalogue() {
		if kind.Help == "" || len(kind.Trials) == 0 || kind.Offers == nil || kind.Merge == nil {
			t.Errorf("%s lacks help, trials, offers or a merge rule", kind.Name)
		}
		for _, p := range kind.Params {
			if _, err := kind.CheckParam(p.Name, p.Default); p.Help == "" || p.Default != nil && err != nil {
				t.Errorf("%s: %s lacks help, or its default is refused: %v", kind.Name, p.Name, err)
			}
		}
	}
}

// coverage counts how often the bounds of estimates held.
type coverage struct{ held, asked int }

func (c *coverage) verify(t *testing.T) {
	// The answers of one run are correlated, so this is looser than 95%. Each family measures its own.
	if missed := c.asked - c.held; missed > 2+c.asked/10 {
		t.Errorf("the bounds of %d of %d estimates missed the truth", missed, c.asked)
	}
	*c = coverage{}
}

// examine holds each answer to the oracle. With whole, it must also be as good as its offer.
func (u subject) examine(j *judge, estimates *coverage, whole bool) {
	u.examineUntil(u.scenario.t.Context(), j, estimates, whole)
}

// examineUntil is examine for questions that may be interrupted.
func (u subject) examineUntil(ctx context.Context, j *judge, estimates *coverage, whole bool) {
	s := u.scenario
	mayFallShort := !whole || s.spec.Kind.InsertOnly && s.deletes || s.spec.Kind.Role == summary.Windowed
	for offer, questions := range s.questions(j) {
		if s.spec.Kind.Role == summary.Derived && (offer.Topic == summary.Edges || offer.Topic == summary.EdgesTable) {
			continue // these are the edges that it kept
		}
		j.weighs = offer.Weighted
		for _, q := range questions {
			answer, err := u.Summary.Answer(ctx, q)
			if err != nil && (ctx.Err() != nil || j.hostile && slices.Contains(weightedTopics, q.Topic)) {
				continue
			} else if err != nil {
				s.t.Fatalf("seed %d: %+v: %v", s.seed, q, err)
			}
			covered, fault := j.check(q, answer)
			if fault == nil && !mayFallShort {
				fault = unless(answer.Unsettled && offer.Partial || !answer.Unsettled && answer.Guarantee <= offer.Guarantee, "worse than its offer")
			}
			if fault != nil {
				s.t.Fatalf("seed %d: %+v: %v: %+v\n%s", s.seed, q, fault, answer, strings.Join(s.story, "; "))
			}
			if answer.Guarantee == summary.Estimate {
				if estimates.asked++; covered {
					estimates.held++
				}
			}
		}
	}
}

func (u subject) build(builder summary.Builder) {
	s := u.scenario
	updates := s.updates
	inMemory := s.seed%4 < 2
	if inMemory {
		updates = graphtest.Replay(s.vertices, updates).Inserts()
	}
	pass := func(_ context.Context, visit func(*update.Batch)) error {
		visit(graphtest.Batch(u.inIDs(updates)))
		return nil
	}
	if _, err := builder.Build(s.t.Context(), summary.Source{Pass: pass, InMemory: inMemory}); err != nil {
		s.t.Fatalf("seed %d: %v", s.seed, err)
	}
}

// transcript spells the values and bounds of every answer, for comparing two summaries.
func (u subject) transcript() (lines []string) {
	for _, questions := range u.scenario.questions(u.judge(u.scenario.updates)) {
		for i, q := range questions {
			// The oldest member depends on the order of arrival, which shards do not keep.
			if q.Topic == summary.Path || q.Topic == summary.Oldest || q.Topic.IsTable() && q.Topic != summary.SubgraphsTable {
				continue
			}
			a, err := u.Summary.Answer(u.scenario.t.Context(), q)
			line := fmt.Sprint(q.Topic, i, rounded(a.Value), rounded(a.Lower), rounded(a.Upper), a.Guarantee, err != nil)
			for r := 0; a.Table != nil && r < len(a.Table.Rows); r++ {
				line += fmt.Sprint(a.Table.Rows[r][:4])
			}
			lines = append(lines, line)
		}
	}
	slices.Sort(lines)
	return lines
}

func rounded(cell any) string {
	if number, ok := cell.(float64); ok {
		return fmt.Sprintf(" %.5g", number)
	}
	return " " + value.Text(cell)
}

func (u subject) mustAnswerAs(other subject, what string) {
	got, want := u.transcript(), other.transcript()
	for i := range max(len(got), len(want)) {
		if i >= len(got) || i >= len(want) || got[i] != want[i] {
			u.scenario.t.Fatalf("seed %d: %s changed the answers:\n got %q\nwant %q\n%s", u.scenario.seed, what, got[i:], want[i:], strings.Join(u.scenario.story, "; "))
		}
	}
}

func TestConformanceToOracle(t *testing.T) {
	var estimates coverage
	eachScenario(t, graphtest.Runs(14, 280), func(s *scenario) {
		u := s.start(2)
		if s.spec.Kind.Role == summary.Derived {
			u.consume()
			u.examine(u.judge(s.updates), &estimates, true)
			return
		}
		// Asking on the way shows whether caches follow the updates.
		half, last := len(s.updates)/2, len(s.updates)-1
		for _, part := range [][2]int{{0, half}, {half, last}, {last, last + 1}} {
			u.feed(s.updates[part[0]:part[1]], 1+s.rng.IntN(200))
			u.examine(u.judge(s.updates[:part[1]]), &estimates, true)
		}
	}, estimates.verify)
}

func TestConformanceIgnoresBatchesThreadsAndRestores(t *testing.T) {
	eachScenario(t, graphtest.Runs(7, 140), func(s *scenario) {
		straight, interrupted := s.start(1), s.start(3)
		straight.consume()
		if s.spec.Kind.Role == summary.Derived {
			interrupted.consume()
			interrupted.Harness = interrupted.Restored()
		} else {
			half := len(s.updates) / 2
			interrupted.feed(s.updates[:half], 1)
			for _, offer := range s.spec.Kind.Offers(s.spec)[:1] {
				interrupted.Answer(summary.Question{Topic: offer.Topic, K: 1, Vertices: argumentsFor(offer.Topic)})
			}
			interrupted.Harness = interrupted.Restored()
			interrupted.feed(s.updates[half:], 7)
		}
		interrupted.mustAnswerAs(straight, "other batches, more threads, a query and a restore")
	}, nil)
}

// argumentsFor returns the fewest vertices that a topic takes.
func argumentsFor(topic summary.Topic) []uint32 {
	switch topic.Arguments() {
	case summary.TwoVertices:
		return []uint32{0, 1}
	case summary.OneVertex, summary.SomeVertices, summary.VertexAndHops:
		return []uint32{0}
	}
	return nil
}

func TestConformanceOfSplitAndMerge(t *testing.T) {
	var estimates coverage
	eachScenario(t, graphtest.Runs(14, 280), func(s *scenario) {
		rule := s.spec.Kind.Merge(s.spec)
		if rule == summary.MergeRefused {
			return
		}
		shards := s.shards(!s.spec.Kind.InsertOnly)
		merged, other := s.start(2), s.start(2)
		merged.feed(shards[0], 64)
		other.feed(shards[1], 64)
		before := other.transcript
		if s.deletes {
			before = func() []string { return nil } // a shard alone may hold negative counts
		}
		want := before()
		merged.Merge(other.Harness)
		if !slices.Equal(before(), want) {
			s.t.Fatalf("seed %d: the merge changed its source", s.seed)
		}
		merged.Harness = merged.Restored()
		merged.examine(merged.judge(s.updates), &estimates, rule != summary.MergeWeakens)
		if rule == summary.MergeIdentical && !(s.spec.Kind.InsertOnly && s.deletes) {
			whole := s.start(2)
			whole.consume()
			merged.mustAnswerAs(whole, "splitting and merging")
		}
	}, estimates.verify)
}

// A checksum stops damaged files long before this, so here it is enough not to panic or hang.
func TestConformanceOfDecodersToDamagedBytes(t *testing.T) {
	eachScenario(t, graphtest.Runs(2, 14), func(s *scenario) {
		u := s.start(1)
		u.consume()
		u.judge(s.updates)
		stored := u.Encoded()
		for range 60 {
			damaged, at := slices.Clone(stored), s.rng.IntN(min(len(stored), 1<<s.rng.IntN(20)))
			damaged[at] ^= byte(1 << s.rng.IntN(8))
			fresh, r := graphtest.NewIn(s.t, s.spec, u.Env), codec.NewReader(bytes.NewReader(damaged))
			fresh.Summary.Decode(r)
			if r.Finish() == nil {
				topic := s.spec.Kind.Offers(s.spec)[0].Topic
				fresh.Summary.Answer(s.t.Context(), summary.Question{Topic: topic, K: 1, Vertices: argumentsFor(topic)})
			}
		}
		fresh, r := graphtest.NewIn(s.t, s.spec, u.Env), codec.NewReader(bytes.NewReader(stored[:len(stored)-1]))
		if fresh.Summary.Decode(r); r.Finish() == nil {
			s.t.Fatalf("seed %d: a truncated summary was accepted", s.seed)
		}
	}, nil)
}

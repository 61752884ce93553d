package summaries

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// palette is the weights of a stream. The summary gets each times unit, a power of two.
type palette struct {
	weights []float64
	unit    float64
}

var palettes = []palette{
	{[]float64{1}, 1},
	{[]float64{1, 2, 3, 50}, 1},
	{[]float64{0, 1, 2}, 1},
	{[]float64{-3, -1, 0, 1, 2, 7}, 1},
	{[]float64{0.1, 0.3, 1, 1.05, 2.5, 700.7}, 1},
	{[]float64{1, 3, 1e9, 3e17}, 1},
	{[]float64{1, 2, 7}, 0x1p1021},
	{[]float64{1, 2, 7}, 0x1p-1074},
}

// habits are what the shards of one stream have in common.
type habits struct {
	palette
	noRepeats bool
	checked   bool  // deletions come as a reserve passes them on
	deletions int   // in ten updates
	burst     int   // insertions with which most shards begin
	start     int64 // of time
	disorder  int64 // in ticks
	restless  bool  // it is questioned and restored on the way, which must change nothing
}

// life is a summary that goes through random steps, beside a plain record of its graph.
type life struct {
	subject
	habits
	rng *rand.Rand

	copies  []stampedEdge // present, in order of arrival
	owed    []graph.Pair  // deletions that wait for an insertion
	newest  int64
	ticks   int64
	merged  bool
	pending []update.Update
}

type stampedEdge struct {
	graph.Edge
	stamp int64
}

func (c stampedEdge) pair() graph.Pair { return graph.PairOf(c.U, c.V) }

func (s *scenario) live(h habits, rng *rand.Rand, steps int) *life {
	l := &life{subject: s.start(1), habits: h, rng: rng, newest: math.MinInt64}
	for range h.burst * min(rng.IntN(3), 1) {
		l.insert()
	}
	for range steps {
		switch step := rng.IntN(40); {
		case s.vertices < 2 || step == 0:
			l.id(uint32(rng.IntN(s.vertices + 1)))
		case step == 1 && steps > 3 && s.spec.Kind.Merge(s.spec) != summary.MergeRefused:
			l.tell("merge {")
			l.merge(s.live(h, rng, rng.IntN(steps/2)))
			l.tell("}")
		case step == 2:
			l.flushBesideStrayName()
		case step == 3 && h.restless:
			l.flush()
			l.tell("restore")
			l.Harness = l.Restored()
		case step >= 4 && step <= 6 && h.restless && s.vertices < 20:
			l.ask()
		case step <= 6:
		case rng.IntN(10) < h.deletions:
			l.delete()
		default:
			l.insert()
		}
	}
	l.flush()
	return l
}

func (l *life) tell(format string, args ...any) {
	if s := l.scenario; l.restless && s.vertices < 20 {
		s.story = append(s.story, fmt.Sprintf(format, args...))
	}
}

func (l *life) anyPair() (u, v uint32) {
	n := l.scenario.vertices
	first := l.rng.IntN(n)
	return uint32(first), uint32((first + 1 + l.rng.IntN(n-1)) % n)
}

func (l *life) copiesOf(p graph.Pair) (count int) {
	for _, c := range l.copies {
		if c.pair() == p {
			count++
		}
	}
	return count
}

// send queues an update, unless the summary refuses it.
func (l *life) send(e update.Update) bool {
	named := e
	e.Weight *= l.unit
	e = l.inIDs([]update.Update{e})[0]
	if checker, ok := l.Summary.(summary.Checker); ok {
		if l.flush(); checker.Check(graphtest.Batch([]update.Update{e}), l.checked) != nil {
			return false
		}
	}
	if l.tell("%c(%d %d %v)", "+-~"[e.Op], named.Src, named.Dst, named.Weight); e.Time != update.NoTime {
		l.tell("at %d", (e.Time-l.start)/(l.Spec.Span.Micros/8))
	}
	l.pending = append(l.pending, e)
	return true
}

func (l *life) flush() {
	l.Feed(l.pending...)
	l.pending = nil
}

// flushBesideStrayName is a reader that has gone ahead of the updates, and is then stopped.
func (l *life) flushBesideStrayName() {
	known := l.Env.Names.Len()
	l.Env.Names.Intern("stray")
	l.tell("stray")
	l.flush()
	l.Env.Names.Truncate(known)
}

func (l *life) insert() {
	u, v := l.anyPair()
	c := stampedEdge{graph.Edge{U: u, V: v, Weight: l.weights[l.rng.IntN(len(l.weights))]}, l.ticks + 1}
	e := update.Update{Src: u, Dst: v, Weight: c.Weight, Time: update.NoTime}
	if span := l.Spec.Span.Micros; span > 0 {
		c.stamp = l.start + (l.ticks/2-l.rng.Int64N(l.disorder+1))*(span/8)
		e.Time = c.stamp
	}
	if l.noRepeats && l.copiesOf(c.pair()) > 0 || !l.send(e) {
		return
	}
	l.ticks, l.newest = l.ticks+1, max(l.newest, c.stamp)
	l.record(c)
}

func (l *life) record(c stampedEdge) {
	if at := slices.Index(l.owed, c.pair()); at >= 0 {
		l.owed = slices.Delete(l.owed, at, at+1)
	} else {
		l.copies = append(l.copies, c)
	}
}

func (l *life) delete() {
	e := update.Update{Op: update.Delete, Weight: math.NaN(), Time: update.NoTime}
	if e.Src, e.Dst = l.anyPair(); len(l.copies) > 0 && l.rng.IntN(4) > 0 {
		c := l.copies[l.rng.IntN(len(l.copies))]
		if e.Src, e.Dst = c.V, c.U; l.rng.IntN(2) == 0 {
			e.Weight = c.Weight
		}
	}
	p := graph.PairOf(e.Src, e.Dst)
	at, copies := l.newestCopy(p, e.Weight), l.copiesOf(p)
	switch {
	case at < 0 && (l.checked || !l.Spec.Kind.InsertOnly && (l.noRepeats || len(l.weights) > 1)):
		return
	case copies > 1 && l.merged && l.Spec.Kind.Role == summary.Windowed:
		return // two windows do not record which of their copies came last
	case l.checked:
		if e.Weight = l.copies[at].Weight; copies > 1 {
			e.Op = update.DeleteSpare
		}
	}
	if l.send(e) {
		l.remove(p, at)
	}
}

func (l *life) newestCopy(p graph.Pair, weight float64) int {
	for at, c := range slices.Backward(l.copies) {
		if c.pair() == p && (c.Weight == weight || math.IsNaN(weight)) {
			return at
		}
	}
	return -1
}

// remove takes out the copy at a place. If there is none, only a summary that takes deletions keeps count.
func (l *life) remove(p graph.Pair, at int) {
	if at >= 0 {
		l.copies = slices.Delete(l.copies, at, at+1)
	} else if !l.Spec.Kind.InsertOnly {
		l.owed = append(l.owed, p)
	}
}

func (l *life) merge(other *life) {
	if l.noRepeats && slices.ContainsFunc(other.copies, func(c stampedEdge) bool { return l.copiesOf(c.pair()) > 0 }) {
		l.tell("not merged")
		return
	}
	l.flush()
	l.Merge(other.Harness)
	for _, p := range other.owed {
		l.remove(p, l.newestCopy(p, math.NaN()))
	}
	for _, c := range other.copies {
		l.record(c)
	}
	l.newest, l.merged = max(l.newest, other.newest), true
}

// ask holds the summary's answers to the record, and a window's to a shorter span too.
func (l *life) ask() {
	l.flush()
	l.tell("ask")
	span := l.Spec.Span
	if len(l.copies)%3 == 0 {
		span = value.Span{Count: (span.Count + 1) / 2, Micros: span.Micros / 2}
	}
	var edges []graph.Edge
	for _, c := range l.copies {
		if span.IsZero() || c.stamp > l.newest-span.Count-span.Micros {
			edges = append(edges, graph.Edge{U: l.id(c.U), V: l.id(c.V), Weight: c.Weight})
		}
	}
	j := newJudge(l.Env.Names, edges, !span.IsZero())
	j.span, j.unit, j.hostile = span, l.unit, l.unit != 1 || l.weights[0] < 0
	if len(l.copies)%2 == 0 {
		ended, cancel := context.WithCancel(l.scenario.t.Context())
		cancel()
		l.examineUntil(ended, j, new(coverage), false)
	}
	l.examine(j, new(coverage), false)
	if span == l.Spec.Span {
		l.checkCounts(j)
	}
}

// checkCounts holds a summary to the copies that it claims to know, since deletions are checked by them.
func (l *life) checkCounts(j *judge) {
	counter, counts := l.Summary.(summary.Counter)
	if !counts {
		return
	}
	want := map[graph.Pair]int64{}
	for _, c := range l.copies {
		want[graph.PairOf(l.id(c.U), l.id(c.V))]++
	}
	for i, u := range j.known {
		for _, v := range j.known[:i] {
			p := graph.PairOf(u, v)
			got, known := counter.Copies(u, v)
			if known && (got > 0 != j.present[p] || j.span.IsZero() && max(got, 0) != want[p]) {
				l.scenario.t.Fatalf("seed %d: %d copies of (%s, %s), not %d\n%s",
					l.scenario.seed, got, j.names.Name(u), j.names.Name(v), want[p], strings.Join(l.scenario.story, "; "))
			}
		}
	}
}

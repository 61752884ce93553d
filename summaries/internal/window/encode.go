package window

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

// The stored forms of a log's entry. Stamps are stored as differences, which may wrap around.
const (
	deletedEntry = iota
	plainEntry
	weightedEntry
	entryForms
)

func (w *window) Encode(out *codec.Writer) {
	out.Int(w.newest)
	out.Len(w.room)
	out.Bool(w.log.forgets)
	out.Len(len(w.log.entries))
	previous := w.newest
	for _, e := range w.log.entries {
		out.Int(e.stamp - previous)
		previous = e.stamp
		switch {
		case e.pair == deleted:
			out.Uint(deletedEntry)
		case e.weight == 1:
			out.Uint(plainEntry)
			edgemap.WritePair(out, e.pair)
		default:
			out.Uint(weightedEntry)
			edgemap.WritePair(out, e.pair)
			out.Float(e.weight)
		}
	}
	if out.Bool(w.past.horizon != never); w.past.horizon != never {
		w.past.encode(out)
	}
}

func (p *past) encode(out *codec.Writer) {
	p.settle()
	out.Int(p.horizon)
	out.Int(p.matchings.late)
	out.Int(p.matchings.unseen)
	p.writeEdges(out, p.forests)
	out.Len(len(p.matchings.buckets))
	for _, b := range p.matchings.buckets {
		out.Int(b.start)
		p.writeEdges(out, b.matched)
		p.writeEdges(out, b.opening)
	}
}

func (p *past) writeEdges(out *codec.Writer, edges []dated) {
	out.Len(len(edges))
	previous := p.horizon
	for _, e := range edges {
		out.Int(e.stamp - previous)
		previous = e.stamp
		edgemap.WritePair(out, e.pair)
		out.Bool(e.lost)
	}
}

func (w *window) Decode(in *codec.Reader) {
	least, n := w.newest, w.env.Names.Len()
	w.newest, w.room = in.Int(), in.Below(math.MaxInt32)
	in.Check(w.newest >= least && w.room > 0 && (w.span.Count == 0 || w.newest < -earliest), "a window's position is out of range")
	w.log.forgets = in.Format < 2 || in.Bool()
	stamp := w.newest
	for range in.Items() {
		stamp += in.Int()
		e := entry{stamp: stamp, weight: 1}
		form := in.Below(entryForms)
		if form != deletedEntry {
			e.pair = edgemap.ReadPair(in, n)
		}
		if form == weightedEntry {
			e.weight = in.Float()
		}
		in.Check(stamp <= w.newest && e.copies() > 0 && !math.IsInf(e.weight, 0), "a window's edge is out of range")
		w.log.entries, w.log.doubts = append(w.log.entries, e), w.log.doubts || e.isDoubtful()
	}
	w.log.holes, w.log.unsorted = true, !slices.IsSortedFunc(w.log.entries, byStamp)
	if in.Bool() {
		w.scratch.grow(n)
		w.past.decode(in, n, &w.scratch)
		in.Check(w.past.horizon <= w.newest, "a window's past is ahead of it")
	}
}

func (p *past) decode(in *codec.Reader, vertices int, s *scratch) {
	h := &p.matchings
	p.horizon, h.late, h.unseen = in.Int(), in.Int(), in.Int()
	p.forests = p.readEdges(in, vertices)
	newestFirst := true
	for i := 1; i < len(p.forests); i++ {
		newestFirst = newestFirst && p.forests[i].stamp <= p.forests[i-1].stamp
	}
	in.Check(newestFirst, "a window's forests are out of order")
	start := int64(earliest)
	for range in.Items() {
		b := bucket{start: in.Int(), matched: p.readEdges(in, vertices), opening: p.readEdges(in, vertices)}
		if in.Check(start <= b.start && b.start <= p.horizon, "a window's matchings are out of order") {
			in.Check(len(s.extend(nil, b.matched)) == len(b.matched) && len(s.extend(nil, b.opening)) == len(b.opening), "a vertex is matched twice")
		}
		h.buckets, start = append(h.buckets, b), b.start
	}
	in.Check(len(h.buckets) > 0 && max(h.late, h.unseen) <= p.horizon, "a window's matchings are incomplete")
}

func (p *past) readEdges(in *codec.Reader, vertices int) (edges []dated) {
	stamp := p.horizon
	for range in.Items() {
		stamp += in.Int()
		edges = append(edges, dated{stamp, edgemap.ReadPair(in, vertices), in.Bool()})
		in.Check(earliest <= stamp && stamp <= p.horizon, "a window's edge is out of range")
	}
	return edges
}

package densest

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
	"github.com/edgewise/edgewise/summaries/internal/edgemap"
)

const (
	salt       = 0x64656e73657374
	everything = math.MaxUint64
)

// sample holds each edge whose hash is at most a limit, with its count. Whenever it passes its
// budget the limit falls by an eighth. It never rises, so the count of a held edge is whole.
// Counts are taken to stay below 2^31, at an edge and at a vertex.
type sample struct {
	names  *names.Dict
	budget int
	limit  uint64
	edges  edgemap.Table[int32]
	copies []int32 // at each vertex, of all edges
	view   *view   // nil after any update
}

func (s *sample) hash(p graph.Pair) uint64 {
	u, v := p.Ends()
	keys := s.names.Keys()
	return names.EdgeHash(keys[u], keys[v], salt)
}

// rate is the chance that an edge is held.
func (s *sample) rate() float64 { return (float64(s.limit) + 1) / (1 << 64) }

func (s *sample) Apply(b *update.Batch) {
	s.view, s.copies = nil, memory.Grown(s.copies, s.names.Len())
	keys := s.names.Keys()
	for i, u := range b.Src {
		v, change := b.Dst[i], int32(1)
		if b.Op(i) != update.Insert {
			change = -1
		}
		s.copies[u] += change
		s.copies[v] += change
		if names.EdgeHash(keys[u], keys[v], salt) <= s.limit {
			s.add(graph.PairOf(u, v), change)
			s.fit()
		}
	}
}

func (s *sample) add(p graph.Pair, change int32) {
	if count := s.edges.Find(p); count == nil {
		s.edges.Add(p, change)
	} else if *count += change; *count == 0 {
		s.edges.Remove(p)
	}
}

func (s *sample) fit() {
	for s.edges.Len() > s.budget && s.limit > 0 {
		s.lower(s.limit - s.limit/8 - 1)
	}
}

func (s *sample) lower(limit uint64) {
	s.limit = limit
	for _, e := range s.edges.Drain(nil) {
		if s.hash(e.Pair) <= limit {
			s.edges.Add(e.Pair, e.Value)
		}
	}
}

// sorted lists the edges in an order that does not depend on the table's history.
func (s *sample) sorted() []edgemap.Entry[int32] {
	entries := make([]edgemap.Entry[int32], 0, s.edges.Len())
	for p, count := range s.edges.All() {
		entries = append(entries, edgemap.Entry[int32]{Pair: p, Value: count})
	}
	slices.SortFunc(entries, func(a, b edgemap.Entry[int32]) int { return cmp.Compare(a.Pair, b.Pair) })
	return entries
}

func (s *sample) Copies(u, v uint32) (copies int64, known bool) {
	p := graph.PairOf(u, v)
	if count := s.edges.Find(p); count != nil {
		return int64(*count), true
	}
	return 0, s.hash(p) <= s.limit
}

func (s *sample) State() string {
	if s.limit == everything {
		return "exact, holding " + value.Counted(s.edges.Len(), "edge")
	}
	return fmt.Sprintf("holding %s, 1 in %.3g", value.Counted(s.edges.Len(), "edge"), 1/s.rate())
}

func (s *sample) Bytes() int64 { return s.edges.Bytes() + 4*int64(cap(s.copies)) + s.view.bytes() }

// Merge adds all of other before it lowers the limit further, since counts may cancel.
func (s *sample) Merge(other summary.Summary, ids []uint32) {
	o := other.(*sample)
	s.view, s.copies = nil, memory.Grown(s.copies, s.names.Len())
	for v, copies := range o.copies[:min(len(o.copies), len(ids))] {
		s.copies[ids[v]] += copies
	}
	if o.limit < s.limit {
		s.lower(o.limit)
	}
	for _, e := range o.sorted() {
		if p := e.Pair.Renumbered(ids); s.hash(p) <= s.limit {
			s.add(p, e.Value)
		}
	}
	s.fit()
}

func (s *sample) Encode(w *codec.Writer) {
	w.Uint(s.limit)
	s.copies = memory.Grown(s.copies, s.names.Len())
	for _, copies := range s.copies[:s.names.Len()] {
		w.Int(int64(copies))
	}
	w.Len(s.edges.Len())
	for _, e := range s.sorted() {
		edgemap.WritePair(w, e.Pair)
		w.Int(int64(e.Value))
	}
}

func (s *sample) Decode(r *codec.Reader) {
	count := func() int32 {
		n := r.Int()
		r.Check(int64(int32(n)) == n, "a count of copies is out of range")
		return int32(n)
	}
	s.limit, s.copies = r.Uint(), make([]int32, s.names.Len())
	for v := range s.copies {
		s.copies[v] = count()
	}
	last := graph.Pair(0)
	for range r.Items() {
		p, copies := edgemap.ReadPair(r, s.names.Len()), count()
		if r.Check(p > last && copies != 0, "a sampled edge is malformed") && r.Check(s.hash(p) <= s.limit, "an edge is not of the sample") {
			s.edges.Add(p, copies)
			last = p
		}
	}
	r.Check(s.edges.Len() <= s.budget || s.limit == 0, "the sample is over its budget")
}

package packed

import (
	"iter"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Block is some edges, in order of their larger end and then of their smaller one.
type Block struct {
	list
	firstRow uint32
}

// Len is the number of edges.
func (b *Block) Len() int { return len(b.keys) }

// Ends returns the smaller end of edge i and the larger.
func (b *Block) Ends(i int) (u, v uint32) {
	return uint32(b.keys[i]), b.firstRow + uint32(b.keys[i]>>32)
}

// Copies returns those of edge i.
func (b *Block) Copies(i int) Copies { return b.at(i) }

// AllSingle reports whether each edge is sure to be one copy of weight 1.
func (b *Block) AllSingle() bool { return len(b.copies) == 0 }

// Blocks yields all the edges in order. Without withCopies each looks single. A block is valid
// until the next one, and the graph must not change meanwhile.
func (g *Graph) Blocks(withCopies bool) iter.Seq[*Block] {
	g.Settle()
	return g.blocks(withCopies, 0, 1)
}

func (g *Graph) blocks(withCopies bool, part, parts int) iter.Seq[*Block] {
	return func(yield func(*Block) bool) {
		var b Block
		for i, s := range g.lower.shelves {
			for at := 0; s != nil && i%parts == part && at < len(s.pages); at++ {
				p := &s.pages[at]
				p.unpack(&b.list, withCopies && !p.allSingle())
				if b.firstRow = uint32(i * shelfRows); b.Len() > 0 && !yield(&b) {
					return
				}
			}
		}
	}
}

// Edges streams each edge once, with its copies' weights combined by rule.
func (g *Graph) Edges(rule graph.Combine) graph.Stream {
	return func(yield func([]graph.Edge) bool) { g.Parts(rule, 1)[0](yield) }
}

// Parts is Edges in n parts, which may be read side by side until the next update.
func (g *Graph) Parts(rule graph.Combine, n int) []graph.Stream {
	g.Settle()
	parts := make([]graph.Stream, n)
	for i := range parts {
		parts[i] = edgesOf(g.blocks(!g.UnitWeights(rule), i, n), rule)
	}
	return parts
}

func edgesOf(blocks iter.Seq[*Block], rule graph.Combine) graph.Stream {
	return func(yield func([]graph.Edge) bool) {
		var edges []graph.Edge
		for b := range blocks {
			edges = slices.Grow(edges[:0], b.Len())[:b.Len()]
			for i := range edges {
				u, v := b.Ends(i)
				edges[i] = graph.Edge{U: u, V: v, Weight: 1}
			}
			for i, c := range b.copies {
				edges[i].Weight = c.Combined(rule)
			}
			if !yield(edges) {
				return
			}
		}
	}
}

// Rows returns the graph on n vertices, with weights combined by rule. It is valid until the next update.
// The first call takes linear time, and later ones none, unless many updates have come between.
func (g *Graph) Rows(n int, rule graph.Combine) graph.Rows {
	if g.Settle(); g.upper == nil {
		upper := &table{}
		for b := range g.Blocks(false) {
			for i := range b.Len() {
				u, v := b.Ends(i)
				upper.logFor(u).put(keyOf(u, v) << 1)
			}
			upper.logged(b.Len(), g.Threads)
		}
		upper.settle(g.Threads)
		g.upper = upper
	}
	g.unread = 0
	if g.UnitWeights(rule) {
		rule = graph.Unweighted
	}
	return &rows{[2]*table{&g.lower, g.upper}, n, rule}
}

type rows struct {
	halves [2]*table // the lower and the upper
	n      int
	rule   graph.Combine
}

func (r *rows) Len() int       { return r.n }
func (r *rows) EdgeCount() int { return r.halves[0].edges }

func (r *rows) Degree(v uint32) (degree int) {
	for _, t := range r.halves {
		pages := t.shelfOf(v).rowPages(v % shelfRows)
		for i := range pages {
			degree += pages[i].degree(v % shelfRows)
		}
	}
	return degree
}

func (t *table) appendRow(v uint32, columns []uint32, copies *[]Copies) []uint32 {
	pages := t.shelfOf(v).rowPages(v % shelfRows)
	for i := range pages {
		columns = pages[i].appendRow(v%shelfRows, columns, copies)
	}
	return columns
}

func (r *rows) Row(v uint32, buf *graph.Buffer) []uint32 {
	buf.To = r.halves[1].appendRow(v, r.halves[0].appendRow(v, buf.To[:0], nil), nil)
	return buf.To
}

// WeightedRow looks each larger neighbour's weight up in that neighbour's row, so that it is held only once.
func (r *rows) WeightedRow(v uint32, buf *graph.Buffer) (to []uint32, weights []float64) {
	if r.rule == graph.Unweighted {
		return r.Row(v, buf), nil
	}
	copies := make([]Copies, 0, 32)
	to = r.halves[1].appendRow(v, r.halves[0].appendRow(v, buf.To[:0], &copies), nil)
	weights = buf.Weights[:0]
	for _, c := range copies {
		weights = append(weights, c.Combined(r.rule))
	}
	for _, larger := range to[len(copies):] {
		weights = append(weights, r.halves[0].copies(larger, v).Combined(r.rule))
	}
	buf.To, buf.Weights = to, weights
	return to, weights
}

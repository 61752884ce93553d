package sketch

import (
	"iter"

	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// Tables and decodes speak of nodes. In a plain sketch a node is a vertex. In the double
// cover, vertex v has the nodes 2v and 2v+1, and an edge joins each node of one end to
// the other node of the other. The two share their vertex's list and depth, so their
// keys must give an edge the same level.

func (s *incidence) sides() int                  { return 1 << s.cover }
func (s *incidence) vertices() int               { return len(s.keys) }
func (s *incidence) nodes() int                  { return len(s.keys) << s.cover }
func (s *incidence) vertexOf(node uint32) uint32 { return node >> (s.cover & 1) }
func (s *incidence) depthAt(node uint32) int     { return s.depth(s.vertexOf(node)) }

func (s *incidence) node(v uint32, side int) uint32 { return v<<(s.cover&1) | uint32(side) }

// twinKey is the key of a vertex's second node. It differs in the low half alone: the high half decides levels.
func twinKey(key uint64) uint64 { return key ^ (names.Mix(key)>>32 | 1) }

func (s *incidence) key(node uint32) uint64 {
	key := s.keys[s.vertexOf(node)]
	if node&s.cover == 1 {
		return twinKey(key)
	}
	return key
}

// nodeKeys returns the key of each node.
func (s *incidence) nodeKeys() []uint64 {
	if s.cover == 0 {
		return s.keys
	}
	keys := make([]uint64, s.nodes())
	for node := range keys {
		keys[node] = s.key(uint32(node))
	}
	return keys
}

// across returns the node that an edge to the vertex far reaches from near.
func (s *incidence) across(near, far uint32) uint32 { return far<<(s.cover&1) | ^near&s.cover }

// level returns the level of the edge between two vertices.
func (s *incidence) level(u, v uint32) int { return s.levelAt(s.node(u, 0), s.node(v, 0)) }

func (s *incidence) levelAt(a, b uint32) int { return cell.Level(s.key(a), s.key(b)) }

// code returns the code of an edge as the node near sees it, and its column.
func (s *incidence) code(near, far uint32) (code cell.Code, column int) {
	code = cell.Encode(s.key(near), s.key(far))
	code.Place &= s.spread
	return code, int(code.Fingerprint>>14) * s.width >> 16
}

// tablesAt returns a node's tables at a level below its depth, by column.
func (s *incidence) tablesAt(node uint32, level int) []*cell.Table {
	return s.tablesOf(s.vertexOf(node))[(level*s.sides()+int(node&s.cover))*s.width:][:s.width]
}

// edgesAt yields the nodes that l, the list of a node's vertex, joins it to, with the counts.
func (s *incidence) edgesAt(node uint32, l *list) iter.Seq2[uint32, int64] {
	return func(yield func(uint32, int64) bool) {
		for far, count := range l.all() {
			if !yield(s.across(node, far), count) {
				return
			}
		}
	}
}

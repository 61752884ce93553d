package connect

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
)

// searcher labels each vertex with its component. A merge or a split relabels the smaller side.
type searcher struct {
	census   *census
	vertices []vertex
	lists    pool[[]uint32] // the neighbours that do not fit in their vertex
	listed   int            // room in those lists
	parts    pool[part]     // by label
	credit   int            // steps that it may still take
	// The newest edges that joined nothing. Until some other edge goes, they can be taken back without a search.
	needless []graph.Pair

	marks   []uint8 // by vertex, apart from the rest so that they stay in the cache
	queues  [2][]uint32
	touched uint32 // keeps loads from being optimised away
}

// The marks of a vertex are one for each side of a search, and this one for good.
const hasLeftOut = 1 << 2

// vertex is half a cache line.
type vertex struct {
	label  uint32
	degree uint32
	near   [nearby]uint32 // its neighbours, or else the number of their list
}

const nearby = 6

type part struct {
	size    uint32
	leaders [graph.Ranks]uint32 // None until one is asked for
}

var noLeaders = [graph.Ranks]uint32{graph.None, graph.None}

// pool hands out the items of a list by number, and takes them back.
type pool[T any] struct {
	items []T
	free  []uint32
}

func (p *pool[T]) add(item T) uint32 {
	if len(p.free) == 0 {
		p.items = append(p.items, item)
		return uint32(len(p.items) - 1)
	}
	number := p.free[len(p.free)-1]
	p.items[number], p.free = item, p.free[:len(p.free)-1]
	return number
}

func (p *pool[T]) release(number uint32) {
	p.items[number], p.free = *new(T), append(p.free, number)
}

func newSearcher(n int, c *census) *searcher {
	return &searcher{census: c, vertices: memory.Table[vertex](n, n+n/16), marks: make([]uint8, n)}
}

// label gives the vertices their first labels.
func (s *searcher) label(sets *graph.UnionFind) {
	for v, number := range sets.Numbering() {
		if s.vertices[v].label = number; int(number) == len(s.parts.items) {
			s.parts.add(part{uint32(sets.Size(uint32(v))), noLeaders})
			s.census.count(sets.Size(uint32(v)), 1)
		}
	}
}

func (s *searcher) addVertex() {
	s.vertices, s.marks = append(s.vertices, vertex{label: s.parts.add(part{1, noLeaders})}), append(s.marks, 0)
}

func (s *searcher) neighbours(v uint32) []uint32 {
	x := &s.vertices[v]
	if x.degree <= nearby {
		return x.near[:x.degree]
	}
	return s.lists.items[x.near[0]]
}

func (s *searcher) attach(u, v uint32) {
	s.addNeighbour(u, v)
	s.addNeighbour(v, u)
}

func (s *searcher) addNeighbour(v, to uint32) {
	x := &s.vertices[v]
	if x.degree++; x.degree <= nearby {
		x.near[x.degree-1] = to
		return
	}
	if x.degree == nearby+1 {
		x.near[0] = s.lists.add(append(make([]uint32, 0, 2*nearby), x.near[:]...))
		s.listed += 2 * nearby
	}
	list := &s.lists.items[x.near[0]]
	s.listed -= cap(*list)
	*list = append(*list, to)
	s.listed += cap(*list)
}

func (s *searcher) dropNeighbour(v, to uint32) {
	x, list := &s.vertices[v], s.neighbours(v)
	list[s.place(list, to)] = list[len(list)-1]
	if x.degree--; x.degree > nearby {
		s.lists.items[x.near[0]] = list[:x.degree]
	} else if x.degree == nearby {
		s.lists.release(x.near[0])
		s.listed -= cap(list)
		copy(x.near[:], list)
	}
}

func (s *searcher) place(list []uint32, v uint32) int {
	s.credit -= len(list) / 16
	return slices.Index(list, v)
}

func (s *searcher) has(u, v uint32) bool {
	if s.vertices[u].degree > s.vertices[v].degree {
		u, v = v, u
	}
	return s.place(s.neighbours(u), v) >= 0
}

func (s *searcher) leaveOut(v uint32) { s.marks[v] |= hasLeftOut }

func (s *searcher) partOf(v uint32) *part { return &s.parts.items[s.vertices[v].label] }

func (s *searcher) Together(u, v uint32) bool { return s.vertices[u].label == s.vertices[v].label }

func (s *searcher) Size(v uint32) int { return int(s.partOf(v).size) }

func (s *searcher) Leader(by graph.Rank, v uint32) uint32 {
	leader := &s.partOf(v).leaders[by]
	if *leader == graph.None {
		*leader = s.first(by, graph.None, s.component(v))
	}
	return *leader
}

func (s *searcher) first(by graph.Rank, leader uint32, others []uint32) uint32 {
	for _, v := range others {
		leader = s.census.orders.First(by, leader, v)
	}
	return leader
}

func (s *searcher) insert(u, v uint32) {
	if !s.Together(u, v) {
		if s.Size(u) < s.Size(v) {
			u, v = v, u
		}
		large, moved := s.partOf(u), s.component(v)
		s.census.joined(int(large.size), len(moved), 1)
		large.size += uint32(len(moved))
		for by, leader := range large.leaders {
			if leader != graph.None {
				large.leaders[by] = s.first(graph.Rank(by), leader, moved)
			}
		}
		s.parts.release(s.vertices[v].label)
		s.relabel(moved, s.vertices[u].label)
	} else {
		const remembered = 32
		s.needless = append(slices.Delete(s.needless, 0, len(s.needless)/remembered), graph.PairOf(u, v))
	}
	s.attach(u, v)
}

func (s *searcher) relabel(vertices []uint32, label uint32) {
	for _, v := range vertices {
		s.vertices[v].label = label
	}
}

func (s *searcher) remove(u, v uint32) (sure bool) {
	s.dropNeighbour(u, v)
	s.dropNeighbour(v, u)
	if at := slices.Index(s.needless, graph.PairOf(u, v)); at >= 0 {
		s.needless = slices.Delete(s.needless, at, at+1)
		return true
	}
	s.needless = s.needless[:0]
	side := s.cutOff(u, v)
	if side == nil {
		return true
	}
	old, label := s.vertices[u].label, s.parts.add(part{uint32(len(side)), noLeaders})
	s.relabel(side, label)
	rest := &s.parts.items[old]
	rest.size -= uint32(len(side))
	s.census.joined(int(rest.size), len(side), -1)
	for by, leader := range rest.leaders {
		if leader != graph.None && s.vertices[leader].label == label {
			rest.leaders[by] = graph.None
		}
	}
	return !slices.ContainsFunc(side, func(v uint32) bool { return s.marks[v]&hasLeftOut != 0 })
}

// cutOff searches from u and v in step. It returns the side that runs out first, or nil if they meet.
func (s *searcher) cutOff(u, v uint32) []uint32 {
	defer s.unmark(0)
	defer s.unmark(1)
	s.start(0, u)
	s.start(1, v)
	var done [2]int
	// Each side's steps include those of its next vertex, so that a hub waits for the other side.
	steps := [2]uint32{s.vertices[u].degree, s.vertices[v].degree}
	for {
		side := 0
		if steps[1] < steps[0] {
			side = 1
		}
		if s.expand(side, s.queues[side][done[side]]) {
			return nil
		}
		if done[side]++; done[side] == len(s.queues[side]) {
			return s.queues[side]
		}
		steps[side] += s.vertices[s.queues[side][done[side]]].degree
	}
}

// component lists the vertices that v reaches, until the next search.
func (s *searcher) component(v uint32) []uint32 {
	s.start(0, v)
	for i := 0; i < len(s.queues[0]); i++ {
		s.expand(0, s.queues[0][i])
	}
	s.unmark(0)
	return s.queues[0]
}

func (s *searcher) start(side int, v uint32) {
	s.queues[side] = append(s.queues[side][:0], v)
	s.marks[v] |= 1 << side
}

// expand queues the new neighbours of v, and reports whether the other side has seen one.
func (s *searcher) expand(side int, v uint32) (met bool) {
	near, queue, marks := s.neighbours(v), s.queues[side], s.marks
	s.credit -= 1 + len(near)
	length, seen, touched := len(queue), uint8(0), uint32(0)
	queue = slices.Grow(queue, len(near))[:length+len(near)]
	// No branch depends on a neighbour, so each is fetched while the search goes on.
	for _, w := range near {
		mark := marks[w]
		queue[length], marks[w], seen = w, mark|1<<(side&1), seen|mark
		length += int(^mark >> (side & 1) & 1)
		touched += s.vertices[w].degree
	}
	s.queues[side], s.touched = queue[:length], touched
	return seen&(2>>side) != 0
}

func (s *searcher) unmark(side int) {
	for _, v := range s.queues[side] {
		s.marks[v] &= hasLeftOut
	}
}

func (s *searcher) members() []uint32 {
	sets, chosen := make([]uint32, len(s.vertices)), make([]uint32, len(s.parts.items))
	for v := range sets {
		member := &chosen[s.vertices[v].label]
		if *member == 0 {
			*member = uint32(v) + 1
		}
		sets[v] = *member - 1
	}
	return sets
}

func (s *searcher) bytes() int64 {
	return int64(33*len(s.vertices) + 24*cap(s.lists.items) + 12*cap(s.parts.items) + 4*(s.listed+cap(s.queues[0])+cap(s.queues[1])))
}

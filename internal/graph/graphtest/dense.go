package graphtest

import "slices"

// Cores returns each vertex's core number, by removing the vertices below each k until none is left.
func (g Graph) Cores() []int {
	near, cores := g.Simple().Neighbours(), make([]int, g.N)
	alive := slices.Repeat([]bool{true}, g.N)
	for k := 1; slices.Contains(alive, true); k++ {
		for removed := true; removed; {
			removed = false
			for v := range g.N {
				degree := 0
				for _, u := range near[v] {
					if alive[u] {
						degree++
					}
				}
				if alive[v] && degree < k {
					alive[v], cores[v], removed = false, k-1, true
				}
			}
		}
	}
	return cores
}

// Diameter returns the longest finite distance, from a search at every vertex.
func (g Graph) Diameter() (longest int) {
	for v := range g.N {
		longest = max(longest, slices.Max(g.Hops(v)))
	}
	return longest
}

// EdgesAmong counts the distinct edges that have both ends in a set.
func (g Graph) EdgesAmong(set []int) (edges int) {
	for _, e := range g.Simple().Edges {
		if slices.Contains(set, int(e.U)) && slices.Contains(set, int(e.V)) {
			edges++
		}
	}
	return edges
}

// Densest returns the most edges per vertex of any subgraph, by Goldberg's cuts on a matrix.
func (g Graph) Densest() float64 {
	simple := g.Simple()
	edges, vertices := len(simple.Edges), max(g.N, 1)
	for {
		// A cut that has S with the source weighs a constant less 2(vertices·e(S) - edges·|S|).
		source, sink, room := g.N, g.N+1, make([][]int, g.N+2)
		for v := range room {
			if room[v] = make([]int, g.N+2); v < g.N {
				room[v][sink] = 2 * edges
			}
		}
		for _, e := range simple.Edges {
			room[e.U][e.V], room[e.V][e.U] = vertices, vertices
			room[source][e.U] += vertices
			room[source][e.V] += vertices
		}
		denser := sourceSide(room, source, sink)[1:]
		if len(denser) == 0 {
			return float64(edges) / float64(vertices)
		}
		edges, vertices = simple.EdgesAmong(denser), len(denser)
	}
}

// sourceSide fills shortest paths until none is left, and returns what the source still reaches, itself first.
func sourceSide(room [][]int, source, sink int) []int {
	for {
		parent, reached := slices.Repeat([]int{-1}, len(room)), []int{source}
		parent[source] = source
		for i := 0; i < len(reached) && parent[sink] < 0; i++ {
			for v, left := range room[reached[i]] {
				if left > 0 && parent[v] < 0 {
					parent[v], reached = reached[i], append(reached, v)
				}
			}
		}
		if parent[sink] < 0 {
			return reached
		}
		sent := room[parent[sink]][sink]
		for v := sink; v != source; v = parent[v] {
			sent = min(sent, room[parent[v]][v])
		}
		for v := sink; v != source; v = parent[v] {
			room[parent[v]][v] -= sent
			room[v][parent[v]] += sent
		}
	}
}

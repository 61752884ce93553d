package graphtest

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Simple returns g with one edge of weight 1 for each pair that has any.
func (g Graph) Simple() Graph {
	simple, seen := Graph{N: g.N}, map[graph.Pair]bool{}
	for _, e := range g.Edges {
		if pair := graph.PairOf(e.U, e.V); !seen[pair] {
			seen[pair] = true
			simple.Add(int(e.U), int(e.V))
		}
	}
	return simple
}

// Neighbours lists, for each vertex, the far end of each edge at it.
func (g Graph) Neighbours() [][]int {
	lists := make([][]int, g.N)
	for _, e := range g.Edges {
		lists[e.U], lists[e.V] = append(lists[e.U], int(e.V)), append(lists[e.V], int(e.U))
	}
	return lists
}

// flood fills hops, which is -1 where not yet reached, and returns the vertices it reached.
func flood(lists [][]int, from int, hops []int) []int {
	hops[from] = 0
	queue := []int{from}
	for i := 0; i < len(queue); i++ {
		for _, v := range lists[queue[i]] {
			if hops[v] < 0 {
				hops[v] = hops[queue[i]] + 1
				queue = append(queue, v)
			}
		}
	}
	return queue
}

// Hops returns the distance to each vertex, or -1 where there is no path.
func (g Graph) Hops(from int) []int {
	hops := slices.Repeat([]int{-1}, g.N)
	flood(g.Neighbours(), from, hops)
	return hops
}

// Components returns the smallest vertex in each vertex's component, and their number.
func (g Graph) Components() (labels []int, count int) {
	lists, hops := g.Neighbours(), slices.Repeat([]int{-1}, g.N)
	labels = make([]int, g.N)
	for first := range g.N {
		if hops[first] < 0 {
			count++
			for _, v := range flood(lists, first, hops) {
				labels[v] = first
			}
		}
	}
	return labels, count
}

// Bipartite reports whether g has no odd cycle.
func (g Graph) Bipartite() bool {
	lists, hops := g.Neighbours(), slices.Repeat([]int{-1}, g.N)
	for v := range g.N {
		if hops[v] < 0 {
			flood(lists, v, hops)
		}
	}
	return !slices.ContainsFunc(g.Edges, func(e graph.Edge) bool { return hops[e.U] == hops[e.V] })
}

// Lengths returns the weighted distance to each vertex, or +Inf, by Bellman-Ford.
func (g Graph) Lengths(from int) []float64 {
	length := slices.Repeat([]float64{math.Inf(1)}, g.N)
	length[from] = 0
	for changed := true; changed; {
		changed = false
		for _, e := range g.Edges {
			u, v := length[e.U], length[e.V]
			length[e.U], length[e.V] = min(u, v+e.Weight), min(v, u+e.Weight)
			changed = changed || length[e.U] < u || length[e.V] < v
		}
	}
	return length
}

// Bridges returns the edges of the simple graph whose loss splits a component.
func (g Graph) Bridges() []graph.Edge {
	var bridges []graph.Edge
	edges, lists := g.Simple().Edges, g.Neighbours()
	for i, e := range edges {
		onTriangle := slices.ContainsFunc(lists[e.U], func(w int) bool { return slices.Contains(lists[e.V], w) })
		if !onTriangle && (Graph{g.N, slices.Concat(edges[:i], edges[i+1:])}).Hops(int(e.U))[e.V] < 0 {
			bridges = append(bridges, e)
		}
	}
	return bridges
}

// MSTWeight returns the weight of a minimum spanning forest, by Prim's algorithm.
func (g Graph) MSTWeight() (total float64) {
	inTree := make([]bool, g.N)
	for range g.N {
		best, next := math.Inf(1), slices.Index(inTree, false)
		for _, e := range g.Edges {
			if inTree[e.U] != inTree[e.V] && e.Weight < best {
				if best, next = e.Weight, int(e.U); inTree[e.U] {
					next = int(e.V)
				}
			}
		}
		if inTree[next] = true; !math.IsInf(best, 1) {
			total += best
		}
	}
	return total
}

// matrix returns the total weight between each two vertices.
func (g Graph) matrix() [][]float64 {
	weights := make([][]float64, g.N)
	for v := range weights {
		weights[v] = make([]float64, g.N)
	}
	for _, e := range g.Edges {
		weights[e.U][e.V] += e.Weight
		weights[e.V][e.U] += e.Weight
	}
	return weights
}

// CutWeight returns the weight of the edges with one end in side.
func (g Graph) CutWeight(side func(v uint32) bool) (total float64) {
	for _, e := range g.Edges {
		if side(e.U) != side(e.V) {
			total += e.Weight
		}
	}
	return total
}

// MinCut returns the least weight of a cut, by Stoer and Wagner's algorithm.
// Use Simple first for the number of edges.
func (g Graph) MinCut() float64 {
	if g.N < 2 {
		return 0
	}
	weights, best := g.matrix(), math.Inf(1)
	merged := make([]bool, g.N)
	for left := g.N; left > 1; left-- {
		added, pull := slices.Clone(merged), make([]float64, g.N)
		previous, last := -1, -1
		for range left {
			next := slices.Index(added, false)
			for v := range pull {
				if !added[v] && pull[v] > pull[next] {
					next = v
				}
			}
			added[next], previous, last = true, last, next
			for v := range pull {
				if !added[v] {
					pull[v] += weights[next][v]
				}
			}
		}
		best, merged[last] = min(best, pull[last]), true
		for v := range weights {
			weights[previous][v] += weights[last][v]
			weights[v][previous] = weights[previous][v]
		}
	}
	return best
}

// MaxMatching returns the size of a maximum matching: half the rank of a random Tutte matrix.
func (g Graph) MaxMatching() int {
	const prime = 1<<31 - 1
	rng, rows := Rand(len(g.Edges)), make([][]int64, g.N)
	for v := range rows {
		rows[v] = make([]int64, g.N)
	}
	for _, e := range g.Edges {
		x := 1 + rng.Int64N(prime-1)
		rows[e.U][e.V], rows[e.V][e.U] = x, prime-x
	}
	rank := 0
	for column := range g.N {
		at := slices.IndexFunc(rows, func(row []int64) bool { return row[column] != 0 })
		if at < 0 {
			continue
		}
		pivot := rows[at]
		rows = slices.Delete(rows, at, at+1)
		rank++
		for _, row := range rows {
			for c, factor := column, row[column]; c < g.N && factor != 0; c++ {
				row[c] = (row[c]*pivot[column] + (prime-factor)*pivot[c]) % prime
			}
		}
	}
	return rank / 2
}

// MaxWeightMatching returns the weight of a heaviest matching, by trying all. It suits about 20 vertices.
func (g Graph) MaxWeightMatching() float64 {
	at := make([][]graph.Edge, g.N)
	for _, e := range g.Edges {
		at[max(e.U, e.V)] = append(at[max(e.U, e.V)], e)
	}
	best := make([]float64, 1<<g.N)
	for top := range g.N {
		for rest := range 1 << top {
			weight := best[rest]
			for _, e := range at[top] {
				if other := 1 << min(e.U, e.V); rest&other != 0 {
					weight = max(weight, e.Weight+best[rest^other])
				}
			}
			best[1<<top|rest] = weight
		}
	}
	return best[len(best)-1]
}

// Triangles returns the triangles at each vertex of the simple graph, their number, and the wedges.
func (g Graph) Triangles() (at []int64, total, wedges int64) {
	lists, marked := g.Simple().Neighbours(), slices.Repeat([]int{-1}, g.N)
	at = make([]int64, g.N)
	for u, list := range lists {
		for _, v := range list {
			marked[v] = u
		}
		for _, v := range list {
			for _, w := range lists[v] {
				if v < w && marked[w] == u {
					at[u]++
				}
			}
		}
		total += at[u]
		wedges += int64(len(list) * (len(list) - 1) / 2)
	}
	return at, total / 3, wedges
}

// Patterns counts the connected induced subgraphs on three and four vertices, by name, by trying all.
func (g Graph) Patterns() map[string]int64 {
	// A pattern is known by its vertices, its edges and its greatest degree.
	shapes := map[[3]int]string{
		{3, 2, 2}: "wedge", {3, 3, 2}: "triangle", {4, 3, 2}: "path4", {4, 3, 3}: "star4",
		{4, 4, 2}: "cycle4", {4, 4, 3}: "paw", {4, 5, 3}: "diamond", {4, 6, 3}: "clique4",
	}
	adjacent, counts := g.Simple().matrix(), map[string]int64{}
	var seen [5][7][4]int64
	count := func(vertices ...int) {
		ends, least, most := 0, 3, 0
		for _, u := range vertices {
			degree := 0
			for _, v := range vertices {
				degree += int(adjacent[u][v])
			}
			ends, least, most = ends+degree, min(least, degree), max(most, degree)
		}
		if least > 0 {
			seen[len(vertices)][ends/2][most]++
		}
	}
	for a := range g.N {
		for b := range a {
			for c := range b {
				count(a, b, c)
				for d := range c {
					count(a, b, c, d)
				}
			}
		}
	}
	for shape, name := range shapes {
		counts[name] = seen[shape[0]][shape[1]][shape[2]]
	}
	return counts
}

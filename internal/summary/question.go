package summary

import "github.com/edgewise/edgewise/internal/sql/value"

// Topic is something that can be asked: a function, or with a leading dot a table.
type Topic string

// The value functions.
const (
	Vertices              Topic = "vertices"
	Edges                 Topic = "edges"
	Components            Topic = "components"
	LargestComponent      Topic = "largest_component"
	Component             Topic = "component"
	ComponentSize         Topic = "component_size"
	Connected             Topic = "connected"
	KConnected            Topic = "kconnected"
	Bipartite             Topic = "bipartite"
	Distance              Topic = "distance"
	Path                  Topic = "path"
	WeightedDistance      Topic = "weighted_distance"
	MinCut                Topic = "mincut"
	WeightedMinCut        Topic = "weighted_mincut"
	CutWeight             Topic = "cut_weight"
	Resistance            Topic = "resistance"
	AlgebraicConnectivity Topic = "algebraic_connectivity"
	Matching              Topic = "matching"
	WeightedMatching      Topic = "weighted_matching"
	MSTWeight             Topic = "mst_weight"
	Triangles             Topic = "triangles"
	Clustering            Topic = "clustering"
	Degree                Topic = "degree"
	CommonNeighbors       Topic = "common_neighbors"
	Jaccard               Topic = "jaccard"
	Core                  Topic = "core"
	Densest               Topic = "densest"
	Diameter              Topic = "diameter"
	Oldest                Topic = "oldest"
	LinkStrength          Topic = "link_strength"
)

// The tables.
const (
	ComponentsTable Topic = ".components"
	VerticesTable   Topic = ".vertices"
	EdgesTable      Topic = ".edges"
	ForestTable     Topic = ".forest"
	SpannerTable    Topic = ".spanner"
	SparsifierTable Topic = ".sparsifier"
	MatchingTable   Topic = ".matching"
	MSTTable        Topic = ".mst"
	BridgesTable    Topic = ".bridges"
	MinCutTable     Topic = ".mincut"
	TrianglesTable  Topic = ".triangles"
	SubgraphsTable  Topic = ".subgraphs"

	ClustersTable       Topic = ".clusters"
	NeighborsTable      Topic = ".neighbors"
	PathTable           Topic = ".path"
	ThresholdsTable     Topic = ".thresholds"
	DensestTable        Topic = ".densest"
	WeightedMinCutTable Topic = ".weighted_mincut"

	// PairWeights is asked by the engine alone: the edges that join the question's vertices
	// two by two, each with the weight of its heaviest copy.
	PairWeights Topic = ".weights"
)

// IsTable reports whether the answer to t is a table.
func (t Topic) IsTable() bool { return t[0] == '.' }

// ComponentTopics are all that knowing the components settles.
var ComponentTopics = []Topic{
	Components, LargestComponent, Component, ComponentSize, Oldest, Connected, ComponentsTable, VerticesTable,
}

// Patterns names the rows of the subgraphs table, in order.
var Patterns = []string{"wedge", "triangle", "path4", "star4", "cycle4", "paw", "diamond", "clique4"}

// Question is a topic with its arguments, whose number the planner has checked.
type Question struct {
	Topic    Topic
	Vertices []uint32   // known to Env.Names; those of cut_weight are distinct
	K        int        // of kconnected, or the hops of g.neighbors; at least 1
	Span     value.Span // for a window: a length within the declared one, or zero for all of it
	Now      int64      // for a window that follows the clock, in Unix microseconds

	// Threshold narrows the graph. Only a summary whose offer is Weighted is given one.
	Threshold Threshold
	// Around is a hint that the reader of g.edges needs only the edges at these vertices, and
	// the reader of g.vertices or g.components only their components. More rows may come.
	Around []uint32
	// Largest, unless it is 0, is a hint that the reader of g.components needs only so many of the largest, and their ties.
	Largest int
	// Unlabelled is a hint that the reader of g.vertices needs no components. That column may then be left out.
	Unlabelled bool
}

// Threshold keeps every vertex, and the edges whose heaviest copy weighs at least Weight.
// The zero value keeps all the edges.
type Threshold struct {
	Set    bool
	Weight float64 // finite
}

// Arguments says what a function takes.
type Arguments int

const (
	NoArguments Arguments = iota
	OneVertex
	TwoVertices
	NoneOrOneVertex
	NoneOrTwoVertices
	SomeVertices
	OneNumber
	VertexAndHops // the hops may be left out, and are then 1
)

func (a Arguments) usage() string {
	return [...]string{"", "(v)", "(u, v)", "[(v)]", "[(u, v)]", "(v, ...)", "(k)", "(v [, hops])"}[a]
}

// Function is one row of the registry of value functions.
type Function struct {
	Topic     Topic
	Arguments Arguments
	Type      value.Type
	Help      string
}

// Functions lists what SELECT can ask of a stream.
var Functions = []Function{
	{Vertices, NoArguments, value.IntType, "the number of vertices"},
	{Edges, NoArguments, value.IntType, "the number of distinct edges"},
	{Components, NoArguments, value.IntType, "the number of connected components"},
	{LargestComponent, NoArguments, value.IntType, "the number of vertices in the largest component"},
	{Component, OneVertex, value.VertexType, "the label of v's component: its smallest member"},
	{ComponentSize, OneVertex, value.IntType, "the number of vertices in v's component"},
	{Oldest, OneVertex, value.VertexType, "the member of v's component that arrived first"},
	{Connected, NoneOrTwoVertices, value.BoolType, "whether the graph is in one piece, or u can reach v"},
	{LinkStrength, TwoVertices, value.FloatType, "the highest threshold at which u reaches v; NULL if there is none"},
	{KConnected, OneNumber, value.BoolType, "whether every cut has at least k edges"},
	{Bipartite, NoArguments, value.BoolType, "whether the graph has no odd cycle"},
	{Distance, TwoVertices, value.IntType, "the hops from u to v; NULL if there is no path"},
	{Path, TwoVertices, value.PathType, "a route from u to v; NULL if there is none"},
	{WeightedDistance, TwoVertices, value.FloatType, "the length of the lightest path from u to v"},
	{Diameter, NoArguments, value.IntType, "the longest finite distance"},
	{MinCut, NoArguments, value.IntType, "the fewest edges whose loss splits the graph"},
	{WeightedMinCut, NoArguments, value.FloatType, "the least weight whose loss splits the graph"},
	{CutWeight, SomeVertices, value.FloatType, "the weight of the edges that leave the listed vertices"},
	{Resistance, TwoVertices, value.FloatType, "the effective resistance, with weights as conductances"},
	{AlgebraicConnectivity, NoArguments, value.FloatType, "the second eigenvalue of the Laplacian"},
	{Matching, NoArguments, value.IntType, "the size of a maximum matching"},
	{WeightedMatching, NoArguments, value.FloatType, "the weight of a heaviest matching"},
	{MSTWeight, NoArguments, value.FloatType, "the weight of a minimum spanning forest"},
	{Triangles, NoneOrOneVertex, value.IntType, "the number of triangles, in all or at v"},
	{Clustering, NoArguments, value.FloatType, "3 * triangles / wedges"},
	{Degree, OneVertex, value.IntType, "the number of v's distinct neighbours"},
	{CommonNeighbors, TwoVertices, value.IntType, "the number of neighbours that u and v share"},
	{Jaccard, TwoVertices, value.FloatType, "the share of the neighbours of u or v that both have"},
	{Core, OneVertex, value.IntType, "the largest k for which v is in the k-core"},
	{Densest, NoArguments, value.FloatType, "the most edges per vertex of any subgraph"},
}

// Usage spells a call of the function.
func (f Function) Usage() string { return string(f.Topic) + f.Arguments.usage() }

// Relation is one row of the registry of tables.
type Relation struct {
	Topic     Topic
	Arguments Arguments
	Columns   []string
	Help      string
}

var edgeColumns = []string{"src", "dst", "weight"}

// Relations lists the tables of a stream.
var Relations = []Relation{
	{ComponentsTable, NoArguments, []string{"component", "size"}, "each component, by its smallest member"},
	{VerticesTable, NoArguments, []string{"vertex", "component"}, "each vertex, with its component"},
	{EdgesTable, NoArguments, edgeColumns, "each present edge, with the total weight of its copies"},
	{ForestTable, NoArguments, edgeColumns, "a spanning forest"},
	{SpannerTable, NoArguments, edgeColumns, "the edges that a spanner kept"},
	{SparsifierTable, NoArguments, edgeColumns, "the reweighted edges of a sparsifier"},
	{MatchingTable, NoArguments, edgeColumns, "the matched pairs"},
	{MSTTable, NoArguments, edgeColumns, "a minimum spanning forest"},
	{BridgesTable, NoArguments, edgeColumns, "the edges whose loss splits a component"},
	{MinCutTable, NoArguments, edgeColumns, "the edges of a minimum cut"},
	{TrianglesTable, NoArguments, []string{"vertex", "triangles"}, "each vertex, with the triangles at it"},
	{SubgraphsTable, NoArguments, []string{"pattern", "count", "lower", "upper", "frequency"}, "the connected induced patterns on 3 and 4 vertices"},
	{
		ClustersTable, NoArguments, []string{"component", "oldest", "size", "edges", "density", "max_degree", "bridges", "min_weight"},
		"each component, with the signs that it is over-merged",
	},
	{NeighborsTable, VertexAndHops, []string{"vertex", "hops"}, "the vertices within so many hops of v"},
	{PathTable, TwoVertices, []string{"step", "src", "dst", "weight"}, "the edges of a route with the fewest hops"},
	{ThresholdsTable, NoArguments, []string{"threshold", "components", "largest_component"}, "each weight at which components join, highest first"},
	{DensestTable, NoArguments, []string{"vertex"}, "the vertices of a densest subgraph"},
	{WeightedMinCutTable, NoArguments, edgeColumns, "the edges of a lightest cut"},
}

// Name is the table's name without its stream.
func (r Relation) Name() string { return string(r.Topic[1:]) }

// Usage spells the table with its arguments.
func (r Relation) Usage() string { return r.Name() + r.Arguments.usage() }

// Arguments says what the function or table takes.
func (t Topic) Arguments() Arguments {
	for _, f := range Functions {
		if f.Topic == t {
			return f.Arguments
		}
	}
	for _, r := range Relations {
		if r.Topic == t {
			return r.Arguments
		}
	}
	return NoArguments
}

// ColumnType returns what a table's column holds. A name means the same in every table.
func ColumnType(column string) value.Type {
	switch column {
	case "vertex", "component", "oldest", "src", "dst":
		return value.VertexType
	case "weight", "min_weight", "threshold", "density", "frequency":
		return value.FloatType
	case "pattern":
		return value.TextType
	}
	return value.IntType
}

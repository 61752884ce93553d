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
)

// ComponentTopics are all that knowing the components settles.
var ComponentTopics = []Topic{
	Components, LargestComponent, Component, ComponentSize, Connected, ComponentsTable, VerticesTable,
}

// Patterns names the rows of the subgraphs table, in order.
var Patterns = []string{"wedge", "triangle", "path4", "star4", "cycle4", "paw", "diamond", "clique4"}

// Question is a topic with its arguments, whose number the planner has checked.
type Question struct {
	Topic    Topic
	Vertices []uint32   // known to Env.Names; those of cut_weight are distinct
	K        int        // of kconnected, at least 1
	Span     value.Span // for a window: a length within the declared one, or zero for all of it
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
)

// Function is one row of the registry of value functions.
type Function struct {
	Topic     Topic
	Arguments Arguments
	Help      string
}

// Functions lists what SELECT can ask of a stream.
var Functions = []Function{
	{Vertices, NoArguments, "the number of vertices"},
	{Edges, NoArguments, "the number of distinct edges"},
	{Components, NoArguments, "the number of connected components"},
	{LargestComponent, NoArguments, "the number of vertices in the largest component"},
	{Component, OneVertex, "the label of v's component: its smallest member"},
	{ComponentSize, OneVertex, "the number of vertices in v's component"},
	{Connected, NoneOrTwoVertices, "whether the graph is in one piece, or u can reach v"},
	{KConnected, OneNumber, "whether every cut has at least k edges"},
	{Bipartite, NoArguments, "whether the graph has no odd cycle"},
	{Distance, TwoVertices, "the hops from u to v; NULL if there is no path"},
	{Path, TwoVertices, "a route from u to v; NULL if there is none"},
	{WeightedDistance, TwoVertices, "the length of the lightest path from u to v"},
	{MinCut, NoArguments, "the fewest edges whose loss splits the graph"},
	{WeightedMinCut, NoArguments, "the least weight whose loss splits the graph"},
	{CutWeight, SomeVertices, "the weight of the edges that leave the listed vertices"},
	{Resistance, TwoVertices, "the effective resistance, with weights as conductances"},
	{AlgebraicConnectivity, NoArguments, "the second eigenvalue of the Laplacian"},
	{Matching, NoArguments, "the size of a maximum matching"},
	{WeightedMatching, NoArguments, "the weight of a heaviest matching"},
	{MSTWeight, NoArguments, "the weight of a minimum spanning forest"},
	{Triangles, NoneOrOneVertex, "the number of triangles, in all or at v"},
	{Clustering, NoArguments, "3 * triangles / wedges"},
}

// Usage spells a call of the function.
func (f Function) Usage() string {
	return string(f.Topic) + [...]string{"", "(v)", "(u, v)", "[(v)]", "[(u, v)]", "(v, ...)", "(k)"}[f.Arguments]
}

// Relation is one row of the registry of tables.
type Relation struct {
	Topic   Topic
	Columns []string
	Help    string
}

var edgeColumns = []string{"src", "dst", "weight"}

// Relations lists the tables of a stream.
var Relations = []Relation{
	{ComponentsTable, []string{"component", "size"}, "each component, by its smallest member"},
	{VerticesTable, []string{"vertex", "component"}, "each vertex, with its component"},
	{EdgesTable, edgeColumns, "each present edge, with the total weight of its copies"},
	{ForestTable, edgeColumns, "a spanning forest"},
	{SpannerTable, edgeColumns, "the edges that a spanner kept"},
	{SparsifierTable, edgeColumns, "the reweighted edges of a sparsifier"},
	{MatchingTable, edgeColumns, "the matched pairs"},
	{MSTTable, edgeColumns, "a minimum spanning forest"},
	{BridgesTable, edgeColumns, "the edges whose loss splits a component"},
	{MinCutTable, edgeColumns, "the edges of a minimum cut"},
	{TrianglesTable, []string{"vertex", "triangles"}, "each vertex, with the triangles at it"},
	{SubgraphsTable, []string{"pattern", "count", "lower", "upper", "frequency"}, "the connected induced patterns on 3 and 4 vertices"},
}

// Name is the table's name without its stream.
func (r Relation) Name() string { return string(r.Topic[1:]) }

package summary

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/graph"
)

// Guarantee says how far an answer's bounds can be trusted. Lower is better.
type Guarantee int

const (
	Exact    Guarantee = iota // the value is the true one
	Bounded                   // the true value is always within the bounds
	Estimate                  // the true value is within the bounds at least 95% of the time
)

func (g Guarantee) String() string { return [...]string{"exact", "bounded", "estimate"}[g] }

// Answer is a value or a table, with what is known about it.
type Answer struct {
	// Value is a cell as package value defines it. Counts and hops are int64; weights
	// and ratios are float64. For a table it is nil, and the bounds are unused.
	Value any
	// Lower and Upper bound the true value, and are nil where it is unbounded. They
	// have the value's type, except that a path's bounds are its hops.
	Lower, Upper any
	Guarantee    Guarantee
	Table        *Table

	// Unsettled hands the question to the next summary in line. If there is none the
	// user gets this answer, whose Guarantee is never Exact, and whose Value or Table
	// is nil unless it still means something, as a damaged spanner's path does.
	Unsettled bool

	Note     string   // for the footer: "the graph is disconnected"
	Warnings []string // the user must see these, whichever summary answers in the end
}

// Exactly returns an answer that is certain. A nil v is a certain NULL, as for "unreachable".
func Exactly(v any) Answer { return Answer{Value: v, Lower: v, Upper: v} }

// Between returns an answer whose bounds always hold. It is exact if they meet at v.
func Between[N int64 | float64](v, lower, upper N) Answer {
	if lower == v && v == upper {
		return Exactly(v)
	}
	return Answer{Value: v, Lower: lower, Upper: upper, Guarantee: Bounded}
}

// Estimated returns an answer whose bounds hold at least 95% of the time.
func Estimated[N int64 | float64](v, lower, upper N) Answer {
	return Answer{Value: v, Lower: lower, Upper: upper, Guarantee: Estimate}
}

// Unknown returns an unsettled answer with bounds that always hold, and the reason.
func Unknown(lower, upper any, format string, args ...any) Answer {
	return Answer{Lower: lower, Upper: upper, Guarantee: Bounded, Unsettled: true, Note: fmt.Sprintf(format, args...)}
}

// Absent answers a question about a vertex that is outside the graph in question.
func Absent(topic Topic, note string) Answer {
	answer := Exactly(nil)
	switch topic {
	case Connected:
		answer = Exactly(false)
	case ComponentSize, Triangles, Degree, CommonNeighbors, Core:
		answer = Exactly(int64(0))
	case Jaccard:
		answer = Exactly(0.0)
	case NeighborsTable, PathTable:
		answer.Table = &Table{}
	}
	answer.Note = note
	return answer
}

// Table holds the rows of a table, in any order: the engine sorts them by name.
// The engine only reads it, and only until the summary changes.
type Table struct {
	Edges []graph.Edge // for the tables of src, dst and weight; a weight of NaN is NULL

	// For g.vertices: each vertex and its label. For g.components and g.triangles:
	// each vertex and its count. Labels without Vertices are those of every vertex, by id.
	Vertices []uint32
	Labels   []uint32
	Counts   []int64

	Rows [][]any // for a table that names no vertex; these keep their order

	// Columns serves any other table. Its rows are sorted by the names in the first, unless Ordered.
	Columns []Column
	Ordered bool
}

// Weighing returns a copy of the table in which every edge has the given weight.
func (t Table) Weighing(weight float64) *Table {
	t.Edges = slices.Clone(t.Edges)
	for i := range t.Edges {
		t.Edges[i].Weight = weight
	}
	return &t
}

// Listed returns the vertices that the Labels or Counts belong to.
func (t *Table) Listed() []uint32 {
	if t.Vertices != nil || t.Labels == nil {
		return t.Vertices
	}
	all := make([]uint32, len(t.Labels))
	for v := range all {
		all[v] = uint32(v)
	}
	return all
}

// Column is one column of a table, in whichever of its fields has the column's type.
type Column struct {
	Vertices []uint32
	Ints     []int64
	Floats   []float64 // NaN is NULL
}

// Len is the number of rows.
func (c Column) Len() int { return len(c.Vertices) + len(c.Ints) + len(c.Floats) }

// ColumnTable returns an exact answer that has the given columns.
func ColumnTable(columns ...Column) Answer { return Answer{Table: &Table{Columns: columns}} }

// EdgeTable returns an answer that lists edges.
func EdgeTable(edges []graph.Edge, guarantee Guarantee) Answer {
	return Answer{Table: &Table{Edges: edges}, Guarantee: guarantee}
}

// Package plan is what the planner is told about a stream, and what it decides.
package plan

import (
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Stream is a stream as the planner sees it.
type Stream struct {
	Name       string
	Candidates []*Candidate
	// WindowOnly means that it declares nothing but windows, so FROM g asks about them.
	WindowOnly bool
	// HasReserve means that an exact copy, sized or not, can still fill a new summary.
	HasReserve bool
}

// Candidate is a summary that questions can be routed to.
type Candidate struct {
	Spec   summary.Spec
	Label  string // Spec as text
	Offers map[summary.Topic]summary.Offer
	// LastResort marks a sized reserve, which answers only what nothing declared can.
	LastResort bool
	// Standby marks the sketch of a bare stream, which answers once the exact copy has gone.
	Standby bool
	// Damaged means that a deletion harmed it and nothing can rebuild it.
	Damaged bool
}

// NewCandidate describes a declaration.
func NewCandidate(spec summary.Spec) *Candidate {
	c := &Candidate{Spec: spec, Label: spec.String(), Offers: map[summary.Topic]summary.Offer{}}
	for _, offer := range spec.Kind.Offers(spec) {
		c.Offers[offer.Topic] = offer
	}
	return c
}

// Query is a planned SELECT.
type Query struct {
	// Select has an ast.Param in the place of each question.
	Select *ast.Select
	Params []Param
	Asks   []Ask
	// Table is the table that the rows come from. If it is nil there is one empty row.
	Table *summary.Relation
	// Windowed says that the questions are about a window. Span is its length.
	Windowed bool
	Span     value.Span
}

// Ask is one question, and the summaries to try in turn.
// In a query of a table, the first Ask is for that table.
type Ask struct {
	Name     string // of the function, or g.table
	Topic    summary.Topic
	Vertices []Vertex
	K        int
	Pos      int
	Line     []*Candidate
}

// String writes the question as it could be typed.
func (a Ask) String() string {
	var args []string
	for _, v := range a.Vertices {
		if value.IsWholeNumber(v.Name) {
			args = append(args, v.Name)
		} else {
			args = append(args, value.Quote(v.Name))
		}
	}
	switch {
	case a.K > 0:
		return a.Name + "(" + strconv.Itoa(a.K) + ")"
	case args != nil:
		return a.Name + "(" + strings.Join(args, ", ") + ")"
	}
	return a.Name
}

// Vertex is a name in a statement.
type Vertex struct {
	Name string
	Pos  int
}

// Facet is the part of an answer that a parameter takes.
type Facet int

const (
	Value Facet = iota
	LowerBound
	UpperBound
	Source
	Guarantee
)

// FacetNames holds, for each facet but Value, the function that selects it.
var FacetNames = []string{LowerBound: "lower_bound", UpperBound: "upper_bound", Source: "source", Guarantee: "guarantee"}

// Param is a facet of the answer to Asks[Ask].
type Param struct {
	Ask   int
	Facet Facet
}

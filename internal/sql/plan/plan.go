// Package plan is what the planner is told about a stream, and what it decides.
package plan

import (
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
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
	// Vertices and Edges say about how large its tables are.
	Vertices, Edges int64
	// Catalog, if it is set, gives a query its streams and files, in the place of this one stream.
	Catalog Catalog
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

// Catalog is all that the planner learns of the database.
type Catalog interface {
	// Stream returns the named stream, or nil. No name means the one last used.
	Stream(name string) *Stream
	// NoStream explains why Stream returned nil.
	NoStream(name ast.Name) error
	File(file ast.File, options []ast.Option) (*File, error)
}

// Query is a planned SELECT.
type Query struct {
	Subquery
	Headings []string
	Catalog  []Column // every column of every node, by id
	Params   []Param
	Asks     []Ask
	Stream   *Stream // the first that FROM names, else the first that is asked; may be nil
	Named    bool    // FROM names Stream, which so becomes the one in use
	Warnings []string
}

// Scope is the part of a stream that a question is about.
type Scope struct {
	Stream *Stream
	// Windowed says that it is a window. Span is its length.
	Windowed  bool
	Span      value.Span
	Threshold summary.Threshold
	Using     *ast.Summary
	Allowed   []*Candidate // by USING
}

// Ask is one question, and the summaries to try in turn.
type Ask struct {
	*Scope
	Name     string // of the function, or g.table
	Alias    string // of the column that shows it
	Topic    summary.Topic
	Table    *summary.Relation // nil for a function
	Vertices []Vertex          // the arguments that are written out
	K        int
	// Text spells the arguments if some are computed. A function is then asked row by row.
	Text string
	Pos  int
	Line []*Candidate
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
	if a.K > 0 {
		args = append(args, strconv.Itoa(a.K))
	}
	switch {
	case a.Text != "":
		return a.Name + "(" + a.Text + ")"
	case args != nil:
		return a.Name + "(" + strings.Join(args, ", ") + ")"
	}
	return a.Name
}

// Positive reads the k of kconnected, or a number of hops.
func Positive(what string, cell any) (int, error) {
	const most = 1 << 30
	if field, ok := cell.(value.Field); ok && field.Number() != nil {
		cell = field.Number()
	}
	if k, _ := cell.(int64); 1 <= k && k <= most {
		return int(k), nil
	}
	err := problem.New("%s takes a whole number from 1 to %d", what, most)
	if cell != nil {
		err.Cause += ", not " + problem.Excerpt(value.Text(cell), 40)
	}
	return 0, err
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

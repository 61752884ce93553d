package summary

import "github.com/edgewise/edgewise/internal/sql/value"

// Role says how a kind of summary takes part in a stream.
type Role int

const (
	// WholeStream summaries are declared, and answer about all that the stream has seen.
	WholeStream Role = iota
	// Windowed summaries are declared with a span, and answer about the latest updates.
	Windowed
	// ExactCopy is the reserve. Its summary is a [Reserve].
	ExactCopy
	// Implicit summaries belong to every stream, and are filled once the reserve is gone.
	Implicit
	// Derived summaries are made by CREATE STREAM ... AS. Each is a [Builder].
	Derived
)

// MergeRule says what MERGE does to a summary.
type MergeRule int

const (
	MergeRefused   MergeRule = iota
	MergeIdentical           // the same answers as one pass over both inputs
	MergeKeeps               // the guarantee is kept
	MergeWeakens             // the guarantee is weaker, and answers say so
)

func (m MergeRule) String() string {
	return [...]string{"refused", "identical to one pass", "guarantee kept", "guarantee weakened"}[m]
}

// Kind is one row of the catalogue. Validation, routing, EXPLAIN, SHOW, help,
// completion and the conformance suite all read it.
type Kind struct {
	Name   string // as it is declared, in capitals: "SKETCH CONNECTIVITY"
	Help   string // one line
	Role   Role
	Params []Param

	// InsertOnly kinds can be damaged by a deletion, and cannot be merged with a
	// shard that deletes what another one inserted.
	InsertOnly bool
	// Linear kinds answer from the present graph alone, whatever updates led to it. While a
	// reserve lasts they are not fed, but built from it when they are needed.
	Linear bool
	// Bytes, if it is not nil, foretells the memory of a declaration on vertices of these degrees.
	Bytes func(spec Spec, degrees []uint32) int64

	// Offers lists the questions that a declaration answers.
	Offers func(Spec) []Offer
	// Merge says what MERGE does to a declaration.
	Merge func(Spec) MergeRule
	// New returns an empty summary and allocates little. It refuses parameters that
	// do not go together or would need absurd memory.
	New func(Spec, Env) (Summary, error)

	// Shrink says what to change when the summary passes the memory limit.
	Shrink string
	// Trials are the declarations that the conformance suite runs, on graphs of up to
	// 60 vertices. They are chosen so that the summary forgets edges.
	Trials []Trial
}

// Offer is a question that a summary answers, and how well.
type Offer struct {
	Topic     Topic
	Guarantee Guarantee // the weakest that a settled answer has while the summary is whole
	Slack     float64   // how loose the guarantee is, such as a stretch or an epsilon; less is better
	Cost      int       // of answering, from 1 (at once) to 9 (solving the whole graph)
	Promise   string    // for EXPLAIN: "at most 3 times too long"
	Partial   bool      // it settles only some cases, such as a min cut below k
	Weighted  bool      // it knows the heaviest copies of its edges, and so answers under THRESHOLD too
}

// Offering returns a copy of like for each topic.
func Offering(like Offer, topics ...Topic) []Offer {
	offers := make([]Offer, len(topics))
	for i, topic := range topics {
		offers[i] = like
		offers[i].Topic = topic
	}
	return offers
}

// Always returns a [Kind.Merge] that does not depend on the parameters.
func Always(rule MergeRule) func(Spec) MergeRule { return func(Spec) MergeRule { return rule } }

// Trial is a declaration to test.
type Trial struct {
	Params    Params
	Span      value.Span
	NoRepeats bool // the summary needs at most one live copy of an edge
}

package engine

import (
	"io"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Vertex is a vertex name in a result.
type Vertex = value.Vertex

// Path is the names along a route, as path(u, v) gives it.
type Path = value.Path

// Error is a failed statement. It has the fields Cause and Remedy, and Offset,
// the byte of the SQL text that it is about.
type Error = problem.Error

// Result is the rows of a query, or one page of them.
type Result struct {
	Columns []string
	// Rows holds nil, bool, int64, float64, string, time.Time, Vertex and Path values.
	Rows [][]any
	// Answers says how far to trust each question that the rows rest on.
	Answers []Answer
	// Warnings holds, in a result of Exec, the warnings since the result before it.
	Warnings []string
	// More is set on each page of a long result but the last, which has the Answers.
	More bool
	// Watch numbers the WATCH that gave these rows, from 1. It is 0 for other results.
	Watch int
}

// Answer is what a summary said to one question.
type Answer struct {
	Name string // the function or table that was asked for
	// Lower and Upper bound the true value. They are nil where it is unbounded, and for a table.
	Value, Lower, Upper any
	Guarantee           string // "exact", "bounded" or "estimate"
	Source              string // the summary that answered, such as "SPANNER(t=2)"
	Scope               string // "whole stream", "last 500 insertions" or "last 1 HOUR"
	Notes               []string
	// ByRow means that each row asked anew. Guarantee is then the weakest among them, and there is no Value.
	ByRow bool
}

// Level says how much a message matters.
type Level int

const (
	Status  Level = iota // what a statement did: "INSERT 2"
	Notice               // worth knowing: the reserve is 80% full
	Warning              // an answer may be worse than expected
)

// Message is a line for the user that is not a result.
type Message struct {
	Level Level
	Text  string
}

// Progress says how far a LOAD has read, or that a slow question is still at work.
type Progress struct {
	File        string
	Read, Total int64 // bytes; Total is 0 if it is not known
	Rows        int64
	// Question names the function or the table, and is empty for a LOAD. Read and Total then count steps.
	Question string
}

// Session connects statements to their surroundings. Any field may be left out.
// Its functions are called on the goroutine that runs the statement, and must not use the DB.
type Session struct {
	Stdin io.Reader // for LOAD STDIN and FOLLOW STDIN
	Dir   string    // where a relative path is tried after the working directory
	// Params holds the values of $1, $2 and so on, as for [DB.ExecWith].
	Params []any

	OnResult   func(*Result) error // an error ends the statement
	OnMessage  func(Message)
	OnProgress func(Progress)
}

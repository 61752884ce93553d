// Package ast is the statements that the parser produces.
// Every Pos is a byte offset into the text that was parsed.
package ast

import "github.com/edgewise/edgewise/internal/sql/value"

// Statement is a pointer to one of the statement types of this package.
type Statement interface{ statement() }

// Name is a stream's name as it was written. An empty Text means the current stream.
type Name struct {
	Text string
	Pos  int
}

// File is a path or a glob, or standard input.
type File struct {
	Path  string
	Stdin bool
	Pos   int
}

// Option is name=value. Name is in lower case. Value is an int64, a float64, a bool,
// or a string, which may have been written as a bare word.
type Option struct {
	Name  string
	Value any
	Pos   int
}

// Summary is WORDS [span] [(options)]. Name is in capitals, with single spaces.
type Summary struct {
	Name    string
	Span    value.Span
	Options []Option
	Pos     int
}

// Edge is one edge of an INSERT or a DELETE. Its ends are names as they were written.
type Edge struct {
	Src, Dst           string
	Weight             float64
	Time               int64 // Unix microseconds
	HasWeight, HasTime bool
	Pos                int
}

type (
	// Create is CREATE STREAM ... [WITH ...].
	Create struct {
		Stream      Name
		IfNotExists bool
		Summaries   []Summary
	}

	// Derive is CREATE STREAM ... AS summary OF, from Of or else from File.
	Derive struct {
		Stream      Name
		IfNotExists bool
		Summary     Summary
		Of          Name
		File        *File
		Options     []Option
	}

	// Alter is ALTER STREAM ... ADD or DROP.
	Alter struct {
		Stream  Name
		Drop    bool
		Summary Summary
	}

	// Drop is DROP STREAM.
	Drop struct {
		Stream   Name
		IfExists bool
	}

	// Use is USE.
	Use struct{ Stream Name }

	// ShowStreams is SHOW STREAMS.
	ShowStreams struct{}

	// ShowSummaries is SHOW SUMMARIES and DESCRIBE.
	ShowSummaries struct{ Stream Name }

	// Insert is every form of INSERT. It has edges or vertices.
	Insert struct {
		Stream   Name
		Edges    []Edge
		Vertices []string
	}

	// Delete is every form of DELETE.
	Delete struct {
		Stream Name
		All    bool
		Edges  []Edge
	}

	// Load is LOAD, or FOLLOW.
	Load struct {
		Stream  Name
		File    File
		Options []Option
		Where   *Expr // nil if every row is kept
		Follow  bool
	}

	// Explain is EXPLAIN SELECT.
	Explain struct{ Select *Select }

	// Copy is COPY (SELECT ...) TO.
	Copy struct {
		Select *Select
		File   File
	}

	// Save is SAVE ... TO.
	Save struct {
		Stream Name
		File   File
	}

	// Restore is RESTORE ... FROM.
	Restore struct {
		Stream Name
		File   File
	}

	// Merge is MERGE ... INTO, from From or else from File.
	Merge struct {
		Stream Name
		From   Name
		File   *File
	}
)

func (*Create) statement()        {}
func (*Derive) statement()        {}
func (*Alter) statement()         {}
func (*Drop) statement()          {}
func (*Use) statement()           {}
func (*ShowStreams) statement()   {}
func (*ShowSummaries) statement() {}
func (*Insert) statement()        {}
func (*Delete) statement()        {}
func (*Load) statement()          {}
func (*Select) statement()        {}
func (*Explain) statement()       {}
func (*Copy) statement()          {}
func (*Save) statement()          {}
func (*Restore) statement()       {}
func (*Merge) statement()         {}

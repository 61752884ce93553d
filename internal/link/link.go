// Package link is what the engine offers to the shell, the server and the database/sql driver, beyond
// its Go API. In it S is *engine.Session, which this package cannot import.
package link

import (
	"context"
	"errors"
	"time"

	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Engine is an open database.
type Engine[S any] interface {
	// Alone promises that only one goroutine runs statements, so that no query need make way for another.
	Alone()
	// Fence limits what connections may reach, and so do the feeds and watches that they have stored.
	Fence(*fence.Fence)
	// Start runs the stored feeds and watches until the database is closed. From any goroutine,
	// listener gets what they have to say, and the rows of the database's own watches.
	Start(listener S)
	// Vertices lists about most of the names that start with prefix, in the current stream if none is named.
	// The first and the last of all are among them, so that the list shows what they have in common.
	Vertices(stream, prefix string, most int) []string
	// Connect opens a session with its own current stream and watches. Their rows go to listener, from
	// any goroutine, which must not wait. A limit that is not zero ends one whose run takes longer.
	Connect(listener S, limit time.Duration) Conn[S]
}

// Conn is one client's session.
type Conn[S any] interface {
	// Describe returns the columns that a statement gives, or nil if it gives no rows.
	Describe(ctx context.Context, call Call) ([]Column, error)
	// Execute runs a statement. It calls the functions of out with no lock held, so they may wait for
	// the client, and may make other calls meanwhile.
	Execute(ctx context.Context, call Call, out S) error
	// Close ends the session's watches.
	Close()
}

// Call is a statement on its way to the engine.
type Call struct {
	Statement ast.Statement
	ReadOnly  bool // refuse it, with ErrReadOnly, if it Writes
}

// ErrReadOnly is the cause of the error of a Call that may not write.
var ErrReadOnly = errors.New("permission denied: this session is read-only")

// Writes reports whether a statement may change a stream or a file. One that is not listed here may.
func Writes(statement ast.Statement) bool {
	switch statement.(type) {
	case *ast.Select, *ast.Explain, *ast.Use, *ast.Watch, *ast.Unwatch, *ast.ShowStreams, *ast.ShowSummaries, *ast.ShowWatches, *ast.ShowFeeds:
		return false
	}
	return true
}

// Column describes one column of a result. Its type is that of a boolean, an integer, a float, a time or text.
type Column struct {
	Name string
	Type value.Type
}

// NewColumn returns a column, which is of text unless it is known to hold one of the other types.
func NewColumn(name string, holds value.Type) Column {
	switch holds {
	case value.BoolType, value.IntType, value.FloatType, value.TimeType:
		return Column{name, holds}
	}
	return Column{name, value.TextType}
}

// Convert returns a cell as one of the column's type, and whether it is one. It leaves a cell of text as it is.
func (c Column) Convert(cell any) (_ any, fits bool) {
	if whole, ok := cell.(int64); ok && c.Type == value.FloatType {
		return float64(whole), true
	}
	if x, ok := cell.(float64); ok && c.Type == value.IntType && x == float64(int64(x)) {
		return int64(x), true
	}
	return cell, cell == nil || c.Type == value.TextType || value.TypeOf(cell) == c.Type
}

package summary

import "github.com/edgewise/edgewise/internal/graph"

// Eraser is a summary that the reserve cannot rebuild, and so gives up a vertex by itself.
type Eraser interface {
	Forgetter
	// Present returns the copies that deletions would have to take to empty it, oldest first within
	// an edge and with an edge's together. It returns false if it does not know them all.
	Present() ([]graph.Edge, bool)
	// Erase drops all that it has of the vertices that are not live, as if their edges had been deleted.
	// It returns false, and changes nothing, if it no longer knows their edges.
	Erase(live []bool) bool
}

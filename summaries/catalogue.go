// Package summaries is the catalogue of everything that a stream can be declared with.
// It serves the engine and the shell; programs use package engine.
package summaries

import (
	"slices"

	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/counters"
	"github.com/edgewise/edgewise/summaries/internal/cut"
	"github.com/edgewise/edgewise/summaries/internal/densest"
	"github.com/edgewise/edgewise/summaries/internal/exact"
	"github.com/edgewise/edgewise/summaries/internal/forest"
	"github.com/edgewise/edgewise/summaries/internal/matching"
	"github.com/edgewise/edgewise/summaries/internal/sketch"
	"github.com/edgewise/edgewise/summaries/internal/spanner"
	"github.com/edgewise/edgewise/summaries/internal/subgraph"
	"github.com/edgewise/edgewise/summaries/internal/window"
)

var catalogue = slices.Concat(
	sketch.Kinds, forest.Kinds, cut.Kinds, spanner.Kinds, matching.Kinds,
	subgraph.Kinds, densest.Kinds, window.Kinds, exact.Kinds, counters.Kinds,
)

// Catalogue returns one row for each kind of summary, in the order that help lists them.
func Catalogue() []*summary.Kind { return slices.Clone(catalogue) }

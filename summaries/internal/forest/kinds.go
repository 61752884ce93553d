// Package forest holds the insert-only summaries that keep forests.
package forest

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

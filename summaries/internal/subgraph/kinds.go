// Package subgraph holds the summaries that count triangles and other patterns.
package subgraph

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

// Package cut holds the summaries of min cuts and the sparsifiers.
package cut

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

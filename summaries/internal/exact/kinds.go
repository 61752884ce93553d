// Package exact holds the exact copy of a stream.
package exact

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

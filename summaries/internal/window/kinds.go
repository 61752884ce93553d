// Package window holds the sliding window.
package window

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

// Package sketch holds the linear sketches of connectivity.
package sketch

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

// Package tally counts vertices and estimates edges for every stream.
package tally

import "github.com/edgewise/edgewise/internal/summary"

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{}

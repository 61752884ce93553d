// Package exact holds the exact copy of a stream.
package exact

import (
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{{
	Name: "EXACT",
	Help: "every copy of every edge; answers everything exactly",
	Role: summary.ExactCopy,
	Params: []summary.Param{{
		Name: "edges", Whole: true, Max: 1e15,
		Help: "drop the copy past this many distinct edges; 0 keeps none, and without it there is no limit",
	}, {
		Name: "memory", Size: true, Help: "drop the copy once it takes more than this",
	}},
	Offers: func(summary.Spec) []summary.Offer {
		return solve.Offers(summary.Offer{Cost: 9, Promise: "exact"})
	},
	Merge:  summary.Always(summary.MergeIdentical),
	New:    newReserve,
	Shrink: "give it a smaller size, as in EXACT(edges=100000) or EXACT(memory='100MB'), or turn it off with EXACT(edges=0)",
	Trials: []summary.Trial{{}},
}}

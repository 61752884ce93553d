// Package sketch holds the linear sketches of connectivity.
package sketch

import (
	"fmt"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{connectivityKind, bipartiteKind, matchingKind}

const certified = "exact, or a reported failure"

var connectivityKind = &summary.Kind{
	Name: "SKETCH CONNECTIVITY",
	Help: "components and cuts below k, under any insertions and deletions",
	Params: []summary.Param{
		{Name: "k", Help: "the edge connectivity that it can confirm", Default: int64(1), Whole: true, Min: 1, Max: 1000},
		keepParam("256 for k of 1 or 2, and 256 more for each further two"),
	},
	Offers: func(spec summary.Spec) []summary.Offer {
		k := spec.Int("k")
		whole := summary.Offer{Cost: 3, Promise: certified}
		cuts := summary.Offer{Cost: 5, Promise: fmt.Sprintf("exact below %d, or a reported failure", k), Partial: true}
		offers := slices.Concat(
			summary.Offering(whole, summary.ComponentTopics...),
			summary.Offering(whole, summary.ForestTable),
			summary.Offering(cuts, summary.KConnected, summary.MinCut, summary.MinCutTable),
		)
		if k >= 2 {
			offers = append(offers, summary.Offer{Topic: summary.BridgesTable, Cost: 5, Promise: certified})
		}
		return offers
	},
	Merge:  summary.Always(summary.MergeIdentical),
	Linear: true,
	Bytes:  foretell(1),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		s, err := declare(spec, env)
		if err != nil {
			return nil, err
		}
		return &connectivity{tracker: tracker{incidence: s}, names: env.Names, k: spec.Int("k")}, nil
	},
	Shrink: "use a smaller k, and leave keep at its default",
	Trials: []summary.Trial{
		{Params: summary.Params{"keep": int64(0)}},
		{Params: summary.Params{"k": int64(2), "keep": int64(3)}},
		{Params: summary.Params{"k": int64(5), "keep": int64(1)}},
	},
}

var bipartiteKind = &summary.Kind{
	Name:   "SKETCH BIPARTITE",
	Help:   "bipartiteness and components, under any insertions and deletions",
	Params: []summary.Param{keepParam("256")},
	Offers: func(summary.Spec) []summary.Offer {
		like := summary.Offer{Cost: 5, Promise: certified}
		return append(summary.Offering(like, summary.Bipartite), summary.Offering(like, summary.ComponentTopics...)...)
	},
	Merge:  summary.Always(summary.MergeIdentical),
	Linear: true,
	Bytes:  foretell(2),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		s, err := declare(spec, env)
		if err != nil {
			return nil, err
		}
		s.cover = 1
		return &bipartite{tracker: tracker{incidence: s}, names: env.Names}, nil
	},
	Shrink: "leave keep at its default, or use BIPARTITE if nothing is deleted",
	Trials: []summary.Trial{
		{Params: summary.Params{"keep": int64(0)}},
		{Params: summary.Params{"keep": int64(3)}},
	},
}

func keepParam(byDefault string) summary.Param {
	return summary.Param{
		Name: "keep", Help: "the neighbours that a vertex lists before it is sketched; by default " + byDefault,
		Whole: true, Min: 0, Max: 1_000_000,
	}
}

// shapeOf returns the tables that a declaration has to a level, and the neighbours that it lists. The level
// at which a cut reaches k edges holds about k of them, so there is a table for each two forests.
func shapeOf(spec summary.Spec) (width, keep int) {
	width = max(1, (spec.Int("k")+1)/2, (spec.Int("spares")+sparesPerTable-1)/sparesPerTable)
	if spec.Has("keep") {
		return width, spec.Int("keep")
	}
	return width, width * tableWords // a list is folded when it is as large as a level
}

// declare returns an empty sketch.
func declare(spec summary.Spec, env summary.Env) (*incidence, error) {
	const mostBytesPerNeighbour = 32 << 10
	width, keep := shapeOf(spec)
	if level := width * tableBytes; level > mostBytesPerNeighbour*(keep+1) {
		err := problem.New("%s would need %s or more for each vertex of degree %d", spec, value.Size(float64(level)), keep+1)
		return nil, problem.Try(err, "leave keep at its default, or ask for fewer forests or spares")
	}
	return newIncidence(keep, width, env.Threads), nil
}

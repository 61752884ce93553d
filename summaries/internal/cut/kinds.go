// Package cut holds the summaries of min cuts and the sparsifiers.
package cut

import (
	"fmt"

	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/cut/linear"
	"github.com/edgewise/edgewise/summaries/internal/cut/sample"
	"github.com/edgewise/edgewise/summaries/internal/cut/spectral"
)

// Kinds are this family's rows of the catalogue.
var Kinds = []*summary.Kind{sketchMinCut, minCut, sparsifier, sketchSparsifier}

var (
	epsilon = summary.Param{Name: "epsilon", Help: "the relative error allowed", Default: 0.25, Min: 0.01, Max: 0.9}
	keep    = summary.Param{
		Name: "keep", Whole: true, Max: 1e9,
		Help: "how many neighbours a vertex lists before it is sketched; by default about 150/epsilon²",
	}
	method = summary.Param{
		Name: "method", Default: "resistance", Choices: []string{"resistance", "bss"},
		Help: "sample by effective resistance, or on small graphs choose edges by Batson, Spielman and Srivastava's barriers",
	}
)

var minCut = &summary.Kind{
	Name:       "MINCUT",
	Help:       "the minimum cut: exact when it is small, else within 1±epsilon; insert-only",
	Params:     []summary.Param{epsilon},
	InsertOnly: true,
	Offers:     minCutOffers(6),
	Merge:      summary.Always(summary.MergeKeeps),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		return sample.NewMinCut(env, spec.Float("epsilon")), nil
	},
	Shrink: "raise epsilon",
	Trials: []summary.Trial{{Params: summary.Params{"epsilon": 0.9}}},
}

var sketchMinCut = &summary.Kind{
	Name:   "SKETCH MINCUT",
	Help:   "the minimum cut under deletions: exact when it is small, else within 1±epsilon",
	Params: []summary.Param{epsilon, keep},
	Linear: true,
	Offers: minCutOffers(7),
	Merge:  summary.Always(summary.MergeIdentical),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		return linear.New(spec, env, sample.ForMinCut(spec.Float("epsilon")), false)
	},
	Shrink: "raise epsilon, or leave keep out",
	Trials: []summary.Trial{
		{Params: summary.Params{"epsilon": 0.9, "keep": int64(0)}},
		{Params: summary.Params{"epsilon": 0.9, "keep": int64(12)}},
	},
}

var sparsifier = &summary.Kind{
	Name:       "SPARSIFIER",
	Help:       "a reweighted subgraph with the same cuts, resistances and eigenvalues, within 1±epsilon; insert-only",
	Params:     []summary.Param{epsilon, method},
	InsertOnly: true,
	Offers: func(spec summary.Spec) []summary.Offer {
		like := summary.Offer{Guarantee: summary.Estimate, Slack: spec.Float("epsilon"), Cost: 6, Promise: within(spec)}
		if spec.Text("method") == "bss" {
			like.Guarantee = summary.Bounded
		}
		return summary.Offering(like, summary.CutWeight, summary.WeightedMinCut, summary.Resistance,
			summary.AlgebraicConnectivity, summary.SparsifierTable)
	},
	Merge: summary.Always(summary.MergeKeeps),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		return spectral.New(env, spec.Float("epsilon"), spec.Text("method") == "bss"), nil
	},
	Shrink: "raise epsilon",
	Trials: []summary.Trial{
		{Params: summary.Params{"epsilon": 0.9}},
		{Params: summary.Params{"epsilon": 0.9, "method": "bss"}},
	},
}

var sketchSparsifier = &summary.Kind{
	Name:   "SKETCH SPARSIFIER",
	Help:   "any one cut within 1±epsilon, but for a chance in a million, under deletions; whole-number weights, one live copy to an edge",
	Params: []summary.Param{epsilon, keep},
	Offers: func(spec summary.Spec) []summary.Offer {
		return summary.Offering(summary.Offer{Guarantee: summary.Estimate, Slack: spec.Float("epsilon"), Cost: 7, Promise: "any one cut " + within(spec)},
			summary.CutWeight, summary.WeightedMinCut, summary.SparsifierTable)
	},
	Merge: summary.Always(summary.MergeIdentical),
	New: func(spec summary.Spec, env summary.Env) (summary.Summary, error) {
		return linear.New(spec, env, sample.ForAnyCut(spec.Float("epsilon")), true)
	},
	Shrink: "raise epsilon, or leave keep out",
	Trials: []summary.Trial{
		{Params: summary.Params{"epsilon": 0.9, "keep": int64(0)}, NoRepeats: true},
		{Params: summary.Params{"epsilon": 0.9, "keep": int64(12)}, NoRepeats: true},
	},
}

func within(spec summary.Spec) string { return fmt.Sprintf("within 1±%g", spec.Float("epsilon")) }

func minCutOffers(cost int) func(summary.Spec) []summary.Offer {
	return func(spec summary.Spec) []summary.Offer {
		exact := fmt.Sprintf("exact for cuts below %d", sample.ForMinCut(spec.Float("epsilon")))
		size := summary.Offer{Topic: summary.MinCut, Guarantee: summary.Estimate, Slack: spec.Float("epsilon"), Cost: cost, Promise: exact + ", else " + within(spec)}
		partial := summary.Offer{Guarantee: summary.Estimate, Slack: spec.Float("epsilon"), Cost: cost, Promise: exact, Partial: true}
		return append([]summary.Offer{size}, summary.Offering(partial, summary.KConnected, summary.MinCutTable)...)
	}
}

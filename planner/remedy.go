package planner

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// Remedy tells the user which summary would answer a question, and how to get it.
func Remedy(ask plan.Ask, stream *plan.Stream) string {
	return declaring(stream, Alternatives(ask, stream))
}

func declaring(stream *plan.Stream, declarations []string) string {
	choices := strings.Join(declarations, " or ")
	if stream.HasReserve {
		return fmt.Sprintf("use ALTER STREAM %s ADD %s", stream.Name, choices)
	}
	return fmt.Sprintf("create a stream WITH %s and load the edges into it", choices)
}

// Alternatives spells the declarations, other than the stream's own, that would answer a question.
// It prefers those that settle every case, and names the exact copy if nothing smaller will do.
func Alternatives(ask plan.Ask, stream *plan.Stream) []string {
	const most = 2
	var full, partial, exact []string
	damaged := slices.ContainsFunc(ask.Line, func(c *plan.Candidate) bool { return c.Damaged })
	for _, kind := range catalogue {
		if kind.Role == summary.ExactCopy {
			exact = append(exact, kind.Name)
		}
		if kind.Role != summary.WholeStream || damaged && kind.InsertOnly {
			continue
		}
		// Some questions need a greater k than the default.
		for _, given := range []summary.Params{nil, {"k": int64(max(ask.K, 2))}} {
			spec, err := kind.Declare(value.Span{}, given)
			if err != nil || spec.Int("k") > 0 && spec.Int("k") < ask.K {
				continue
			}
			offer, offered := plan.NewCandidate(spec).Offers[ask.Topic]
			if !offered || ask.Scope != nil && ask.Threshold.Set && !offer.Weighted || slices.ContainsFunc(stream.Candidates, func(c *plan.Candidate) bool { return c.Spec.Same(spec) }) {
				continue
			}
			if !offer.Partial || ask.K > 0 && spec.Int("k") >= ask.K {
				full = append(full, spec.String())
			} else {
				partial = append(partial, spec.String())
			}
			break
		}
	}
	if damaged && full != nil {
		return full[:1]
	}
	if full != nil {
		return full[:min(len(full), most)]
	}
	return append(partial[max(0, len(partial)-1):], exact...)
}

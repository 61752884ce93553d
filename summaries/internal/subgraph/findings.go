package subgraph

import (
	"context"

	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries/internal/solve"
)

// findings is what questions have worked out since the sample last changed.
// E is a summary's own estimates.
type findings[E any] struct {
	checked   bool
	warnings  []string
	exact     *solve.Graph
	estimates *E
}

// answer is exact while the sample has dropped nothing, and else reads the estimates.
func (f *findings[E]) answer(ctx context.Context, s *sample, q summary.Question,
	estimate func(context.Context) (*E, error), read func(*E, summary.Question) summary.Answer,
) (a summary.Answer, err error) {
	if !f.checked {
		f.checked, f.warnings = true, s.debts()
	}
	if s.colours == 0 {
		if f.exact == nil {
			f.exact = s.whole()
		}
		a, err = f.exact.Answer(ctx, q)
	} else {
		if f.estimates == nil {
			if f.estimates, err = estimate(ctx); err != nil {
				return a, err
			}
		}
		a = read(f.estimates, q)
	}
	a.Warnings = append(a.Warnings, f.warnings...)
	return a, err
}

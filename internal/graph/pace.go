package graph

import (
	"context"

	"github.com/edgewise/edgewise/internal/base/meter"
)

// Pace lets a long loop watch its context at next to no cost.
type Pace struct {
	Ctx   context.Context
	Err   error
	left  int
	meter *meter.Meter
}

// stride is the work between two looks at the context.
const stride = 1 << 16

// NewPace returns a pace that also shows how much of the expected work is done.
func NewPace(ctx context.Context, work int) Pace {
	return Pace{Ctx: ctx, meter: meter.Start(ctx, work+stride)}
}

// Stopped counts work, in arcs or the like, and reports whether the context has ended.
func (p *Pace) Stopped(work int) bool {
	if p.left -= work + 1; p.left < 0 {
		p.look()
	}
	return p.Err != nil
}

func (p *Pace) look() {
	p.meter.Add(stride - p.left)
	p.left, p.Err = stride, p.Ctx.Err()
}

package graph

import "context"

// Pace lets a long loop watch its context at next to no cost.
type Pace struct {
	Ctx  context.Context
	left int
	Err  error
}

// Stopped counts work, in arcs or the like, and reports whether the context has ended.
func (p *Pace) Stopped(work int) bool {
	if p.left -= work + 1; p.left < 0 {
		p.left, p.Err = 1<<16, p.Ctx.Err()
	}
	return p.Err != nil
}

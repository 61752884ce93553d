package graph

import "context"

// pace lets a long loop watch its context at next to no cost.
type pace struct {
	ctx  context.Context
	left int
	err  error
}

// stopped counts work, in arcs or the like, and reports whether the context has ended.
func (p *pace) stopped(work int) bool {
	if p.left -= work + 1; p.left < 0 {
		p.left, p.err = 1<<16, p.ctx.Err()
	}
	return p.err != nil
}

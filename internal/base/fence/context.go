package fence

import "context"

type key struct{}

// With returns a context that carries f to wherever its statement opens a file.
func With(ctx context.Context, f *Fence) context.Context {
	if Of(ctx) == f {
		return ctx
	}
	return context.WithValue(ctx, key{}, f)
}

// Of returns the fence of a statement's context, or nil.
func Of(ctx context.Context) *Fence {
	f, _ := ctx.Value(key{}).(*Fence)
	return f
}

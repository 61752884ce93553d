//go:build !linux

package source

import (
	"context"
	"io"
	"os"
)

func interruptibleFile(ctx context.Context, file *os.File) io.Reader {
	return &interruptible{ctx: ctx, in: file}
}

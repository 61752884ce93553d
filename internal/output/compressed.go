package output

import (
	"cmp"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/sql/batch"
)

// compressors start no goroutines, so that a writer that fails needs no closing.
var compressors = map[string]func(io.Writer) io.WriteCloser{
	".gz": func(out io.Writer) io.WriteCloser { return gzip.NewWriter(out) },
	".zst": func(out io.Writer) io.WriteCloser {
		encoder, _ := zstd.NewWriter(out, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true)) // only an option can fail
		return encoder
	},
}

type compressed struct {
	Writer
	packer io.Closer
}

func (c compressed) Batch(b *batch.Batch) error { return WriteBatch(c.Writer, b) }
func (c compressed) Close() error               { return cmp.Or(c.Writer.Close(), c.packer.Close()) }

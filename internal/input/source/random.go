package source

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// maxSpool is the most bytes that are unpacked into a temporary file.
const maxSpool = 8 << 30

// Regular reports whether the source is a plain file, which can be read at any place.
func (s *Source) Regular() bool { return s.regular && s.file != nil }

// Section reads a range of a regular file.
func (s *Source) Section(from, to int64) *io.SectionReader {
	return io.NewSectionReader(watched{s.ctx, s.file}, from, to-from)
}

// watched stops reading when its context ends. It is safe for concurrent use.
type watched struct {
	ctx  context.Context
	file *os.File
}

func (w watched) ReadAt(p []byte, offset int64) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.file.ReadAt(p, offset)
}

// Whole is for formats whose index is at their end. Content that is packed or piped goes to a temporary file first.
func (c *Content) Whole() (*io.SectionReader, error) {
	if c.source.Regular() && len(c.Layers) == 0 {
		return c.source.Section(0, c.source.Size), nil
	}
	return c.spool(c.Reader)
}

func (c *Content) spool(in io.Reader) (*io.SectionReader, error) {
	file, err := os.CreateTemp("", "edgewise-")
	if err != nil {
		return nil, err
	}
	os.Remove(file.Name()) // at once where the system allows it, so that not even a crash leaves it
	c.OnClose(func() {
		file.Close()
		os.Remove(file.Name())
	})
	size, err := io.Copy(file, c.limited(in))
	return io.NewSectionReader(watched{c.source.ctx, file}, 0, size), err
}

// limited refuses to unpack more than maxSpool, or more than any real table of this kind would shrink to.
func (c *Content) limited(in io.Reader) io.Reader {
	const free, maxRatio = 64 << 20, 200
	var total int64
	return readerFunc(func(p []byte) (int, error) {
		n, err := in.Read(p)
		if total += int64(n); total > min(maxSpool, free+maxRatio*max(c.source.Offset, c.source.Size)) {
			return 0, problem.Try(problem.New("it unpacks to more than the limit of %d GiB, or of %d times its size", maxSpool>>30, maxRatio), "unpack it first")
		}
		return n, cmp.Or(err, c.source.ctx.Err())
	})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// OnClose adds to what Close does.
func (c *Content) OnClose(release func()) { c.closers = append(c.closers, release) }

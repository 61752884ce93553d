package feed

import (
	"bytes"
	"context"
	"io"
	"os"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/text"
)

// mark is how far a file has been read, and how to know it again. It holds none of the file's rows.
type mark struct {
	Source string // the path or pattern that it was read for
	Path   string // under which that found it
	ID     string // what the file system knows it by
	// Moved means that Path has since led to another file, or to other content.
	Moved bool `json:",omitempty"`
	// Gone is when it was last looked for, in Unix seconds, once it has left the source.
	Gone int64 `json:",omitempty"`

	// Offset counts bytes of text, after unpacking, so that a log is known again once it is compressed.
	Offset, Line int64
	Sum          uint64 // of the first bytes, and of the last before Offset
	Unended      bool   `json:",omitempty"` // the last row had no line end
	// Whole means that it was taken in one step. Offset and Sum are then of the file as it is.
	Whole bool `json:",omitempty"`

	// The layout was found from this many bytes, with or without an end, and must be found the same way again.
	Sample int64
	Final  bool `json:",omitempty"`

	// Done is set when a file that is slow to read again has been read to its end.
	Done *stamp `json:",omitempty"`
}

// stamp changes when a file does.
type stamp struct{ Size, Modified int64 }

func stampOf(info os.FileInfo) stamp { return stamp{info.Size(), info.ModTime().UnixNano()} }

// remembered is how many bytes are compared, at each end of what was read.
const remembered = 4096

type fingerprint struct{ head, tail []byte }

func (p fingerprint) after(data []byte) fingerprint {
	kept := min(len(p.tail), max(0, remembered-len(data)))
	return fingerprint{
		append(slices.Clip(p.head), data[:min(len(data), remembered-len(p.head))]...),
		slices.Concat(p.tail[len(p.tail)-kept:], data[max(0, len(data)-remembered):]),
	}
}

func (p fingerprint) sum() uint64 { return xxhash.Sum64(slices.Concat(p.head, p.tail)) }

// cursor reads the text of a file.
type cursor struct {
	io.Reader
	content *source.Content   // nil if the file has no text, or is taken as it is
	plain   *io.SectionReader // set if the text can be read at any offset
	print   fingerprint       // of the text before the reader
}

// openCursor reads up to the given size. With raw it does not unpack.
func openCursor(ctx context.Context, follower *input.Follower, file *os.File, size int64, raw bool) *cursor {
	c, start := &cursor{}, int64(0)
	if !raw {
		c.content = follower.Text(ctx, file.Name(), io.NewSectionReader(file, 0, size))
	}
	if c.content != nil && (c.packed() || c.content.Charset == text.Converted) {
		c.Reader = c.content.Reader
		return c
	}
	first := make([]byte, len(text.ByteOrderMark))
	if file.ReadAt(first, 0); c.content != nil && string(first) == text.ByteOrderMark {
		start = int64(len(first))
	}
	c.plain = io.NewSectionReader(file, start, size-start)
	c.Reader = c.plain
	return c
}

func (c *cursor) packed() bool { return c.content != nil && len(c.content.Layers) > 0 }

func (c *cursor) close() {
	if c.content != nil {
		c.content.Close()
	}
}

// skip goes from the start to an offset, and reports whether the text is that long.
func (c *cursor) skip(offset int64) bool {
	head := make([]byte, min(offset, remembered))
	rest := make([]byte, min(offset-int64(len(head)), remembered))
	_, err := io.ReadFull(c, head)
	if between := offset - int64(len(head)+len(rest)); err == nil && c.plain != nil {
		_, err = c.plain.Seek(between, io.SeekCurrent)
	} else if err == nil {
		_, err = io.CopyN(io.Discard, c, between)
	}
	if err == nil {
		_, err = io.ReadFull(c, rest)
	}
	c.print = fingerprint{}.after(head).after(rest)
	return err == nil
}

// reach goes to a mark, and reports whether the file has what was read up to it.
func (c *cursor) reach(m *mark) bool {
	if m.Offset == 0 {
		return true
	}
	return c.skip(m.Offset) && c.print.sum() == m.Sum && (!m.Whole || c.plain.Size() == m.Offset)
}

// intact reports whether what came just before offset is still there, as the file may have been truncated and written again.
func (c *cursor) intact(offset int64) bool {
	if c.plain == nil {
		return true
	}
	now := make([]byte, len(c.print.tail))
	n, _ := c.plain.ReadAt(now, offset-int64(len(now)))
	return bytes.Equal(now[:n], c.print.tail)
}

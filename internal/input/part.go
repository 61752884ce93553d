package input

import (
	"bufio"
	"fmt"
	"io"

	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// takePart narrows the file to the share that the option part asks for. Between them the parts
// hold each row once. A file that cannot be divided is all in the first.
func (f *file) takePart() error {
	part, parts := int64(f.Options.Part), int64(f.Options.Parts)
	switch {
	case parts <= 1 || f.Divided:
		return nil
	case !f.Divisible || !f.source.Regular() || len(f.content.Layers) > 0 || f.content.Charset == text.Converted:
		if part > 1 {
			f.Fill = func(*updates.Chunk) error { return io.EOF }
			f.Check, f.Vertices, f.content.Finish = nil, updates.Numbering{}, func() error { return nil }
		}
		return nil
	}
	first := f.source.Offset - int64(f.content.Reader.Buffered()+len(f.splitter.Rest))
	var bounds [2]int64
	for i := range bounds {
		var err error
		if bounds[i], err = f.lineFrom(first+(f.source.Size-first)*(part-1+int64(i))/parts, first); err != nil {
			return err
		}
	}
	f.splitter = text.Splitter{In: f.source.Section(bounds[0], bounds[1])}
	if part > 1 {
		f.line, f.part = 0, fmt.Sprintf(" from byte %d", bounds[0])
	}
	return nil
}

// lineFrom returns where the first line starts that does not start before an offset. If that is inside
// a quoted field, the part before ends in an open quote, which is a bad row.
func (f *file) lineFrom(offset, first int64) (int64, error) {
	if offset == first {
		return offset, nil
	}
	in := bufio.NewReader(f.source.Section(offset-1, f.source.Size))
	for ; ; offset++ {
		b, err := in.ReadByte()
		if err == io.EOF {
			return f.source.Size, nil
		}
		if next, _ := in.Peek(1); err != nil || b == '\n' || b == '\r' && string(next) != "\n" {
			return offset, err
		}
	}
}

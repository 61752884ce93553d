package input

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"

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
		if bounds[i], err = f.rowFrom(first+(f.source.Size-first)*(part-1+int64(i))/parts, first); err != nil {
			return err
		}
	}
	f.splitter = text.Splitter{In: f.source.Section(bounds[0], bounds[1])}
	if part > 1 {
		f.line, f.part = 0, fmt.Sprintf(" from byte %d", bounds[0])
	}
	return nil
}

// rowFrom returns where the first row starts that does not start before an offset. A line break inside
// quotes is known by the closing quote that comes next. If that is missed, the part before ends in a bad row.
func (f *file) rowFrom(offset, first int64) (int64, error) {
	if offset == first {
		return offset, nil
	}
	offset, err := f.lineFrom(offset)
	ahead := make([]byte, text.SampleSize)
	n, _ := f.source.Section(offset, f.source.Size).Read(ahead)
	const gaps = ",;|\t\r\n "
	for at := 0; at < n-1 && err == nil; at += 2 {
		quote := bytes.IndexByte(ahead[at:n-1], '"')
		if at += quote; quote >= 0 && ahead[at+1] == '"' { // a doubled quote shows nothing
			continue
		}
		if quote >= 0 && at > 0 && strings.IndexByte(gaps, ahead[at-1]) < 0 && strings.IndexByte(gaps, ahead[at+1]) >= 0 {
			return f.lineFrom(offset + int64(at) + 1)
		}
		break
	}
	return offset, err
}

func (f *file) lineFrom(offset int64) (int64, error) {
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

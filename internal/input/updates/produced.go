package updates

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
)

// A format that cannot be cut into chunks is parsed from start to end by one function, which
// hands its vertices and edges to a Writer. The Writer frames them in chunks, from
// which they go on as the rows of any other format do.

const producedChunk = 256 << 10

// The kinds of frame. A frame is its kind, its line, and its fields, each after its length.
const (
	edgeFrame byte = iota
	vertexFrame
)

// Writer takes the vertices and edges of a document.
type Writer struct {
	Line int64 // where the parser is
	*columns.Guesses

	names  []string       // src, dst, weight, time, and what else WHERE names
	wanted map[string]int // by attribute, in lower case
	values [][]byte       // of the next edge
	spare  []byte         // its value, which is the weight if it has none
	seen   map[string]bool
	edges  int64
	data   []byte
	yield  func([]byte, error) bool
}

var errStopped = errors.New("the reader has stopped")

// Attribute gives the next edge an attribute, in place of any earlier one of that name.
func (w *Writer) Attribute(name string, cell []byte) {
	const mostRemembered = 64
	name = strings.ToLower(name)
	at, wanted := w.wanted[name]
	if !w.seen[name] && (wanted || len(w.seen) < mostRemembered) {
		w.seen[strings.Clone(name)] = true
	}
	if wanted {
		w.values[at] = append(w.values[at][:0], bytes.TrimSpace(cell)...)
	}
	if name == "value" && w.spare != nil && text.IsNumber(text.View(cell)) {
		w.spare = append(w.spare[:0], cell...)
	}
}

// Wants reports whether an attribute has a role, or WHERE names it.
func (w *Writer) Wants(name string) bool {
	_, wanted := w.wanted[name]
	return wanted
}

// Edge adds an edge, which takes the attributes given since the last one.
func (w *Writer) Edge(src, dst []byte) {
	if w.edges++; len(w.values[role.Weight]) == 0 {
		w.values[role.Weight] = append(w.values[role.Weight], w.spare...)
	}
	w.frame(edgeFrame, src, dst, w.values[role.Weight:])
	for i := range w.values {
		w.values[i] = w.values[i][:0]
	}
	w.spare = w.spare[:0]
}

// Vertex adds a vertex on the side of src.
func (w *Writer) Vertex(name []byte) { w.frame(vertexFrame, name, nil, nil) }

// Target adds a vertex on the side of dst.
func (w *Writer) Target(name []byte) { w.frame(vertexFrame, nil, name, nil) }

func (w *Writer) frame(kind byte, src, dst []byte, rest [][]byte) {
	w.data = binary.AppendUvarint(binary.AppendUvarint(append(w.data, kind), uint64(w.Line)), uint64(2+len(rest)))
	for _, fields := range [][][]byte{{src, dst}, rest} {
		for _, field := range fields {
			w.data = append(binary.AppendUvarint(w.data, uint64(len(field))), field...)
		}
	}
	if len(w.data) >= producedChunk {
		if !w.yield(w.data, nil) {
			panic(errStopped) // saves every parser from checking each edge
		}
		w.data = w.data[:0]
	}
}

// EachLine is for parsers of lines, of which some come before in.
func (w *Writer) EachLine(in io.Reader, before int64, parse func(line []byte) error) error {
	lines := text.Splitter{In: in}
	var data []byte
	for w.Line = before; ; {
		var err error
		if data, err = lines.Next(data, text.LastLineEnd); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		for _, line := range text.EachLine(data) {
			w.Line++
			if err := parse(line); err != nil {
				return err
			}
		}
	}
}

// LineError is a fault at a line of a document.
type LineError struct {
	Line int64
	Err  error
}

func (e *LineError) Error() string { return e.Err.Error() }
func (e *LineError) Unwrap() error { return e.Err }

// Produced returns the layout of a document. Its parser reads s.Rest, from the layout's Start.
func Produced(format string, s text.Sample, o *options.Options, parse func(io.Reader, *Writer) error) (*Layout, error) {
	d := &frames{}
	l := &Layout{Format: format, Decoder: d, MayMirror: true, Locate: d.locate}
	w := newWriter(l, o)
	d.Column, l.Headings = columns.PlacesOf([]role.Role{role.Src, role.Dst, role.Weight, role.Time}), w.names
	if o.Scan != nil {
		l.Headings = l.Headings[:role.Time]
	}
	if err := d.Configure(l, s, o, nil); err != nil {
		return nil, err
	}
	next, stop := iter.Pull2(func(yield func([]byte, error) bool) {
		defer func() {
			if cause := recover(); cause != nil && cause != errStopped {
				panic(cause)
			}
		}()
		w.yield = yield
		if err := parse(s.Rest(), w); err != nil {
			yield(nil, &LineError{w.Line, err})
		} else if len(w.data) == 0 || yield(w.data, nil) {
			yield(nil, cmp.Or(w.checkAttributes(o), io.EOF))
		}
	})
	l.Close, l.Fill = stop, func(c *Chunk) error {
		data, err, _ := next()
		c.Data = append(c.Data[:0], data...)
		return err
	}
	return l, nil
}

func newWriter(l *Layout, o *options.Options) *Writer {
	w := &Writer{Guesses: &l.Guesses, names: slices.Clone(role.Names[:role.Op]), wanted: map[string]int{}, seen: map[string]bool{}}
	for r := role.Weight; r <= role.Time; r++ {
		if o.Named[r] != "" {
			w.names[r] = strings.ToLower(o.Named[r])
		} else if r == role.Time && !o.Unwanted[r] {
			w.wanted["timestamp"] = int(r)
		}
		if !o.Unwanted[r] && (o.Named[r] != "" || r == role.Weight || o.Window > 0) {
			w.wanted[w.names[r]] = int(r)
		}
	}
	for _, name := range o.Tested() {
		if !slices.Contains(w.names, name) && !slices.Contains(role.Names[:role.Op], name) {
			w.wanted[name], w.names = len(w.names), append(w.names, name)
		}
	}
	if !o.Unwanted[role.Weight] && o.Named[role.Weight] == "" {
		w.spare = []byte{}
	}
	w.values = make([][]byte, len(w.names))
	return w
}

// checkAttributes refuses a name that no edge had, and lists what was passed over.
func (w *Writer) checkAttributes(o *options.Options) error {
	seen := slices.Sorted(maps.Keys(w.seen))
	for _, name := range slices.Concat(o.NamedColumns(), w.names[role.Op:]) {
		if !w.seen[strings.ToLower(name)] && w.edges > 0 {
			return problem.Suggest(problem.New("no edge has the attribute %s", name), name, seen)
		}
	}
	others := slices.DeleteFunc(seen, func(name string) bool {
		_, wanted := w.wanted[name]
		return wanted || name == "id" || name == "key" || name == "value" && !w.seen["weight"]
	})
	if len(others) > 0 && !w.seen[w.names[role.Weight]] && w.spare != nil {
		w.Notices = append(w.Notices, "passed over the attributes "+text.Listed(others)+"; weight='...' and time='...' give them roles")
	}
	return nil
}

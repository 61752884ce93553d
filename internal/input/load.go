package input

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strconv"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// load is one LOAD or FOLLOW.
type load struct {
	Request
	apply      func(*update.Batch) error
	report     Report
	oldNames   int
	previous   *updates.Layout  // of the file before, whose header a continuation may lack
	chunks     []*updates.Chunk // kept from file to file
	wantedAll  bool             // a layout has asked for the whole file at once
	mirror     mirror
	times      timeRange
	kept       []int // the rows of the last batch that sift kept
	numericIDs bool
	live       bool                     // the rows arrive as they happen, so the clock is their time
	deliver    func(*batch.Batch) error // takes the rows in place of apply, for a query
	odd        [updates.Oddities]oddityTotal
}

// file is a load's passage through one file.
type file struct {
	*load
	*updates.Layout
	source   *source.Source
	content  *source.Content
	splitter text.Splitter
	line     int64 // the lines, or binary records, before the next chunk to commit
	totals   updates.Totals
	part     string // what to say before a line's number, if that does not count from the file's start
}

// begin reads as much of a source as it takes to know its layout.
func (l *load) begin(in *source.Source, prompt bool) (*file, error) {
	unpacked, err := source.Unpack(in, &l.Options, prompt, numbered.LooksLikeZeppelin)
	if err != nil {
		return nil, in.Explain(err)
	}
	f := &file{load: l, source: in, content: unpacked, splitter: text.Splitter{In: unpacked.Reader, Live: prompt, Binary: unpacked.Binary}}
	if err = text.ErrNeedMore; unpacked.Columnar != "" {
		f.Layout, err = formats.Columnar(unpacked, &l.Options, l.Threads)
	}
	for err == text.ErrNeedMore {
		var s text.Sample
		if s, err = f.splitter.Sample(); err == nil {
			s.Rest, s.Sheet = f.rest, unpacked.Sheet
			s.Name, s.Binary, s.Charset = unpacked.Name, unpacked.Binary, unpacked.Charset
			f.Layout, err = formats.Detect(s, &l.Options, l.previous)
		}
	}
	if err != nil {
		unpacked.Close()
		return nil, f.explain(err)
	}
	if header := f.splitter.Skip(f.Start); !unpacked.Binary {
		f.line = text.CountLines(header)
	}
	if f.Close != nil {
		unpacked.OnClose(f.Close)
	}
	if prompt && f.Fill != nil {
		unpacked.Close()
		return nil, in.Explain(problem.Try(problem.New("%w, and the format %s is read whole", source.ErrNotLines, f.Format), "use LOAD"))
	}
	if err := f.takePart(); err != nil {
		unpacked.Close()
		return nil, f.explain(err)
	}
	l.previous, l.live = f.Layout, prompt
	l.report.describe(f)
	l.report.warn(in.Name, unpacked.Warning)
	return f, nil
}

// explain puts the file's name before an error that is not about one row of a chunk.
func (f *file) explain(err error) error {
	if bad, ok := err.(*text.BadRow); ok {
		return bad.In(f.source.Name, text.CountLines(f.splitter.Rest[:bad.At])+1, text.LineAt(f.splitter.Rest, bad.At))
	}
	if at, ok := err.(*updates.LineError); ok && !errors.Is(err, context.Canceled) && !errors.Is(err, context.DeadlineExceeded) {
		return text.Within(f.source.Name+":"+strconv.FormatInt(max(at.Line, 1), 10), at.Err)
	}
	if err == text.ErrLongLine {
		return text.Within(f.source.Name+":"+strconv.FormatInt(f.line+1, 10), err)
	}
	return f.source.Explain(err)
}

// fill reads the next chunk, and reports whether there was one. It is called in file order.
func (f *file) fill(c *updates.Chunk) bool {
	if f.Fill != nil {
		c.Failure = f.Fill(c)
	} else {
		c.Data, c.Failure = f.splitter.Next(c.Data, f.Decoder.Cut)
	}
	if c.Offset = f.source.Offset; f.Share != nil {
		c.Offset = int64(f.Share() * float64(f.source.Size))
	}
	if c.Failure == nil && f.Prepare != nil {
		f.Prepare(c)
	}
	return c.Failure != io.EOF
}

// parse turns a chunk's bytes into rows. It may run on any goroutine.
func (f *file) parse(c *updates.Chunk) {
	if c.Failure != nil {
		return
	}
	c.Reset(f.Names, f.Decoder.Count(c.Data), f.Options.SkipBad)
	f.Decoder.Decode(c)
	c.Complete()
}

// commit adds a parsed chunk's new names and applies its rows.
func (f *file) commit(c *updates.Chunk) error {
	if c.Failure != nil {
		return f.explain(c.Failure)
	}
	if f.deliver == nil && c.Finder.Stale() {
		f.parse(c)
	}
	if c.Stopped && !f.splitter.Live {
		return f.rowError(c, c.Bad[0])
	}
	if err := f.applyRows(c); err != nil {
		return err
	}
	if c.Stopped {
		return f.rowError(c, c.Bad[0])
	}
	f.totals.Add(c.Totals)
	f.noteOddRows(c)
	f.line += c.Lines
	if f.Progress != nil {
		f.Progress(f.source.Name, c.Offset, f.source.Size, f.report.Rows)
	}
	return nil
}

func (f *file) applyRows(c *updates.Chunk) error {
	if c.Table.Len > 0 {
		return f.deliverRows(c)
	}
	if f.report.Rows, f.report.Filtered = f.report.Rows-c.Surplus, f.report.Filtered+c.Filtered; len(c.Src) == 0 {
		return nil
	}
	if err := f.addNames(c); err != nil {
		return err
	}
	f.mirror.observe(c, f.MayMirror)
	b, rows := c.Batch(), len(c.Src)
	halve := f.Options.Symmetric && f.Format != "metis" && f.Format != "matrix"
	if halve || len(c.Lone) > 0 {
		b = f.sift(b, c.Lone, halve)
	}
	if f.Options.Window > 0 {
		f.times.observe(b)
	}
	err := f.apply(b)
	if rejected, ok := errors.AsType[*update.Rejected](err); ok {
		if rows = rejected.Index; halve || len(c.Lone) > 0 {
			rows = f.kept[rows]
		}
		c.Tracing = true
		f.parse(c)
		c.Tracing = false
		err = f.rowError(c, text.BadRow{At: c.Starts[rows], Err: rejected.Err, Fatal: true})
	} else if err != nil {
		return err
	}
	f.report.Rows += int64(rows)
	return err
}

// sift takes out of a batch the rows that only named a vertex, and with halve the reverse of each edge.
func (f *file) sift(b *update.Batch, lone []int, halve bool) *update.Batch {
	f.kept = f.kept[:0]
	for i := range b.Len() {
		if len(lone) > 0 && lone[0] == i {
			lone = lone[1:]
		} else if !halve || f.mirror.keeps(b, i, f.Names) {
			b.Move(len(f.kept), i)
			f.kept = append(f.kept, i)
		}
	}
	return b.Slice(0, len(f.kept))
}

// rest returns the bytes that the splitter has not handed over.
func (f *file) rest() io.Reader {
	if f.wantedAll = true; f.splitter.Ended {
		return bytes.NewReader(f.splitter.Rest)
	}
	return io.MultiReader(bytes.NewReader(f.splitter.Rest), f.content.Reader)
}

// addNames gives ids to the names that parsing did not find, in order of first appearance.
func (f *file) addNames(c *updates.Chunk) error {
	if int64(f.Names.Len()+2*len(c.Src)) > names.MaxCount {
		return problem.New("%s: a stream cannot have more than %s vertices", f.source.Name, value.Count(int64(names.MaxCount)))
	}
	for row := range c.Finder.Missed(c.Src, c.Dst) {
		u, v := c.Src[row], c.Dst[row]
		if len(c.Ops) == 0 || c.Ops[row] == update.Insert || f.Options.Partial {
			u = c.Finder.Intern(u)
			v = c.Finder.Intern(v)
		} else {
			var knownU, knownV bool
			u, knownU = c.Finder.Lookup(u)
			if v, knownV = c.Finder.Lookup(v); !knownU || !knownV {
				u, v = update.Unknown, update.Unknown
			}
		}
		c.Src[row], c.Dst[row] = u, v
	}
	return nil
}

// finish checks that the file was whole, and only then adds the vertices that it declared.
func (f *file) finish(ctx context.Context) error {
	err := f.content.Finish()
	if err == nil && f.Check != nil {
		var warning string
		warning, err = f.Check(f.totals)
		f.report.warn(f.source.Name, warning)
	}
	if err != nil {
		return f.source.Explain(err)
	}
	f.report.tell(f)
	f.numericIDs = f.numericIDs || f.NumericIDs
	for side, count := range f.Vertices.Count {
		for from := int64(0); from < count; from += sliceOfVertices {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := f.declare(side, from, min(count, from+sliceOfVertices)); err != nil {
				return err
			}
		}
	}
	return nil
}

const sliceOfVertices = 1 << 16

func (f *file) declare(side int, from, to int64) error {
	before := f.Names.Len()
	var name []byte
	for n := from; n < to; n++ {
		if number := n + f.Vertices.First; f.Vertices.IsName(number) {
			f.Names.InternNumber(uint32(number))
		} else {
			name = f.Vertices.AppendName(name[:0], side, number)
			f.Names.Intern(text.View(name))
		}
	}
	if f.Names.Len() == before {
		return nil
	}
	return f.apply(&update.Batch{})
}

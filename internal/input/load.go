package input

import (
	"context"
	"errors"
	"io"
	"strconv"
	"sync"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// load is one LOAD or FOLLOW.
type load struct {
	Request
	apply    func(*update.Batch) error
	lock     sync.Locker
	report   Report
	told     struct{ notices, warnings int } // how many of the report's have gone to Tell
	oldNames int
	previous *updates.Layout  // of the file before, whose header a continuation may lack
	chunks   []*updates.Chunk // kept from file to file
	mirror   mirror
	odd      [updates.Oddities]oddityTotal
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
}

// begin reads as much of a source as it takes to know its layout.
func (l *load) begin(in *source.Source, prompt bool) (*file, error) {
	unpacked, err := source.Unpack(in, &l.Options, prompt, numbered.LooksLikeZeppelin)
	if err != nil {
		return nil, in.Explain(err)
	}
	f := &file{load: l, source: in, content: unpacked, splitter: text.Splitter{In: unpacked.Reader, Live: prompt, Binary: unpacked.Binary}}
	for err = text.ErrNeedMore; err == text.ErrNeedMore; {
		var s text.Sample
		if s, err = f.splitter.Sample(); err == nil {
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
	l.previous = f.Layout
	l.report.describe(f)
	return f, nil
}

// explain puts the file's name before an error that is not about one row of a chunk.
func (f *file) explain(err error) error {
	if bad, ok := err.(*text.BadRow); ok {
		return bad.In(f.source.Name, text.CountLines(f.splitter.Rest[:bad.At])+1, text.LineAt(f.splitter.Rest, bad.At))
	}
	if err == text.ErrLongLine {
		return text.Within(f.source.Name+":"+strconv.FormatInt(f.line+1, 10), err)
	}
	return f.source.Explain(err)
}

// fill reads the next chunk, and reports whether there was one. It is called in file order.
func (f *file) fill(c *updates.Chunk) bool {
	c.Data, c.Failure = f.splitter.Next(c.Data, f.Decoder.Cut)
	c.Offset = f.source.Offset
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
	if f.MayMirror && len(c.Ops) == 0 {
		c.Balance = balanceOf(c.Src, c.Dst)
	}
}

// commit adds a parsed chunk's new names and applies its rows.
func (f *file) commit(c *updates.Chunk) error {
	if c.Failure != nil {
		return f.explain(c.Failure)
	}
	if c.Finder.Stale() {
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
	if len(c.Src) == 0 {
		return nil
	}
	if err := f.addNames(c); err != nil {
		return err
	}
	f.mirror.observe(c, f.MayMirror)
	batch, rows := c.Batch(), len(c.Src)
	halve := f.Options.Symmetric && f.Format != "metis"
	if halve {
		batch = f.mirror.halve(batch, f.Names)
	}
	err := f.apply(batch)
	if rejected, ok := errors.AsType[*update.Rejected](err); ok {
		if rows = rejected.Index; halve {
			rows = f.mirror.kept[rows]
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

// addNames gives ids to the names that parsing did not find, in order of first appearance.
func (f *file) addNames(c *updates.Chunk) error {
	if int64(f.Names.Len()+2*len(c.Src)) > names.MaxCount {
		return problem.New("%s: a stream cannot have more than %s vertices", f.source.Name, value.Count(int64(names.MaxCount)))
	}
	for row := range c.Finder.Missed(c.Src, c.Dst) {
		u, v := c.Src[row], c.Dst[row]
		c.Balance -= skew(u, v)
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
		c.Balance += skew(u, v)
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
	f.lock.Lock()
	defer f.lock.Unlock()
	before := f.Names.Len()
	var name []byte
	for n := from; n < to; n++ {
		name = f.Vertices.AppendName(name[:0], side, n+f.Vertices.First)
		f.Names.Intern(text.View(name))
	}
	if f.Names.Len() == before {
		return nil
	}
	return f.apply(&update.Batch{})
}

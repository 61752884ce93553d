package input

import (
	"context"
	"errors"
	"io"
	"strconv"
	"sync"

	"github.com/edgewise/edgewise/internal/base/problem"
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
	previous *layout  // of the file before, whose header a continuation may lack
	chunks   []*chunk // kept from file to file
	mirror   mirror
	quirks   [quirkKinds]quirkTotal
}

// file is a load's passage through one file.
type file struct {
	*load
	*layout
	source   *source
	content  *content
	splitter splitter
	line     int64 // the lines, or binary records, before the next chunk to commit
	totals   totals
}

// begin reads as much of a source as it takes to know its layout.
func (l *load) begin(in *source, prompt bool) (*file, error) {
	unpacked, err := unpack(in, &l.Options, prompt)
	if err != nil {
		return nil, in.explain(err)
	}
	f := &file{load: l, source: in, content: unpacked, splitter: splitter{in: unpacked.reader, prompt: prompt}}
	for err = errNeedMore; err == errNeedMore; {
		var s sample
		if s, err = f.splitter.sample(); err == nil {
			s.name, s.binary, s.charset = unpacked.name, unpacked.binary, unpacked.charset
			f.layout, err = detect(s, &l.Options, l.previous)
		}
	}
	if err != nil {
		unpacked.close()
		return nil, f.explain(err)
	}
	if header := f.splitter.skip(f.start); !unpacked.binary {
		f.line = countLines(header)
	}
	l.previous = f.layout
	l.report.describe(f)
	return f, nil
}

// explain puts the file's name before an error that is not about one row of a chunk.
func (f *file) explain(err error) error {
	if bad, ok := err.(*badRow); ok {
		return bad.in(f.source.name, countLines(f.splitter.rest[:bad.at])+1, lineAt(f.splitter.rest, bad.at))
	}
	if err == errLongLine {
		return within(f.source.name+":"+strconv.FormatInt(f.line+1, 10), err)
	}
	return f.source.explain(err)
}

// fill reads the next chunk, and reports whether there was one. It is called in file order.
func (f *file) fill(c *chunk) bool {
	c.data, c.failure = f.splitter.next(c.data, f.decoder)
	c.read = f.source.read
	if c.failure == nil && f.prepare != nil {
		f.prepare(c)
	}
	return c.failure != io.EOF
}

// parse turns a chunk's bytes into rows. It may run on any goroutine.
func (f *file) parse(c *chunk) {
	if c.failure != nil {
		return
	}
	c.reset(f.Names, f.decoder.count(c.data), f.Options.skipBad)
	f.decoder.decode(c)
	c.complete()
	if f.mayMirror && len(c.ops) == 0 {
		c.balance = balanceOf(c.src, c.dst)
	}
}

// commit adds a parsed chunk's new names and applies its rows.
func (f *file) commit(c *chunk) error {
	if c.failure != nil {
		return f.explain(c.failure)
	}
	if c.finder.Stale() {
		f.parse(c)
	}
	if c.stopped && !f.splitter.prompt {
		return f.rowError(c, c.bad[0])
	}
	if err := f.applyRows(c); err != nil {
		return err
	}
	if c.stopped {
		return f.rowError(c, c.bad[0])
	}
	f.totals.add(c.totals)
	f.noteOddRows(c)
	f.line += c.lines
	if f.Progress != nil {
		f.Progress(f.source.name, c.read, f.source.size, f.report.Rows)
	}
	return nil
}

func (f *file) applyRows(c *chunk) error {
	if len(c.src) == 0 {
		return nil
	}
	if err := f.addNames(c); err != nil {
		return err
	}
	f.mirror.observe(c, f.mayMirror)
	batch, rows := c.batch(), len(c.src)
	halve := f.Options.symmetric && f.format != "metis"
	if halve {
		batch = f.mirror.halve(batch, f.Names)
	}
	err := f.apply(batch)
	if rejected, ok := errors.AsType[*update.Rejected](err); ok {
		if rows = rejected.Index; halve {
			rows = f.mirror.kept[rows]
		}
		c.tracing = true
		f.parse(c)
		c.tracing = false
		err = f.rowError(c, badRow{at: c.starts[rows], err: rejected.Err, fatal: true})
	} else if err != nil {
		return err
	}
	f.report.Rows += int64(rows)
	return err
}

// addNames gives ids to the names that parsing did not find, in order of first appearance.
func (f *file) addNames(c *chunk) error {
	if int64(f.Names.Len()+2*len(c.src)) > names.MaxCount {
		return problem.New("%s: a stream cannot have more than %s vertices", f.source.name, value.Count(int64(names.MaxCount)))
	}
	for row := range c.finder.Missed(c.src, c.dst) {
		u, v := c.src[row], c.dst[row]
		c.balance -= tilt(u, v)
		if len(c.ops) == 0 || c.ops[row] == update.Insert || f.Options.Partial {
			u = c.finder.Intern(u)
			v = c.finder.Intern(v)
		} else {
			var knownU, knownV bool
			u, knownU = c.finder.Lookup(u)
			if v, knownV = c.finder.Lookup(v); !knownU || !knownV {
				u, v = update.Unknown, update.Unknown
			}
		}
		c.src[row], c.dst[row] = u, v
		c.balance += tilt(u, v)
	}
	return nil
}

// finish checks that the file was whole, and only then adds the vertices that it declared.
func (f *file) finish(ctx context.Context) error {
	err := f.content.finish()
	if err == nil && f.check != nil {
		var warning string
		warning, err = f.check(f.totals)
		f.report.warn(f.source.name, warning)
	}
	if err != nil {
		return f.source.explain(err)
	}
	for side, count := range f.vertices.count {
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
		name = f.vertices.appendName(name[:0], side, n+f.vertices.first)
		f.Names.Intern(view(name))
	}
	if f.Names.Len() == before {
		return nil
	}
	return f.apply(&update.Batch{})
}

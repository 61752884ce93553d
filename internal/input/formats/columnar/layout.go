package columnar

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// table is an open file: its columns of single values, and its groups of rows, which can be read side by side.
type table struct {
	format string
	names  []string
	types  []value.Type
	nested []string // the columns of lists, which are not read
	starts []int64  // the rows before each group
	// read fills the blocks that it gets from next, and passes them on, until yield returns false.
	read func(group int, wanted []bool, next func() *block, yield func(*block) bool) error
}

// allocator refuses the sizes that only a damaged or hostile file asks for.
type allocator struct{ memory.GoAllocator }

func (a *allocator) Allocate(size int) []byte { return a.Reallocate(size, nil) }

func (a *allocator) Reallocate(size int, old []byte) []byte {
	if size > maxBytes {
		panic(errLarge)
	}
	if old == nil {
		return a.GoAllocator.Allocate(size)
	}
	return a.GoAllocator.Reallocate(size, old)
}

// guard turns the library's failures, some of which are panics, into errors that say what they mean.
func guard(format string, work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			if err, _ = cause.(error); err == nil {
				err = fmt.Errorf("%v", cause)
			}
		}
		if known, ok := errors.AsType[*problem.Error](err); ok {
			err = known
		} else if err != nil {
			err = problem.Try(problem.New("the %s data is damaged, truncated or past a limit: %w", format, err), "download or export the file again")
		}
	}()
	return work()
}

// Layout is for a file whose format is parquet or arrow.
func Layout(format string, whole *io.SectionReader, o *options.Options, threads int) (*updates.Layout, error) {
	t, open := &table{format: format}, openParquet
	if format == "arrow" {
		open = openArrow
	}
	if err := guard(format, func() error { return open(t, whole) }); err != nil {
		return nil, err
	}
	d := &decoder{}
	l := &updates.Layout{Format: format, Decoder: d, Headings: t.names, Types: slices.Clone(t.types), MayMirror: true, Divided: true, Locate: d.locate}
	for i, kind := range l.Types {
		if kind == value.TextType { // a query treats all of a file's text alike
			l.Types[i] = value.FieldType
		}
	}
	if t.nested != nil {
		l.Notices = append(l.Notices, "passed over the columns of lists: "+text.Listed(t.nested))
	}
	var rows []text.Row
	if d.Column = columns.PlacesOf(o.Columns); o.Scan == nil {
		rows = t.sample(o)
		if err := d.assign(l, rows, o); err != nil {
			return nil, err
		}
	}
	if d.NeedsOp = d.Column[role.Op] >= 0; o.Decimal == 0 {
		typed := *o
		typed.Decimal, o = '.', &typed
	}
	if err := d.Configure(l, text.Sample{Charset: text.StatedUTF8}, o, rows); err != nil {
		return nil, err
	}
	wanted := make([]bool, len(t.names))
	for i := range wanted {
		wanted[i] = d.Reads(i)
	}
	from, to := 0, len(t.starts)
	if o.Parts > 1 {
		from, to = to*(o.Part-1)/o.Parts, to*o.Part/o.Parts
	}
	r := &reader{table: t, wanted: wanted, group: from, end: to, ahead: max(threads, 1), stop: make(chan struct{})}
	l.Fill, l.Close = r.fill, r.close
	l.Share = func() float64 { return float64(r.group-len(r.queues)-from) / float64(max(to-from, 1)) }
	return l, nil
}

func (d *decoder) assign(l *updates.Layout, rows []text.Row, o *options.Options) error {
	if o.Columns != nil {
		if l.Columns = columns.Positions(d.Column); slices.Max(d.Column[:]) >= len(l.Headings) {
			return problem.New("the file has %s, and columns lists more", value.Counted(len(l.Headings), "column"))
		}
		return nil
	}
	if o.Format == "vertices" && !o.Records && len(l.Headings) > 0 {
		d.Column[role.Src] = l.FindID(l.Headings, o)
		d.ListVertices()
		return nil
	}
	a, err := l.Assign(l.Headings, rows, o)
	if err != nil {
		return err
	}
	// Columns that were written without names are in the usual order.
	unnamed := text.All(l.Headings, madeUp().MatchString) && !o.NamesColumns()
	if spare := len(a.PassedOver()); !a.HasEnds() && (unnamed || o.NamesColumns() && spare == 1 || spare == 2 && o.Named[role.Weight] != "") {
		if a.TakeFirstAsEnds(); unnamed && len(l.Headings) > 2 && l.Types[2] == value.FloatType && !o.Unwanted[role.Weight] {
			a.Column[role.Weight] = 2
		}
	}
	if !a.HasEnds() {
		return a.NoEnds("the columns (" + text.Listed(l.Headings) + ") do not say which are the two ends of an edge")
	}
	d.Column, l.Columns = a.Column, a.String()
	return nil
}

var madeUp = text.Pattern(`^(column_?|_c|_|f)?\d+$`)

// sample reads the first rows of each column that could get a role. A column that fails is left empty, as it may not be needed.
func (t *table) sample(o *options.Options) (rows []text.Row) {
	const mostColumns = 64
	group := 0
	for group+1 < len(t.starts) && t.starts[group+1] == 0 {
		group++
	}
	endsKnown := o.Records || o.Columns != nil || o.Named[role.Src] != "" && o.Named[role.Dst] != ""
	var scratch []byte
	var first block
	for i, name := range t.names {
		isNamed := columns.IndexFold(o.NamedColumns(), name) >= 0 || i < len(o.Columns)
		if len(t.starts) == 0 || !isNamed && !columns.MayHaveRole(name) && t.types[i] != value.TimeType && (endsKnown || i >= mostColumns) {
			continue
		}
		wanted := make([]bool, len(t.names))
		wanted[i] = true
		guard(t.format, func() error {
			return t.read(group, wanted, func() *block { return t.renew(&first) }, func(b *block) bool {
				for row := range min(b.rows, text.SampleRows) {
					if row == len(rows) {
						rows = append(rows, text.Row{Fields: make([]string, len(t.names)), Parts: len(t.names)})
					}
					cell := b.columns[i].spell(&scratch, row)
					rows[row].Fields[i], scratch = string(cell[:min(len(cell), text.HeadSize)]), scratch[:0]
				}
				return false
			})
		})
	}
	return rows
}

func (t *table) renew(b *block) *block {
	if b.columns == nil {
		b.columns = make([]column, len(t.names))
	}
	for i := range b.columns {
		b.columns[i].reset(t.types[i])
	}
	return b
}

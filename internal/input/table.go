package input

import (
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Table is files whose rows a query reads as they are.
type Table struct {
	Columns []string
	Types   []value.Type
	request Request
}

// OpenTable reads as much of the files as it takes to know their columns. It uses no dictionary.
func OpenTable(ctx context.Context, request Request) (*Table, error) {
	o := &request.Options
	if len(request.Files) == 0 {
		return nil, problem.Try(problem.New("a query cannot read standard input"), "save it to a file")
	}
	if o.NamesColumns() || o.Columns != nil || o.PrefixGiven || o.LoneEnds || o.Symmetric || o.Partial {
		return nil, problem.Try(problem.New("a query reads a file's columns as they are, so options that give them roles do not apply"),
			"choose columns in the select list")
	}
	request.Names = nil
	t := &Table{request: request}
	for _, path := range request.Files {
		if err := t.describe(ctx, path); err != nil || t.Columns != nil {
			return t, err
		}
	}
	t.Columns, t.Types = options.Numbered(1), []value.Type{value.FieldType}
	return t, nil
}

func (t *Table) describe(ctx context.Context, path string) error {
	l := &load{Request: t.request}
	l.Options.Scan = &options.Scan{}
	in, err := source.Open(ctx, path, nil)
	if err != nil {
		return err
	}
	defer in.Close()
	if !in.Regular() {
		return problem.Try(problem.New("a query may read its files more than once, and %s is not a plain file", path), "save it to a file")
	}
	f, err := l.begin(in, false)
	if err != nil {
		return err
	}
	defer f.content.Close()
	if len(f.Headings) > 0 {
		if t.Columns, t.Types = columns.Distinct(f.Headings), f.Types; t.Types == nil {
			t.Types = slices.Repeat([]value.Type{value.FieldType}, len(t.Columns))
		}
	}
	return nil
}

// Scan passes the rows to deliver, in order and on the calling goroutine. The columns that are not wanted are left empty.
// Later files are matched to the first by the names of their columns.
func (t *Table) Scan(ctx context.Context, wanted []bool, deliver func(*batch.Batch) error) (Report, error) {
	if wanted == nil {
		wanted = slices.Repeat([]bool{true}, len(t.Columns))
	}
	l := &load{Request: t.request, deliver: deliver}
	l.Options.Scan = &options.Scan{Columns: t.Columns, Wanted: wanted}
	for _, path := range l.Files {
		if err := l.readFile(ctx, path); err != nil {
			return l.report, err
		}
	}
	l.noteOddities()
	return l.report, nil
}

func (f *file) deliverRows(c *updates.Chunk) error {
	for i := range c.Table.Columns {
		if column := &c.Table.Columns[i]; len(column.Texts) > c.Table.Len { // left by a bad row
			column.Texts = column.Texts[:c.Table.Len]
		}
	}
	f.report.Rows += int64(c.Table.Len)
	return f.deliver(&c.Table)
}

package sqldriver

import (
	"context"
	"database/sql/driver"
	"io"
	"iter"
	"reflect"
	"time"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// rows runs a query a page at a time, as it is read.
type rows struct {
	columns []link.Column
	page    [][]any
	next    func() ([][]any, bool)
	stop    func()
	err     error // set when the query ends
}

func (c *conn) query(ctx context.Context, statement ast.Statement, start int) (driver.Rows, error) {
	columns, err := c.session.Describe(ctx, link.Call{Statement: statement, ReadOnly: c.readOnly})
	if err != nil {
		return nil, moved(err, start)
	}
	r := &rows{columns: columns}
	r.next, r.stop = iter.Pull(func(yield func([][]any) bool) {
		out := sessionOf(ctx)
		onResult := out.OnResult
		out.OnResult = func(page *engine.Result) error {
			if onResult != nil && !page.More { // first, as QueryRow does not read to the end
				if err := onResult(page); err != nil {
					return err
				}
			}
			if !yield(page.Rows) {
				return io.EOF
			}
			return nil
		}
		r.err = moved(c.execute(ctx, statement, &out), start)
	})
	// Most errors come before the first page, and belong to Query.
	if r.page, _ = r.next(); r.err != nil {
		return nil, r.err
	}
	return r, nil
}

func (r *rows) Columns() []string {
	names := make([]string, len(r.columns))
	for i, column := range r.columns {
		names[i] = column.Name
	}
	return names
}

func (r *rows) Next(into []driver.Value) error {
	for more := true; len(r.page) == 0; {
		if r.page, more = r.next(); !more && r.err != nil {
			return r.err
		} else if !more {
			return io.EOF
		}
	}
	for i, cell := range r.page[0][:min(len(into), len(r.page[0]))] {
		switch cell, _ = r.columns[i].Convert(cell); cell.(type) {
		case engine.Vertex, engine.Path:
			into[i] = value.Text(cell)
		default:
			into[i] = cell
		}
	}
	r.page = r.page[1:]
	return nil
}

func (r *rows) Close() error {
	r.stop()
	return nil
}

var columnTypes = map[value.Type]struct {
	name string
	scan reflect.Type
}{
	value.TextType:  {"TEXT", reflect.TypeFor[string]()},
	value.BoolType:  {"BOOLEAN", reflect.TypeFor[bool]()},
	value.IntType:   {"BIGINT", reflect.TypeFor[int64]()},
	value.FloatType: {"DOUBLE", reflect.TypeFor[float64]()},
	value.TimeType:  {"TIMESTAMP", reflect.TypeFor[time.Time]()},
}

func (r *rows) ColumnTypeDatabaseTypeName(i int) string { return columnTypes[r.columns[i].Type].name }

func (r *rows) ColumnTypeScanType(i int) reflect.Type { return columnTypes[r.columns[i].Type].scan }

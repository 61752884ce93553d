package exec

import (
	"context"
	"math"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/parser"
	"github.com/edgewise/edgewise/planner"
)

type table struct {
	columns []string
	rows    [][]any
	// scan replaces rows.
	scan func(emit Sink) error
}

// files is a catalog of tables by their paths, with no stream.
type files map[string]table

func (files) Stream(string) *plan.Stream { return nil }

func (files) NoStream(name ast.Name) error {
	return problem.Try(problem.At(name.Pos, "there is no stream %s", name.Text), "name a file")
}

func (f files) File(file ast.File, _ []ast.Option) (*plan.File, error) {
	t := f[file.Path]
	opened := &plan.File{Path: file.Path}
	for _, name := range t.columns {
		opened.Columns = append(opened.Columns, plan.Column{Name: name})
	}
	opened.Scan = func(_ []bool, emit func(*batch.Batch) error) error {
		if t.scan != nil {
			return t.scan(emit)
		}
		// Batches of many sizes, which hold the same column in different ways.
		for from, size := 0, 1; from < len(t.rows); from, size = from+size, size*3 {
			b := batch.Of(t.rows[from:min(from+size, len(t.rows))], len(t.columns))
			for i := range b.Columns {
				if size != 3 {
					b.Columns[i] = packed(b.Columns[i].Cells)
				}
			}
			if err := emit(b); err != nil {
				return err
			}
		}
		return nil
	}
	return opened, nil
}

var dictionary = names.New(0)

// packed returns cells in the form that a table would give them.
func packed(cells []any) batch.Column {
	c, holds := batch.Column{Names: dictionary}, value.NullType
	for _, cell := range cells {
		if t := value.TypeOf(cell); cell != nil && holds != value.NullType && t != holds {
			return batch.Column{Cells: cells}
		} else if cell != nil {
			holds = t
		}
		n, _ := cell.(int64)
		x, id := math.NaN(), uint32(batch.None)
		if cell != nil {
			x, _ = cell.(float64)
		}
		if name, ok := cell.(value.Vertex); ok {
			id = dictionary.Intern(string(name))
		}
		c.Ints, c.Nulls, c.Floats, c.IDs, c.Texts = append(c.Ints, n), append(c.Nulls, cell == nil), append(c.Floats, x), append(c.IDs, id), append(c.Texts, value.Text(cell))
	}
	switch holds {
	case value.IntType:
		return batch.Column{Kind: batch.Ints, Ints: c.Ints, Nulls: c.Nulls}
	case value.FloatType:
		return batch.Column{Kind: batch.Floats, Floats: c.Floats}
	case value.VertexType:
		return batch.Column{Kind: batch.Vertices, IDs: c.IDs, Names: dictionary}
	case value.FieldType:
		return batch.Column{Kind: batch.Fields, Texts: c.Texts}
	}
	return batch.Column{Cells: cells}
}

// compile gives a query without FROM the table t, if there is one.
func (f files) compile(text string) (*Program, error) {
	statement, err := parser.Parse(text)
	if err != nil {
		return nil, err
	}
	sel := statement.(*ast.Select)
	if sel.From == nil && f["t"].columns != nil {
		sel.From = []ast.Source{{File: &ast.File{Path: "t"}}}
	}
	query, err := planner.Select(sel, &plan.Stream{Catalog: f})
	if err != nil {
		return nil, err
	}
	return Compile(query, nil)
}

func (f files) run(ctx context.Context, limits Limits, text string) (rows [][]any, err error) {
	program, err := f.compile(text)
	if err != nil {
		return nil, err
	}
	err = program.Run(ctx, limits, func(b *batch.Batch) error {
		for row := range b.Len {
			rows = append(rows, b.Row(nil, row))
		}
		return nil
	})
	return rows, err
}

func (f files) query(text string) ([][]any, error) {
	return f.run(context.Background(), Limits{}, text)
}

func (t table) query(text string) ([][]any, error) { return files{"t": t}.query(text) }

package exec

import (
	"slices"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
)

// scope explains the leaves of an expression over rows that have the given columns.
type scope struct {
	*Program
	layout []int
}

func (s scope) Leaf(e *ast.Expr) (expr.Leaf, error) {
	p, index := s.Program, e.Index
	switch {
	case e.Kind == ast.Subquery:
		return p.subquery(e), nil
	case e.Kind == ast.Answer && len(e.Args) > 0:
		return expr.Leaf{Rows: func(args *batch.Batch) (batch.Column, error) { return p.graphs.Rows(index, args) }}, nil
	case e.Kind == ast.Answer:
		return expr.Leaf{Constant: func() (any, error) { return p.graphs.Constant(index), nil }}, nil
	case e.Kind == ast.Call:
		return expr.Leaf{Constant: p.startTime}, nil
	}
	if at := slices.Index(s.layout, index); at >= 0 {
		return expr.Leaf{Position: at}, nil
	}
	return expr.Leaf{Constant: func() (any, error) { return p.outer[index], nil }}, nil
}

// startTime is now(), which is the same all through a run.
func (p *Program) startTime() (any, error) {
	if p.now == nil {
		p.now = expr.Now()
	}
	return p.now, nil
}

// enter makes a row of b the one that a query inside reads. The columns of b are ids.
func (p *Program) enter(ids []int, columns []batch.Column, row int) {
	if p.outer == nil {
		p.outer = make([]any, len(p.query.Catalog))
	}
	for i, id := range ids {
		p.outer[id] = columns[i].Cell(row)
	}
}

// values computes several expressions.
type values struct {
	each   []*expr.Value
	result batch.Batch
}

func (p *Program) values(exprs []*ast.Expr, layout []int) *values {
	v := &values{each: make([]*expr.Value, len(exprs)), result: batch.Batch{Columns: make([]batch.Column, len(exprs))}}
	for i, e := range exprs {
		var err error
		v.each[i], err = expr.Compile(e, scope{p, layout})
		p.fail(err)
	}
	return v
}

// of returns a column for each expression. They are valid until the next call.
func (v *values) of(b *batch.Batch) (_ *batch.Batch, err error) {
	for i, compiled := range v.each {
		if v.result.Columns[i], err = compiled.Column(b); err != nil {
			return nil, err
		}
	}
	v.result.Len = b.Len
	return &v.result, nil
}

var oneEmptyRow = &batch.Batch{Len: 1}

// cells computes expressions that read no column of their own.
func (v *values) cells() (cells []any, err error) {
	b, err := v.of(oneEmptyRow)
	for i := 0; err == nil && i < len(b.Columns); i++ {
		cells = append(cells, b.Columns[i].Cell(0))
	}
	return cells, err
}

// tests chooses the rows in which several conditions hold. Each sees only those that passed the ones before.
type tests struct {
	each   []*expr.Test
	chosen []int32
	passed batch.Batch
}

func (p *Program) tests(conditions []*ast.Expr, layout []int) *tests {
	t := &tests{}
	for _, e := range conditions {
		test, err := expr.CompileTest(e, scope{p, layout})
		t.each = append(t.each, test)
		p.fail(err)
	}
	return t
}

// choose returns rows that are valid until the next call.
func (t *tests) choose(b *batch.Batch) ([]int32, error) {
	t.chosen = firstRows(t.chosen, b.Len)
	for _, test := range t.each {
		left := b
		if len(t.chosen) < b.Len {
			left = &t.passed
			left.Gather(b, t.chosen)
		}
		rows, err := test.Choose(left)
		if err != nil || len(rows) == 0 {
			return nil, err
		}
		for i, row := range rows {
			t.chosen[i] = t.chosen[row]
		}
		t.chosen = t.chosen[:len(rows)]
	}
	return t.chosen, nil
}

// firstRows lists the rows from 0 up to count, in the memory of rows.
func firstRows(rows []int32, count int) []int32 {
	rows = slices.Grow(rows[:0], count)[:count]
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

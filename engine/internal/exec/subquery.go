package exec

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// sharedQuery is a subquery, compiled once however many aliases or uses repeat it.
type sharedQuery struct {
	run operator
	// Each of these gives one form of its result, and runs it only once unless it reads an outer row.
	rows    func() (*heldRows, error)
	value   func() (*any, error)
	members func() (*members, error)
}

func (p *Program) share(sub *plan.Subquery) *sharedQuery {
	if p.shared[sub] == nil {
		made := &sharedQuery{run: p.columns(sub.Root, sub.Columns)}
		if p.shared == nil {
			p.shared = map[*plan.Subquery]*sharedQuery{}
		}
		p.shared[sub] = made
	}
	return p.shared[sub]
}

// keepFixed is keep for a subquery that reads no outer row, and else does nothing.
func keepFixed[T any](p *Program, sub *plan.Subquery, build func() (*T, error)) func() (*T, error) {
	if len(sub.Outer) > 0 {
		return build
	}
	return keep(p, build)
}

type heldRows struct {
	batch.Batch
	account
}

func (p *Program) use(node *plan.Node) operator {
	sub := &node.Common.Subquery
	shared, view := p.share(sub), newView(node.Made, node.Output)
	if shared.rows == nil {
		shared.rows = keepFixed(p, sub, func() (*heldRows, error) {
			rows := &heldRows{account: account{Program: p, what: "query of WITH", pos: -1}}
			return rows, rows.collect(shared.run, &rows.Batch, 0)
		})
	}
	return func(emit Sink) error {
		rows, err := shared.rows()
		if len(sub.Outer) > 0 {
			defer rows.release()
		}
		if err != nil || rows.Len == 0 {
			return err
		}
		return p.pieces(view.of(&rows.Batch), emit)
	}
}

func (p *Program) subquery(e *ast.Expr) expr.Leaf {
	sub := e.Value.(*plan.Subquery)
	shared := p.share(sub)
	if e.Name == "in" {
		return p.in(e, sub, shared)
	}
	if shared.value == nil {
		shared.value = keepFixed(p, sub, func() (*any, error) { return single(shared.run, e.Name == "exists") })
	}
	compute := func() (any, error) {
		cell, err := shared.value()
		return *cell, err
	}
	if len(sub.Outer) == 0 {
		return expr.Leaf{Constant: compute}
	}
	return p.forEachRow(sub, func(*batch.Batch, int) (any, error) { return compute() })
}

// single returns the one value of a subquery, or whether it has a row.
func single(run operator, exists bool) (*any, error) {
	var cell any
	rows := 0
	err := until(run, func(b *batch.Batch) (done bool, err error) {
		if rows += b.Len; exists {
			return true, nil
		} else if rows > 1 {
			return true, problem.Try(problem.New("this subquery has more than one row, where one value is needed"), "use an aggregate, LIMIT 1 or IN")
		}
		cell = b.Columns[0].Cell(0)
		return false, nil
	})
	if exists {
		cell = rows > 0
	}
	return &cell, err
}

// forEachRow runs a subquery that reads an outer row, whose columns end the leaf's arguments.
func (p *Program) forEachRow(sub *plan.Subquery, compute func(args *batch.Batch, row int) (any, error)) expr.Leaf {
	var cells []any
	return expr.Leaf{Rows: func(args *batch.Batch) (_ batch.Column, err error) {
		cells = slices.Grow(cells[:0], args.Len)[:args.Len]
		for row := 0; row < args.Len && err == nil; row++ {
			p.enter(sub.Outer, args.Columns[len(args.Columns)-len(sub.Outer):], row)
			if cells[row], err = compute(args, row); err == nil {
				err = p.ctx.Err()
			}
		}
		return batch.Column{Cells: cells}, err
	}}
}

// members is the values of the subquery of IN.
type members struct {
	*index
	account
	hasNull bool
}

func (p *Program) in(e *ast.Expr, sub *plan.Subquery, shared *sharedQuery) expr.Leaf {
	if shared.members == nil {
		shared.members = keepFixed(p, sub, func() (_ *members, err error) {
			m := &members{account: account{Program: p, what: "subquery", pos: e.Pos}}
			m.index, err = m.set(shared.run)
			for row := range m.keys.Len {
				m.hasNull = m.hasNull || hasNull(m.keys.Columns, row)
			}
			return m, err
		})
	}
	test := func(args *batch.Batch) (batch.Column, error) {
		m, err := shared.members()
		if len(sub.Outer) > 0 {
			defer m.release()
		}
		if err != nil {
			return batch.Column{}, err
		}
		return m.test(&batch.Batch{Len: args.Len, Columns: args.Columns[:1]})
	}
	if len(sub.Outer) == 0 {
		return expr.Leaf{Rows: test}
	}
	return p.forEachRow(sub, func(args *batch.Batch, row int) (any, error) {
		column, err := test(args.Slice(row, row+1))
		if err != nil {
			return nil, err
		}
		return column.Cell(0), nil
	})
}

// test gives NULL where a NULL leaves it open.
func (m *members) test(operands *batch.Batch) (batch.Column, error) {
	m.seek(operands)
	cells := make([]any, operands.Len)
	for row := range cells {
		switch {
		case m.keys.Len > 0 && operands.Columns[0].IsNull(row):
		case m.first(row) >= 0:
			cells[row] = true
		case !m.hasNull:
			cells[row] = false
		}
	}
	return batch.Column{Cells: cells}, m.checkTypes(operands)
}

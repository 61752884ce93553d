// Package expr runs the relational part of a SELECT over rows: its items, WHERE,
// GROUP BY, HAVING, DISTINCT, ORDER BY, LIMIT and OFFSET.
//
// It follows SQLite, except that conditions are booleans, and that a mix of types
// that makes no sense, or a number that overflows, is an error.
package expr

import (
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// Query is a compiled SELECT. It can be run many times, also at once.
type Query struct {
	names    []string
	items    []evaluator
	where    *condition
	grouping *grouping // nil without GROUP BY and aggregates
	distinct bool
	order    []sortKey
	limit    int64 // negative for none
	offset   int64
	when     *condition
}

// Compile prepares sel for rows that have the given columns, which are in lower case.
// It ignores the stream, the table, WINDOW and USING, and does not change sel.
func Compile(sel *ast.Select, columns []string) (*Query, error) {
	items, err := expandStars(sel.Items, columns)
	if err != nil {
		return nil, err
	}
	c := &compiler{columns: columns, items: items}
	q := &Query{
		names: make([]string, len(items)), items: make([]evaluator, len(items)),
		distinct: sel.Distinct, limit: sel.Limit, offset: sel.Offset,
	}
	if sel.Where != nil {
		c.clause = "WHERE"
		q.where = c.condition(c.resolve(sel.Where, columnFirst))
	}
	if isGrouped(sel) {
		q.grouping = c.group(sel)
	} else if sel.Having != nil {
		c.fail(problem.Try(problem.At(sel.Having.Pos, "HAVING needs GROUP BY or an aggregate"), "use WHERE to choose rows"))
	}
	for i, item := range items {
		q.names[i], q.items[i] = item.Name, c.compile(item.Expr)
	}
	for _, key := range sel.OrderBy {
		q.order = append(q.order, sortKey{
			value: c.compile(c.key(key.Expr, "ORDER BY")), descending: key.Descending, flipNulls: key.FlipNulls, pos: key.Expr.Pos,
		})
	}
	if sel.When != nil {
		c.clause = "WHEN"
		q.when = c.condition(c.resolve(sel.When, aliasFirst))
	}
	if c.err != nil {
		return nil, c.err
	}
	return q, nil
}

// Columns returns the headings of the result.
func (q *Query) Columns() []string { return q.names }

func isStar(item ast.Item) bool { return item.Expr.Kind == ast.Star }

func expandStars(items []ast.Item, columns []string) ([]ast.Item, error) {
	if !slices.ContainsFunc(items, isStar) {
		return items, nil
	}
	var expanded []ast.Item
	for _, item := range items {
		if !isStar(item) {
			expanded = append(expanded, item)
			continue
		}
		if len(columns) == 0 {
			return nil, problem.Try(problem.At(item.Expr.Pos, "* needs a table"), "name one, as in SELECT * FROM g.components")
		}
		for _, column := range columns {
			expanded = append(expanded, ast.Item{Name: column, Expr: &ast.Expr{Kind: ast.Word, Name: column, Pos: item.Expr.Pos}})
		}
	}
	return expanded, nil
}

func isGrouped(sel *ast.Select) bool {
	return len(sel.GroupBy) > 0 || sel.Having != nil && hasAggregate(sel.Having) ||
		slices.ContainsFunc(sel.Items, func(item ast.Item) bool { return hasAggregate(item.Expr) }) ||
		slices.ContainsFunc(sel.OrderBy, func(key ast.Order) bool { return hasAggregate(key.Expr) })
}

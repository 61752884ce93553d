package expr

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// preference says what a word means when it is both a column and an alias.
type preference bool

const (
	columnFirst preference = false
	aliasFirst  preference = true
)

// key resolves an entry of GROUP BY or ORDER BY, where a whole number is a place in the select list.
func (c *compiler) key(e *ast.Expr, clause string) *ast.Expr {
	if e.Kind != ast.Literal || e.Given {
		return c.resolve(e, aliasFirst)
	}
	switch place := e.Value.(type) {
	case int64:
		if 1 <= place && place <= int64(len(c.items)) {
			return c.items[place-1].Expr
		}
		c.fail(problem.Try(problem.At(e.Pos, "%s %d is not in the select list", clause, place), "the list has %s", value.Counted(len(c.items), "column")))
	case string:
		c.fail(problem.Try(problem.At(e.Pos, "%s a string has no effect", clause), "write the column's name without single quotes"))
	}
	return e
}

// resolve returns e with each alias replaced by its item, so that the words left are columns.
func (c *compiler) resolve(e *ast.Expr, prefer preference) *ast.Expr {
	switch {
	case e.Kind == ast.Word:
		return c.resolveWord(e, prefer)
	case len(e.Args) == 0:
		return e
	case isAggregate(e):
		// In SELECT sum(weight) AS weight ... HAVING sum(weight) > 1, the inner word is the column.
		prefer = columnFirst
	case slices.ContainsFunc(c.items, func(item ast.Item) bool { return same(item.Expr, e) }):
		// So it is in SELECT size / 10 AS size ... GROUP BY size / 10.
		return e
	}
	resolved := *e
	resolved.Args = make([]*ast.Expr, len(e.Args))
	for i, arg := range e.Args {
		resolved.Args[i] = c.resolve(arg, prefer)
	}
	return &resolved
}

// resolveWord also takes the heading of an item without an alias, as in ORDER BY count.
func (c *compiler) resolveWord(e *ast.Expr, prefer preference) *ast.Expr {
	isColumn := slices.Contains(c.columns, e.Name)
	if e.Qualified || isColumn && prefer == columnFirst {
		return e
	}
	for _, item := range c.items {
		if item.Aliased && strings.ToLower(item.Name) == e.Name {
			return item.Expr
		}
	}
	if isColumn {
		return e
	}
	found := e
	for _, item := range c.items {
		if item.Name != e.Name {
			continue
		}
		if found != e && !same(found, item.Expr) {
			c.fail(problem.Try(problem.At(e.Pos, "several items are named %s", e.Name), "give them aliases with AS"))
		}
		found = item.Expr
	}
	return found
}

// same reports whether two expressions are written alike.
func same(a, b *ast.Expr) bool {
	return a == b || a.Kind == b.Kind && a.Name == b.Name && a.Value == b.Value && a.Distinct == b.Distinct &&
		a.Index == b.Index && slices.EqualFunc(a.Args, b.Args, same)
}

package planner

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// spell writes an expression, bound or not, for EXPLAIN and for footers.
func spell(query *plan.Query, e *ast.Expr) string {
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		if args[i] = spell(query, arg); arg.Kind == ast.Operator && e.Kind == ast.Operator {
			args[i] = "(" + args[i] + ")"
		}
	}
	list, name := strings.Join(args, ", "), e.Name
	if e.Qualifier.Text != "" {
		name = e.Qualifier.Text + "." + name
	}
	switch e.Kind {
	case ast.Literal:
		return spellLiteral(e)
	case ast.Word:
		return name
	case ast.Star:
		return "*"
	case ast.Column:
		return columnName(query, e.Index)
	case ast.Scoped:
		return list
	case ast.Subquery:
		return spellSubquery(e.Name, args)
	case ast.Answer:
		param := query.Params[e.Index]
		if param.Facet != plan.Value {
			return plan.FacetNames[param.Facet] + "(" + query.Asks[param.Ask].String() + ")"
		}
		return query.Asks[param.Ask].String()
	case ast.Call:
		if e.Distinct {
			list = "DISTINCT " + list
		} else if name == "count" && list == "" {
			list = "*"
		}
		return name + "(" + list + ")"
	}
	return spellOperator(e, args)
}

func spellLiteral(e *ast.Expr) string {
	switch e.Value.(type) {
	case nil:
		return "NULL"
	case bool, int64, float64:
		return cmp.Or(e.Name, value.Text(e.Value))
	}
	return value.Quote(value.Text(e.Value))
}

func spellSubquery(use string, args []string) string {
	switch use {
	case "in":
		return args[0] + " IN (subquery)"
	case "exists":
		return "EXISTS (subquery)"
	}
	return "(subquery)"
}

func spellOperator(e *ast.Expr, args []string) string {
	switch name := strings.ToUpper(e.Name); e.Name {
	case "not":
		return "NOT " + args[0]
	case "negate":
		return "-" + args[0]
	case "plus":
		return "+" + args[0]
	case "in":
		return args[0] + " IN (" + strings.Join(args[1:], ", ") + ")"
	case "between":
		return args[0] + " BETWEEN " + args[1] + " AND " + args[2]
	case "cast":
		return "CAST(" + args[0] + " AS " + strings.ToUpper(value.Text(e.Args[1].Value)) + ")"
	case "case", "switch":
		return "CASE ... END"
	default:
		return args[0] + " " + name + " " + strings.Join(args[1:], " ESCAPE ")
	}
}

// columnName numbers a computed column that has no name.
func columnName(query *plan.Query, id int) string {
	return cmp.Or(query.Catalog[id].Name, "#"+strconv.Itoa(id))
}

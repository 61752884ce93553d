package planner

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// tree writes the operators of a query as rows of EXPLAIN, each above its inputs.
type tree struct {
	query *plan.Query
	rows  [][]any
	shown map[*plan.Subquery]bool
}

func (t *tree) line(depth int, text string, summary, guarantee any, reason string) {
	row := []any{strings.Repeat(". ", depth) + problem.Excerpt(text, 200), summary, "step", guarantee, nil}
	if reason != "" {
		row[4] = reason
	}
	t.rows = append(t.rows, row)
}

func (t *tree) node(node *plan.Node, depth int) {
	if node.Op == plan.Compute && node.Exprs == nil && node.Inputs != nil {
		t.node(node.Inputs[0], depth)
		return
	}
	if text, reason := t.describe(node); node.Op == plan.Scan {
		ask := &t.query.Asks[node.Ask]
		t.line(depth, text, ask.Line[0].Label, guaranteeOf(ask.Line[0], ask.Topic).String(), reason)
	} else {
		t.line(depth, text, nil, nil, reason)
	}
	for _, input := range node.Inputs {
		t.node(input, depth+1)
	}
	if node.Op == plan.Use {
		t.subquery(&node.Common.Subquery, "query "+node.Common.Name, depth+1)
	}
	for e := range node.Expressions {
		e.Any(func(x *ast.Expr) bool {
			if sub, ok := x.Value.(*plan.Subquery); ok {
				t.subquery(sub, "subquery", depth+1)
			}
			return false
		})
	}
}

func (t *tree) subquery(sub *plan.Subquery, title string, depth int) {
	if t.shown[sub] {
		return
	}
	t.shown[sub] = true
	reason := "runs once"
	if len(sub.Outer) > 0 {
		reason = "runs for each row"
	}
	t.line(depth, title, nil, nil, reason)
	t.node(sub.Root, depth+1)
}

func (t *tree) describe(node *plan.Node) (text, reason string) {
	switch node.Op {
	case plan.Scan:
		if node.Largest > 0 {
			reason = "asks only for the " + value.Count(node.Largest) + " largest"
		} else if node.Around != nil {
			reason = "asks only for the rows about " + problem.Excerpt(t.list(node.Around, ", "), 80)
		}
		return "scan " + t.query.Asks[node.Ask].String(), reason
	case plan.Read:
		return "scan " + value.Quote(node.File.Path), "reads " + cmp.Or(t.columns(node.Output), "no column")
	case plan.Compute:
		return "project " + cmp.Or(t.results(node), "one row"), ""
	case plan.Filter:
		return "filter " + t.list(node.Exprs, " AND "), ""
	case plan.Join:
		return t.describeJoin(node)
	case plan.Lookup:
		return strings.TrimSpace("look up " + t.conditions(node)), "its input runs once"
	case plan.Aggregate:
		if text = strings.TrimSpace("aggregate " + t.results(node)); node.Keys != nil {
			text += " by " + t.columns(node.Keys)
		}
		return text, ""
	case plan.Distinct:
		return "distinct " + t.columns(node.Keys), ""
	case plan.Sort:
		return t.describeSort(node)
	case plan.Limit:
		if text = "limit " + strconv.FormatInt(node.Limit, 10); node.Limit < 0 {
			text = "limit all"
		}
		if node.Offset > 0 {
			text += " offset " + strconv.FormatInt(node.Offset, 10)
		}
		return text, ""
	case plan.Use:
		return "scan " + node.Common.Name, ""
	case plan.Union:
		return "union all", ""
	case plan.Intersect:
		return "intersect", holdsSecond
	}
	return "except", holdsSecond
}

const holdsSecond = "holds its second input in memory"

func (t *tree) describeJoin(node *plan.Node) (text, reason string) {
	method, reason := "hash ", holdsSecond
	if node.Match == nil {
		method = "loop "
	}
	if node.Lateral {
		reason = "runs its second input for each row of the first"
	}
	text = method + [...]string{plan.Left: "left ", plan.Semi: "semi ", plan.Anti: "anti "}[node.Kind] + "join"
	if on := t.conditions(node); on != "" {
		text += " on " + on
	}
	return text, reason
}

func (t *tree) describeSort(node *plan.Node) (text, reason string) {
	var keys []string
	for _, order := range node.Order {
		if keys = append(keys, columnName(t.query, order.Column)); order.Descending {
			keys[len(keys)-1] += " DESC"
		}
	}
	if node.Limit >= 0 {
		reason = "keeps only the best " + value.Counted(node.Limit, "row")
	}
	return "sort by " + strings.Join(keys, ", "), reason
}

func (t *tree) conditions(node *plan.Node) string {
	var all []*ast.Expr
	for _, m := range node.Match {
		all = append(all, equality(m.Sought, m.Held))
	}
	return t.list(append(all, node.Exprs...), " AND ")
}

func (t *tree) list(exprs []*ast.Expr, separator string) string {
	texts := make([]string, len(exprs))
	for i, e := range exprs {
		if texts[i] = spell(t.query, e); e.Is("or") && len(exprs) > 1 {
			texts[i] = "(" + texts[i] + ")"
		}
	}
	return strings.Join(texts, separator)
}

func (t *tree) results(node *plan.Node) string {
	texts := make([]string, len(node.Exprs))
	for i, e := range node.Exprs {
		texts[i] = spell(t.query, e) + " AS " + columnName(t.query, node.Made[i])
	}
	return strings.Join(texts, ", ")
}

func (t *tree) columns(ids []int) string {
	texts := make([]string, len(ids))
	for i, id := range ids {
		texts[i] = columnName(t.query, id)
	}
	return strings.Join(texts, ", ")
}

package relation

import "github.com/edgewise/edgewise/internal/ast"

// Filtered returns sel with one more condition on its rows, or on its groups if it has any.
// A nil condition changes nothing.
func Filtered(sel *ast.Select, condition *ast.Expr) *ast.Select {
	if condition == nil {
		return sel
	}
	filtered := *sel
	clause := &filtered.Where
	if isGrouped(sel) {
		clause = &filtered.Having
	}
	if *clause != nil {
		condition = &ast.Expr{Kind: ast.Operator, Name: "and", Args: []*ast.Expr{*clause, condition}, Pos: condition.Pos}
	}
	*clause = condition
	return &filtered
}

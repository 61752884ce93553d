package parser

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// spell writes a piece of a statement without its places and its empty fields.
func spell(node any) string {
	switch node := node.(type) {
	case *ast.Expr:
		return spellExpr(node)
	case ast.Name:
		return node.Text
	case value.Span:
		return node.String()
	case ast.Option:
		return fmt.Sprintf("%s=%T(%[2]v)", node.Name, node.Value)
	case ast.Item:
		if node.Aliased {
			return spellExpr(node.Expr) + " as " + node.Name
		}
		return spellExpr(node.Expr)
	}
	var parts []string
	switch v := reflect.Indirect(reflect.ValueOf(node)); v.Kind() {
	case reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, spell(v.Index(i).Interface()))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case reflect.Struct:
		for i := range v.NumField() {
			switch name, field := v.Type().Field(i).Name, v.Field(i); {
			case name == "Pos" || name == "BareAlias" || field.IsZero() && name != "Limit" || name == "Limit" && field.Int() == -1:
			case name == "Scope":
				scope := spell(field.Interface())
				parts = append(parts, scope[1:len(scope)-1])
			case field.Kind() == reflect.Bool:
				parts = append(parts, name)
			default:
				parts = append(parts, name+":"+spell(field.Interface()))
			}
		}
		return "{" + strings.Join(parts, " ") + "}"
	}
	return fmt.Sprint(node)
}

func spellExpr(e *ast.Expr) string {
	if bare := *e; e.Qualifier.Text != "" {
		bare.Qualifier.Text = ""
		return e.Qualifier.Text + "." + spellExpr(&bare)
	}
	var args []string
	if e.Distinct {
		args = append(args, "distinct")
	}
	for _, arg := range e.Args {
		args = append(args, spellExpr(arg))
	}
	switch text, isText := e.Value.(string); {
	case e.Kind == ast.Star:
		return "*"
	case e.Kind == ast.Call:
		return e.Name + "(" + strings.Join(args, " ") + ")"
	case e.Kind == ast.Operator:
		return "(" + e.Name + " " + strings.Join(args, " ") + ")"
	case e.Kind == ast.Subquery || e.Kind == ast.Scoped:
		return "(" + strings.TrimSpace(e.Name+" "+strings.Join(args, " ")) + " " + spell(e.Value) + ")"
	case e.Name != "":
		return e.Name
	case isText:
		return value.Quote(text)
	}
	return fmt.Sprint(e.Value)
}

package parser

import (
	"strconv"
	"strings"

	"github.com/xwb1989/sqlparser"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func (b *builder) expr(tree sqlparser.Expr) *ast.Expr {
	if b.depth++; b.depth > maxDepth {
		refuseDepth(b.terms[b.next].Start)
	}
	e := b.node(tree)
	b.depth--
	return e
}

func (b *builder) node(tree sqlparser.Expr) *ast.Expr {
	switch tree := tree.(type) {
	case *sqlparser.SQLVal, *sqlparser.NullVal:
		return b.literal(b.take())
	case *sqlparser.ColName:
		qualifier := b.qualifier(tree.Qualifier)
		t := b.take()
		return &ast.Expr{Kind: ast.Word, Name: strings.ToLower(b.name(t)), Qualifier: qualifier, Pos: t.Start}
	case *sqlparser.FuncExpr:
		return b.call(tree)
	case *sqlparser.ParenExpr:
		b.skip("(")
		return b.closing(b.expr(tree.Expr))
	case *sqlparser.Subquery:
		return b.subquery("value")
	case *sqlparser.ExistsExpr:
		b.take()
		return b.subquery("exists")
	case *sqlparser.CollateExpr:
		operand, t := b.expr(tree.Expr), b.take()
		return b.converted(t, operand, b.p.attached[t.Start].(lexer.Token))
	case *sqlparser.AndExpr:
		return b.infix(tree.Left, tree.Right)
	case *sqlparser.OrExpr:
		return b.infix(tree.Left, tree.Right)
	case *sqlparser.BinaryExpr:
		return b.infix(tree.Left, tree.Right)
	case *sqlparser.NotExpr:
		return operator("not", b.take(), b.expr(tree.Expr))
	case *sqlparser.UnaryExpr:
		return b.signed(tree.Expr)
	case *sqlparser.ComparisonExpr:
		return b.comparison(tree)
	case *sqlparser.RangeCond:
		left, negated, t, low := b.expr(tree.Left), b.skip("NOT"), b.take(), b.expr(tree.From)
		b.skip("AND")
		return negateIf(negated, operator("between", t, left, low, b.expr(tree.To)))
	case *sqlparser.IsExpr:
		left, t, negated := b.expr(tree.Expr), b.take(), b.skip("NOT")
		return negateIf(negated, operator("is", t, left, b.literal(b.take())))
	case *sqlparser.CaseExpr:
		return b.choice(tree)
	case *sqlparser.ConvertExpr:
		return b.cast(tree)
	}
	// The stand-ins can make no other node than a tuple.
	rowValue.refuse(b.terms[b.next].Start)
	return nil
}

func operator(name string, at lexer.Token, args ...*ast.Expr) *ast.Expr {
	return &ast.Expr{Kind: ast.Operator, Name: name, Args: args, Pos: at.Start}
}

func negateIf(negated bool, e *ast.Expr) *ast.Expr {
	if negated {
		return operator("not", lexer.Token{Start: e.Pos}, e)
	}
	return e
}

func (b *builder) literal(t lexer.Token) *ast.Expr {
	e := &ast.Expr{Kind: ast.Literal, Pos: t.Start}
	switch {
	case t.Kind == lexer.Number:
		setNumber(e, b.p.spelling(t))
	case b.p.isUntyped(t):
		e.Value = value.Field(b.p.utf8Text(t))
	case t.Kind == lexer.String:
		e.Value = b.p.utf8Text(t)
	case t.Kind == lexer.Parameter:
		e.Value, e.Given = b.p.parameter(t), true
		if _, isNumber := value.Number(e.Value); isNumber {
			e.Name = value.Text(e.Value)
		} else {
			b.p.utf8Text(t)
		}
	case !b.p.is(t, "NULL"):
		e.Value = b.p.is(t, "TRUE")
	}
	return e
}

func setNumber(e *ast.Expr, spelling string) {
	e.Name = spelling
	// An integer of any size can name a vertex, also one that no float64 can hold.
	if len(spelling) > 300 && !strings.ContainsAny(spelling, ".eE") {
		if _, err := strconv.ParseFloat(spelling, 64); err != nil {
			e.Value = spelling
			return
		}
	}
	e.Value = numberValue(e.Pos, spelling)
}

// signed builds -x or +x. The sign of a number is part of it, since -5 may name a vertex.
func (b *builder) signed(operand sqlparser.Expr) *ast.Expr {
	sign := b.take()
	if _, cast := operand.(*sqlparser.CollateExpr); !cast && b.terms[b.next].Kind == lexer.Number {
		e := &ast.Expr{Kind: ast.Literal, Pos: sign.Start}
		setNumber(e, b.p.spelling(sign)+b.p.spelling(b.take()))
		return e
	}
	if b.p.is(sign, "+") {
		return operator("plus", sign, b.expr(operand))
	}
	return operator("negate", sign, b.expr(operand))
}

func (b *builder) infix(left, right sqlparser.Expr) *ast.Expr {
	first, t := b.expr(left), b.take()
	name := strings.ToLower(b.p.spelling(t))
	switch name {
	case "==":
		name = "="
	case "<>":
		name = "!="
	}
	return operator(name, t, first, b.expr(right))
}

func (b *builder) comparison(tree *sqlparser.ComparisonExpr) *ast.Expr {
	if tree.Operator == sqlparser.EqualStr {
		return b.infix(tree.Left, tree.Right)
	}
	left, negated, t := b.expr(tree.Left), b.skip("NOT"), b.take()
	if b.p.is(t, "IN") {
		if _, ok := tree.Right.(*sqlparser.Subquery); ok {
			return negateIf(negated, b.subquery("in", left))
		}
		b.skip("(")
		args := b.list([]*ast.Expr{left}, tree.Right.(sqlparser.ValTuple))
		return negateIf(negated, b.closing(operator("in", t, args...)))
	}
	like := operator("like", t, left, b.expr(tree.Right))
	if tree.Escape != nil {
		b.skip("ESCAPE")
		like.Args = append(like.Args, b.expr(tree.Escape))
	}
	return negateIf(negated, like)
}

// list appends expressions that have commas between them.
func (b *builder) list(to []*ast.Expr, trees []sqlparser.Expr) []*ast.Expr {
	for _, tree := range trees {
		to = append(to, b.expr(tree))
		b.skip(",")
	}
	return to
}

func (b *builder) call(tree *sqlparser.FuncExpr) *ast.Expr {
	qualifier := b.qualifier(sqlparser.TableName{Name: tree.Qualifier})
	t := b.take()
	e := &ast.Expr{Kind: ast.Call, Qualifier: qualifier, Name: strings.ToLower(b.name(t)), Args: make([]*ast.Expr, len(tree.Exprs)), Pos: t.Start}
	b.skip("(")
	e.Distinct = b.skip("DISTINCT")
	for i, arg := range tree.Exprs {
		var aliased bool
		if e.Args[i], aliased = b.selectExpr(arg); aliased {
			b.p.syntaxError(b.terms, b.next)
		}
		b.skip(",")
	}
	return b.closing(e)
}

func (b *builder) choice(tree *sqlparser.CaseExpr) *ast.Expr {
	e := operator("case", b.take())
	if tree.Expr != nil {
		e.Name, e.Args = "switch", []*ast.Expr{b.expr(tree.Expr)}
	}
	for _, when := range tree.Whens {
		b.skip("WHEN")
		condition := b.expr(when.Cond)
		b.skip("THEN")
		e.Args = append(e.Args, condition, b.expr(when.Val))
	}
	otherwise := &ast.Expr{Kind: ast.Literal, Pos: e.Pos}
	if b.skip("ELSE") {
		otherwise = b.expr(tree.Else)
	}
	b.skip("END")
	e.Args = append(e.Args, otherwise)
	return e
}

func (b *builder) cast(tree *sqlparser.ConvertExpr) *ast.Expr {
	t := b.take()
	b.skip("(")
	operand := b.expr(tree.Expr)
	b.skip("AS")
	return b.closing(b.converted(t, operand, b.take()))
}

func (b *builder) converted(at lexer.Token, operand *ast.Expr, target lexer.Token) *ast.Expr {
	return operator("cast", at, operand, &ast.Expr{Kind: ast.Literal, Value: strings.ToLower(b.p.spelling(target)), Pos: target.Start})
}

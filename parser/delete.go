package parser

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

func (p *parser) delete() ast.Statement {
	deletion := &ast.Delete{All: p.accept("ALL")}
	edge := p.accept("EDGE", "EDGES")
	if !edge || !p.at("(") {
		deletion.Stream = p.target("FROM")
		if p.accept("WHERE") {
			return p.deleteWhere(deletion)
		}
		if !edge && p.accept("VERTEX", "VERTICES") {
			return p.deleteVertex(deletion.Stream)
		}
		if !edge {
			deletion.All = deletion.All || p.accept("ALL")
			p.expect("EDGE", "EDGES")
		}
	}
	deletion.Edges = p.edges(deletionColumns, 2, false)
	if deletion.Stream.Text == "" {
		deletion.Stream = p.target("FROM")
	}
	return deletion
}

func (p *parser) deleteVertex(stream ast.Name) *ast.DeleteVertex {
	deletion := &ast.DeleteVertex{Stream: stream, Pos: p.token.Start}
	switch {
	case p.at("("):
		deletion.Query = p.subquery()
	case p.atQuery():
		refuse(p.token.Start, "the query of DELETE VERTEX goes in parentheses", "write DELETE VERTEX (SELECT ...) FROM g")
	default:
		deletion.Vertices = p.vertices()
	}
	if stream.Text == "" {
		deletion.Stream = p.target("FROM")
	}
	return deletion
}

// deleteWhere reads the condition of a DELETE. One that names an edge is that edge's
// deletion, which also a stream that does not hold its edges can take.
func (p *parser) deleteWhere(deletion *ast.Delete) ast.Statement {
	edge := ast.Edge{Pos: p.token.Start}
	where := p.condition()
	general := &ast.DeleteWhere{Stream: deletion.Stream, All: deletion.All, Where: where}
	given := map[string]*ast.Expr{}
	for _, e := range where.Conjuncts(nil) {
		column, literal := e.Equality()
		if literal == nil || given[column.Name] != nil || !slices.Contains(deletionColumns, column.Name) ||
			column.Qualifier.Text != "" && !strings.EqualFold(column.Qualifier.Text, deletion.Stream.Text) {
			return general
		}
		given[column.Name] = literal
	}
	if given["src"] == nil || given["dst"] == nil {
		return general
	}
	for _, column := range deletionColumns {
		if given[column] == nil {
			continue
		}
		// Reading the value again, as in a row, gives it the same checks and messages.
		row := parser{text: p.text, form: p.form, params: p.params, token: lexer.Next(p.text, given[column].Pos)}
		if column == "weight" {
			edge.Weight, edge.HasWeight = row.weight(), true
		} else {
			row.edgeValue(&edge, column)
		}
	}
	deletion.Edges = []ast.Edge{edge}
	return deletion
}

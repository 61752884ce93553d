package parser

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// edgeColumns are the parts of an edge, in their usual order. A deletion has no time.
var (
	edgeColumns     = []string{"src", "dst", "weight", "time"}
	deletionColumns = edgeColumns[:3]
)

func (p *parser) insert() ast.Statement {
	insert := &ast.Insert{}
	edge := p.accept("EDGE", "EDGES")
	if edge && p.at("(") && !p.atQuery() {
		insert.Edges = p.edges(edgeColumns, 2, true)
		insert.Stream = p.target("INTO")
		return insert
	}
	insert.Stream = p.target("INTO")
	switch {
	case p.atQuery():
		return p.insertSelect(insert.Stream, false, nil)
	case !edge && p.accept("VERTEX", "VERTICES"):
		if insert.Stream.Text == "" {
			insert.Stream = p.target("INTO")
		}
		if p.atQuery() {
			return p.insertSelect(insert.Stream, true, nil)
		}
		insert.Vertices = p.vertices()
	case !edge && p.accept("EDGE", "EDGES"), p.accept("VALUES"):
		insert.Edges = p.edges(edgeColumns, 2, true)
	case p.at("("):
		columns := p.columns()
		if p.atQuery() {
			return p.insertSelect(insert.Stream, false, columns)
		}
		p.expect("VALUES")
		insert.Edges = p.edges(columns, len(columns), true)
	default:
		p.unexpected("")
	}
	if insert.Stream.Text == "" {
		insert.Stream = p.target("INTO")
	}
	return insert
}

func (p *parser) insertSelect(stream ast.Name, vertices bool, columns []string) *ast.InsertSelect {
	insert := &ast.InsertSelect{Stream: stream, Vertices: vertices, Columns: columns, Pos: p.token.Start}
	if insert.Query = p.selectStatement(); stream.Text == "" {
		insert.Stream = p.target("INTO")
	}
	return insert
}

func (p *parser) vertices() (list []string) {
	for more := true; more; more = p.accept(",") {
		list = append(list, p.vertex())
	}
	return list
}

// target reads an optional "keyword g", where g.edges also means g.
func (p *parser) target(keyword string) ast.Name {
	name := p.streamAfter(keyword)
	if name.Text != "" && p.at(".") {
		p.advance()
		p.expect("EDGES")
	}
	return name
}

// columns reads the list before VALUES.
func (p *parser) columns() (columns []string) {
	start := p.token.Start
	p.refuseUnsupported(p.token)
	p.expect("(")
	for more := true; more; more = p.accept(",") {
		if p.token.Kind != lexer.Word && p.token.Kind != lexer.Quoted {
			refuse(start, "expected EDGE or VALUES before this list", p.usage())
		}
		column := strings.ToLower(p.unquoted(p.token))
		if !slices.Contains(edgeColumns, column) {
			panic(refusal{problem.Suggest(problem.At(p.token.Start, "an edge has no column %s", excerpt(column)), column, edgeColumns)})
		}
		if slices.Contains(columns, column) {
			refuse(p.token.Start, "the column "+column+" is listed twice", "list it once")
		}
		columns = append(columns, column)
		p.advance()
	}
	p.expect(")")
	if !slices.Contains(columns, "src") || !slices.Contains(columns, "dst") {
		refuse(start, "an edge needs both src and dst", "list both; INSERT VERTEX adds a vertex alone")
	}
	return columns
}

// edges reads rows that have values for the columns, or at least for the first few of them.
// A timed row may be followed by AT.
func (p *parser) edges(columns []string, least int, timed bool) (edges []ast.Edge) {
	for more := true; more; more = p.accept(",") {
		edge := ast.Edge{Pos: p.token.Start}
		p.expect("(")
		given := 0
		for more := true; more; more = given < len(columns) && p.accept(",") {
			p.edgeValue(&edge, columns[given])
			given++
		}
		if p.at(",") || given < least && p.at(")") {
			wanted := value.Count(least)
			if least < len(columns) {
				wanted += " to " + value.Count(len(columns))
			}
			refuse(p.token.Start, "an edge takes "+wanted+" values here", "give ("+strings.Join(columns, ", ")+") for each edge, in its own parentheses")
		}
		p.expect(")")
		if timed && !edge.HasTime && p.accept("AT") {
			edge.Time, edge.HasTime = p.time(), true
		}
		edges = appendDoubling(edges, edge)
	}
	return edges
}

func (p *parser) edgeValue(edge *ast.Edge, column string) {
	switch {
	case column == "src":
		edge.Src = p.vertex()
	case column == "dst":
		edge.Dst = p.vertex()
	case p.atNull() || p.at("DEFAULT"):
		p.advance()
	case column == "weight":
		edge.Weight, edge.HasWeight = p.weight(), true
	default:
		edge.Time, edge.HasTime = p.time(), true
	}
}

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

func (p *parser) insert() *ast.Insert {
	insert := &ast.Insert{}
	edge := p.accept("EDGE", "EDGES")
	if edge && p.at("(") {
		insert.Edges = p.edges(edgeColumns, 2, true)
		insert.Stream = p.target("INTO")
		return insert
	}
	insert.Stream = p.target("INTO")
	if p.at("SELECT") {
		refuse(p.token.Start, "INSERT ... SELECT is not supported", "COPY the query to a file and LOAD that, or use MERGE")
	}
	switch {
	case !edge && p.accept("VERTEX", "VERTICES"):
		for more := true; more; more = p.accept(",") {
			insert.Vertices = append(insert.Vertices, p.vertex())
		}
	case !edge && p.accept("EDGE", "EDGES"), p.accept("VALUES"):
		insert.Edges = p.edges(edgeColumns, 2, true)
	case p.at("("):
		columns := p.columns()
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

func (p *parser) delete() *ast.Delete {
	deletion := &ast.Delete{All: p.accept("ALL")}
	if p.at("VERTEX") || p.at("VERTICES") {
		refuse(p.token.Start, "DELETE VERTEX is not supported", "delete its edges; the vertex itself stays")
	}
	edge := p.accept("EDGE", "EDGES")
	if !edge || !p.at("(") {
		deletion.Stream = p.target("FROM")
		if p.accept("WHERE") {
			deletion.Edges = []ast.Edge{p.edgeWhere()}
			return deletion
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

// edgeWhere reads the condition of a DELETE, which must name one edge.
func (p *parser) edgeWhere() ast.Edge {
	edge := ast.Edge{Pos: p.token.Start}
	p.match(p.condition(), &edge)
	if edge.Src == "" || edge.Dst == "" {
		refuseCondition(edge.Pos)
	}
	return edge
}

func refuseCondition(offset int) {
	refuse(offset, "DELETE by a condition that does not name one edge is not supported", "write WHERE src = u AND dst = v [AND weight = w]")
}

// match fills in edge from equalities that are joined by AND.
func (p *parser) match(e *ast.Expr, edge *ast.Edge) {
	if e.Kind != ast.Operator || e.Name != "and" && e.Name != "=" {
		refuseCondition(e.Pos)
	}
	column, given := e.Args[0], e.Args[1]
	if e.Name == "and" {
		p.match(column, edge)
		p.match(given, edge)
		return
	}
	if column.Kind == ast.Literal {
		column, given = given, column
	}
	isColumn := func(e *ast.Expr) bool { return e.Kind == ast.Word && slices.Contains(deletionColumns, e.Name) }
	if !isColumn(column) || isColumn(given) || given.Kind != ast.Literal && given.Kind != ast.Word {
		refuseCondition(e.Pos)
	}
	if column.Name == "src" && edge.Src != "" || column.Name == "dst" && edge.Dst != "" || column.Name == "weight" && edge.HasWeight {
		refuseCondition(e.Pos)
	}
	// Reading the value again, as in a row, gives it the same checks and messages.
	row := parser{text: p.text, form: p.form, params: p.params, token: lexer.Next(p.text, given.Pos)}
	if column.Name == "weight" {
		edge.Weight, edge.HasWeight = row.weight(), true
	} else {
		row.edgeValue(edge, column.Name)
	}
}

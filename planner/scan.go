package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

func findTable(name string) *summary.Relation {
	for i := range summary.Relations {
		if strings.EqualFold(summary.Relations[i].Name(), name) {
			return &summary.Relations[i]
		}
	}
	return nil
}

// openStream reads FROM components as the current stream's table, unless a stream has that name.
func (b *block) openStream(entry *ast.Source, s *source) *plan.Node {
	stream, table := entry.Stream, entry.Table
	if s.stream = b.catalog.Stream(stream.Text); s.stream == nil && table.Text == "" && findTable(stream.Text) != nil {
		stream, table = ast.Name{Pos: stream.Pos}, ast.Name{Text: strings.ToLower(stream.Text), Pos: stream.Pos}
		s.stream = b.catalog.Stream("")
	}
	if s.stream == nil {
		check(b.catalog.NoStream(stream))
	}
	b.query.Stream, b.query.Named = cmp.Or(b.query.Stream, s.stream), true
	s.clauses, b.scoped = entry.Scope.Or(b.clauses), true
	scope := b.scope(s.stream, s.clauses, stream.Pos)
	if table.Text != "" {
		s.names = []string{table.Text, s.stream.Name + "." + table.Text}
		return b.scan(table, entry.Args, scope, s)
	}
	if entry.Args != nil {
		refuse(entry.Args[0].Pos, "name a table, as in "+s.stream.Name+".neighbors(v)", "a stream takes no arguments")
	}
	// A missing USING must not pass for an alias, and be ignored.
	if entry.BareAlias > 0 && len(b.sel.From) == 1 {
		remedy := "put USING before a summary, a dot before a table, or AS before an alias"
		if strings.EqualFold(entry.Alias, "threshold") {
			remedy = "give the least weight that counts, as in THRESHOLD 0.9"
		}
		refuse(entry.BareAlias, remedy, "unexpected %s", problem.Excerpt(entry.Alias, 60))
	}
	s.bare = true
	return nil
}

func (b *block) scan(name ast.Name, args []*ast.Expr, scope *plan.Scope, s *source) *plan.Node {
	table, stream := findTable(name.Text), scope.Stream
	if table == nil {
		var known []string
		for _, table := range summary.Relations {
			known = append(known, table.Name())
		}
		check(problem.Suggest(problem.At(name.Pos, "a stream has no table %s", name.Text), name.Text, known))
	}
	ask := plan.Ask{Scope: scope, Name: stream.Name + string(table.Topic), Topic: table.Topic, Table: table, Pos: name.Pos}
	if !accepts(table.Arguments, len(args)) {
		refuse(name.Pos, "write "+stream.Name+"."+table.Usage(), "%s does not take %s", ask.Name, value.Counted(len(args), "argument"))
	}
	node := &plan.Node{Op: plan.Scan, Details: &plan.Details{Rows: stream.Vertices, Pos: name.Pos}}
	if table.Arguments == summary.VertexAndHops && (len(args) == 1 || args[1].Kind == ast.Literal) {
		if ask.K = 1; len(args) == 2 {
			ask.K = positive(ask.Name+", for its hops,", args[1])
		}
		args = args[:1]
	}
	node.Exprs = b.arguments(&ask, args, columnOnly)
	for _, e := range node.Exprs {
		b.forEachRow(e, "FROM")
	}
	if table.Topic == summary.EdgesTable {
		node.Rows = stream.Edges
	} else if table.Arguments != summary.NoArguments {
		node.Rows = 1
	}
	node.Ask = b.intern(ask)
	for _, name := range table.Columns {
		s.columns = append(s.columns, column{name, b.newColumn(name, summary.ColumnType(name))})
	}
	return s.madeBy(node)
}

// around returns vertices of which each row that meets the conditions is about one, or nil.
// The table may then leave out the other rows.
func (p *planner) around(scan *plan.Node, conditions []*ast.Expr) []*ast.Expr {
	table := p.query.Asks[scan.Ask].Table
	if table.Topic != summary.EdgesTable && table.Topic != summary.VerticesTable && table.Topic != summary.ComponentsTable {
		return nil
	}
	isVertex := func(e *ast.Expr) bool {
		return e.Kind == ast.Column && slices.Contains(scan.Made, e.Index) && p.query.Catalog[e.Index].Type == value.VertexType
	}
	isFixed := func(e *ast.Expr) bool { return plan.Reads(nil, e) == nil }
	var implied func(e *ast.Expr) []*ast.Expr
	implied = func(e *ast.Expr) []*ast.Expr {
		switch {
		case e.Is("=") || e.Is("in"):
			if first, rest := e.Args[:1], e.Args[1:]; all(first, isVertex) && all(rest, isFixed) {
				return rest
			} else if all(first, isFixed) && all(rest, isVertex) {
				return first
			}
		case e.Is("and"):
			if some := implied(e.Args[0]); some != nil {
				return some
			}
			return implied(e.Args[1])
		case e.Is("or"):
			if a, b := implied(e.Args[0]), implied(e.Args[1]); a != nil && b != nil {
				return slices.Concat(a, b)
			}
		}
		return nil
	}
	for _, condition := range conditions {
		if some := implied(condition); some != nil {
			return some
		}
	}
	return nil
}

func all[T any](list []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(list, func(x T) bool { return !holds(x) })
}

package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
)

// preference says what a word means when it is both a column and an alias.
type preference uint8

const (
	columnOnly preference = iota // in FROM and the select list
	columnFirst
	aliasFirst
)

func named(columns []column, name string) (found []column) {
	for _, c := range columns {
		if strings.EqualFold(c.name, name) {
			found = append(found, c)
		}
	}
	return found
}

// only returns the one column that a word names.
func only(found []column, word *ast.Expr) *ast.Expr {
	if !all(found, func(c column) bool { return c.id == found[0].id }) {
		refuse(word.Pos, "write it after its table's alias, as in t."+word.Name, "more than one column is named %s", word.Name)
	}
	return columnOf(found[0].id, word.Pos)
}

func (b *block) word(e *ast.Expr, prefer preference) *ast.Expr {
	if e.Qualifier.Text != "" {
		return b.qualifiedWord(e)
	}
	found := named(b.columns, e.Name)
	if prefer == aliasFirst || prefer == columnFirst && found == nil {
		if item := b.item(e, len(found) != 1); item != nil {
			return b.reuse(item, e.Pos)
		}
	}
	if found != nil {
		return only(found, e)
	}
	f, isFunction := functions[e.Name]
	isFunction = isFunction && (accepts(f.Arguments, 0) || b.columns == nil)
	ofStream := slices.ContainsFunc(b.sources, func(s *source) bool { return s.bare })
	for outer := b.outer; outer != nil && !(isFunction && ofStream); outer = outer.outer {
		if found := named(outer.columns, e.Name); found != nil {
			return only(found, e)
		}
	}
	if isFunction && !b.hides(f) {
		return b.ask(f, e, prefer)
	}
	return b.earlierItem(e)
}

// aboveAliases are the functions whose bare name in the select list never means an alias.
// The list is closed, so that a new function cannot change what a query means.
var aboveAliases = []summary.Topic{
	summary.Vertices, summary.Edges, summary.Components, summary.LargestComponent, summary.Connected, summary.Bipartite,
	summary.MinCut, summary.WeightedMinCut, summary.AlgebraicConnectivity, summary.Matching, summary.WeightedMatching,
	summary.MSTWeight, summary.Triangles, summary.Clustering,
}

// hides says whether an earlier question has taken a function's name as its alias.
func (b *block) hides(f *summary.Function) bool {
	at := slices.IndexFunc(b.items, func(item item) bool { return strings.EqualFold(item.Name, string(f.Topic)) })
	return at >= 0 && b.items[at].Aliased && b.items[at].bound.Kind == ast.Answer && !slices.Contains(aboveAliases, f.Topic)
}

// item returns the one that has a word as its alias, or else as its heading, as in ORDER BY count.
func (b *block) item(word *ast.Expr, byHeading bool) (found *item) {
	for i := range b.items {
		if item := &b.items[i]; (item.Aliased || b.columns == nil) && strings.EqualFold(item.Name, word.Name) {
			return item
		}
	}
	for i := range b.items {
		if item := &b.items[i]; byHeading && strings.EqualFold(item.Name, word.Name) {
			if found != nil && !ast.Same(found.bound, item.bound) {
				refuse(word.Pos, "give them aliases with AS", "several items are named %s", word.Name)
			}
			found = item
		}
	}
	return found
}

// earlierItem is the last thing that a word in the select list can be. Only a bare question
// is allowed: aliases of aliases could double the tree each time.
func (b *block) earlierItem(e *ast.Expr) *ast.Expr {
	var known []string
	for _, c := range b.columns {
		known = append(known, c.name)
	}
	for i, item := range b.items {
		if !strings.EqualFold(item.Name, e.Name) {
			if item.Aliased {
				known = append(known, item.Name)
			}
		} else if item.bound.Kind == ast.Answer {
			return b.reuse(&b.items[i], e.Pos)
		} else {
			refuse(e.Pos, "repeat its expression", "the alias %s cannot be used in the select list", e.Name)
		}
	}
	if b.columns == nil && b.outer == nil {
		check(b.unknownFunction(e))
	}
	check(expr.UnknownColumn(e, union(nil, known)))
	return nil
}

// qualified returns the sources of this query or of one around it that a qualifier names.
// A stream's name also stands for its tables.
func (b *block) qualified(qualifier ast.Name) (found []*source) {
	is := func(name string) bool { return strings.EqualFold(name, qualifier.Text) }
	// A table's own name counts only where no alias does.
	for _, matches := range []func(*source) bool{
		func(s *source) bool { return s.names != nil && is(s.names[0]) },
		func(s *source) bool { return slices.ContainsFunc(s.names, is) && !s.aliased },
		func(s *source) bool { return s.stream != nil && is(s.stream.Name) && !s.aliased },
		func(s *source) bool { return slices.ContainsFunc(s.names, is) || s.stream != nil && is(s.stream.Name) },
	} {
		for at := b; at != nil && found == nil; at = at.outer {
			for _, s := range at.sources {
				if matches(s) {
					found = append(found, s)
				}
			}
		}
	}
	return found
}

func columnsOf(sources []*source) (columns []column) {
	for _, s := range sources {
		columns = append(columns, s.columns...)
	}
	return columns
}

func (b *block) qualifiedWord(e *ast.Expr) *ast.Expr {
	sources := b.qualified(e.Qualifier)
	columns := columnsOf(sources)
	if found := named(columns, e.Name); found != nil {
		return only(found, e)
	}
	f, isFunction := functions[e.Name]
	switch {
	case isFunction && (columns == nil || sources[0].stream != nil && accepts(f.Arguments, 0)):
		return b.ask(f, e, columnOnly)
	case sources == nil:
		notInFrom(e.Qualifier)
	case columns == nil:
		check(b.unknownFunction(e))
	}
	var known []string
	for _, c := range columns {
		known = append(known, c.name)
	}
	check(expr.UnknownColumn(e, known))
	return nil
}

func notInFrom(qualifier ast.Name) {
	refuse(qualifier.Pos, "write the name that follows it alone; a table is read by SELECT * FROM g.table",
		"%s is not a table in FROM", problem.Excerpt(qualifier.Text, 60))
}

func (b *block) selectList() {
	b.items = make([]item, 0, len(b.sel.Items))
	for _, written := range b.sel.Items {
		if written.Expr.Kind == ast.Star {
			b.expandStar(written.Expr)
			continue
		}
		before := b.parts
		bound := b.bind(written.Expr, columnOnly)
		if bound.Kind == ast.Column && !written.Aliased {
			// A file's column keeps its letter case.
			if at := slices.IndexFunc(b.columns, func(c column) bool { return c.id == bound.Index && strings.EqualFold(c.name, written.Name) }); at >= 0 {
				written.Name = b.columns[at].name
			}
		}
		b.items = append(b.items, item{written, bound, b.parts - before})
	}
}

func (b *block) expandStar(star *ast.Expr) {
	columns := b.columns
	if star.Qualifier.Text != "" {
		sources := b.qualified(star.Qualifier)
		if columns = columnsOf(sources); sources == nil {
			notInFrom(star.Qualifier)
		}
	}
	if columns == nil {
		b.needTable(star)
	}
	for _, c := range columns {
		b.count(1, star.Pos)
		b.items = append(b.items, item{ast.Item{Expr: star, Name: c.name}, columnOf(c.id, star.Pos), 1})
	}
}

func (b *block) needTable(star *ast.Expr) {
	refuse(star.Pos, "select values such as vertices and edges, or read a table such as "+b.streamName()+".edges", "* needs a table, and a stream is not one")
}

// streamName is for examples in messages.
func (b *block) streamName() string {
	if stream := cmp.Or(b.query.Stream, b.catalog.Stream("")); stream != nil {
		return stream.Name
	}
	return "g"
}

func (b *block) unknownFunction(e *ast.Expr) *problem.Error {
	err := problem.At(e.Pos, "there is no function %s", e.Name)
	known := slices.Concat(plan.FacetNames[1:], expr.FunctionNames)
	for _, f := range slices.Backward(summary.Functions) {
		known = slices.Insert(known, 0, string(f.Topic))
	}
	for _, table := range summary.Relations {
		if table.Name() == e.Name || slices.Contains(table.Columns, e.Name) {
			return problem.Try(err, "it belongs to a table: try SELECT * FROM %s.%s", b.streamName(), table.Usage())
		}
	}
	return problem.Suggest(problem.Try(err, "in the shell, .help functions lists them"), e.Name, known)
}

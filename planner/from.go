package planner

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// source is an entry of FROM.
type source struct {
	names   []string // by which a qualifier finds it
	columns []column
	// stream is set for a stream or one of its tables, and clauses is then its scope.
	stream  *plan.Stream
	clauses ast.Scope
	aliased bool
	bare    bool           // it is the stream itself, whose values are its one row
	within  []*plan.Stream // those that a subquery's FROM names
}

type column struct {
	name string
	id   int
}

// common is a query of WITH, which is planned where it is first used.
type common struct {
	*ast.Common
	outer   *block
	earlier *common
	planned *plan.Common
	source  source
}

func (c *common) find(entry *ast.Source) *common {
	if entry.Table.Text != "" || entry.Stream.Text == "" {
		return nil
	}
	for c != nil && !strings.EqualFold(c.Name.Text, entry.Stream.Text) {
		c = c.earlier
	}
	return c
}

func (b *block) from() {
	for i := range b.sel.From {
		if entry := &b.sel.From[i]; entry.Stream.Text == "" || b.with.find(entry) != nil {
			b.clauses = b.clauses.Or(entry.Scope)
		}
	}
	for i := range b.sel.From {
		entry := &b.sel.From[i]
		s := &source{}
		node := b.open(entry, s)
		if entry.Alias != "" {
			if slices.ContainsFunc(b.sources, func(other *source) bool { return other.aliased && strings.EqualFold(other.names[0], entry.Alias) }) {
				refuse(entry.Pos, "give each its own alias", "FROM has two tables named %s", entry.Alias)
			}
			s.names, s.aliased = append([]string{entry.Alias}, s.names...), true
		}
		b.sources = append(b.sources, s)
		b.join(entry, s, node)
	}
}

// open fills in s, and returns its rows. A stream itself has none.
func (b *block) open(entry *ast.Source, s *source) *plan.Node {
	switch common := b.with.find(entry); {
	case entry.File != nil:
		return b.openFile(entry, s)
	case entry.Set != nil:
		return b.openSet(entry, s)
	case entry.Query != nil:
		inner := b.planner.block(entry.Query, b.outer, b.with)
		*s = inner.asSource(entry.Columns)
		return inner.result.Root
	case common != nil:
		return b.openCommon(entry, common, s)
	}
	return b.openStream(entry, s)
}

func (b *block) openFile(entry *ast.Source, s *source) *plan.Node {
	file, err := b.catalog.File(*entry.File, entry.Options)
	check(problem.Place(entry.Pos, err))
	const bytesInARow = 40
	node := &plan.Node{Op: plan.Read, Details: &plan.Details{File: file, Rows: file.Bytes / bytesInARow, Pos: entry.Pos}}
	name, _, _ := strings.Cut(filepath.Base(entry.File.Path), ".")
	s.names = []string{name}
	for _, c := range file.Columns {
		s.columns = append(s.columns, column{c.Name, b.newColumn(c.Name, c.Type)})
	}
	return s.madeBy(node)
}

// madeBy notes that the columns of s start at node.
func (s *source) madeBy(node *plan.Node) *plan.Node {
	for _, c := range s.columns {
		node.Made = append(node.Made, c.id)
	}
	node.Output = slices.Clip(node.Made)
	return node
}

// asSource describes the result of b to the query around it.
func (b *block) asSource(renamed []ast.Name) (s source) {
	if len(renamed) > len(b.items) {
		refuse(renamed[len(b.items)].Pos, "give one name for each", "the query has only %s", value.Counted(len(b.items), "column"))
	}
	for i, item := range b.items {
		c := column{item.Name, b.result.Columns[i]}
		if i < len(renamed) {
			c.name = renamed[i].Text
		}
		b.query.Catalog[c.id].Name = cmp.Or(b.query.Catalog[c.id].Name, c.name)
		s.columns = append(s.columns, c)
	}
	s.within = b.streams()
	return s
}

// streams lists those that FROM names, or else those that its subqueries name.
func (b *block) streams() (streams []*plan.Stream) {
	var within []*plan.Stream
	for _, s := range b.sources {
		if within = union(within, s.within); s.stream != nil {
			streams = union(streams, []*plan.Stream{s.stream})
		}
	}
	if streams == nil {
		return within
	}
	return streams
}

// union appends those of more that list lacks.
func union[T comparable](list, more []T) []T {
	list = slices.Clip(list)
	for _, x := range more {
		if !slices.Contains(list, x) {
			list = append(list, x)
		}
	}
	return list
}

func (b *block) openCommon(entry *ast.Source, c *common, s *source) *plan.Node {
	if entry.Args != nil {
		refuse(entry.Args[0].Pos, "leave them out", "%s is a query of WITH, and takes no arguments", c.Name.Text)
	}
	if c.planned == nil {
		inner := b.planner.block(c.Query, c.outer, c.earlier)
		c.planned, c.source = &plan.Common{Name: c.Name.Text, Subquery: inner.result}, inner.asSource(c.Columns)
	}
	*s = source{names: []string{c.Name.Text}, columns: slices.Clone(c.source.columns), within: c.source.within}
	// The first use has the query's own ids, so that an only use can give way to the query itself.
	if c.planned.Uses++; c.planned.Uses > 1 {
		for i, old := range s.columns {
			s.columns[i].id = b.newColumn(old.name, b.query.Catalog[old.id].Type)
		}
	}
	return s.madeBy(&plan.Node{Op: plan.Use, Details: &plan.Details{Common: c.planned, Rows: size(c.planned.Root)}})
}

func (b *block) openSet(entry *ast.Source, s *source) *plan.Node {
	set := entry.Set
	left, right := b.planner.block(set.Left, b.outer, b.with), b.planner.block(set.Right, b.outer, b.with)
	if len(left.items) != len(right.items) {
		refuse(entry.Pos, "select as many on each side", "%s has %s before it and %d after it", set.Operator, value.Counted(len(left.items), "column"), len(right.items))
	}
	s.within = union(left.streams(), right.streams())
	for i, item := range left.items {
		a, z := b.query.Catalog[left.result.Columns[i]].Type, b.query.Catalog[right.result.Columns[i]].Type
		s.columns = append(s.columns, column{item.Name, b.newColumn(item.Name, a.Or(z))})
	}
	node := s.madeBy(&plan.Node{
		Op: plan.Union, Inputs: []*plan.Node{left.result.Root, right.result.Root},
		Details: &plan.Details{Operands: [2][]int{left.result.Columns, right.result.Columns}, Pos: entry.Pos},
	})
	switch set.Operator {
	case "UNION ALL":
		return node
	case "INTERSECT":
		node.Op = plan.Intersect
	case "EXCEPT":
		node.Op = plan.Except
	}
	return above(node, plan.Distinct, &plan.Details{Keys: node.Made})
}

func (b *block) join(entry *ast.Source, s *source, node *plan.Node) {
	if node == nil && entry.On == nil && entry.Shared == nil {
		return // one more row of no columns changes nothing
	}
	if b.node == nil && !entry.Left && entry.On == nil && entry.Shared == nil {
		b.node, b.columns = node, s.columns
		return
	}
	left, right := b.rows(), cmp.Or(node, &plan.Node{Op: plan.Compute})
	join := joined(plan.Inner, left, right, entry.Pos)
	if entry.Left {
		join.Kind = plan.Left
	}
	join.Lateral = right.Op == plan.Scan && slices.ContainsFunc(right.Outer(), func(id int) bool { return slices.Contains(left.Output, id) })
	added := s.columns
	for _, name := range entry.Shared {
		before, here := named(b.columns, name.Text), named(added, name.Text)
		if len(before) != 1 || len(here) != 1 {
			refuse(name.Pos, "say which columns are equal with ON", "USING needs one column %s on each side of the join", name.Text)
		}
		join.Exprs = append(join.Exprs, equality(columnOf(before[0].id, name.Pos), columnOf(here[0].id, name.Pos)))
		added = slices.DeleteFunc(slices.Clone(added), func(c column) bool { return c == here[0] })
	}
	b.node, b.columns = join, slices.Concat(b.columns, added)
	join.Exprs = b.forEachRow(b.bind(entry.On, columnOnly), "ON").Conjuncts(join.Exprs)
}

func joined(kind plan.JoinKind, left, right *plan.Node, pos int) *plan.Node {
	join := &plan.Node{Op: plan.Join, Kind: kind, Inputs: []*plan.Node{left, right}, Output: slices.Clip(left.Output), Details: &plan.Details{Pos: pos}}
	if kind == plan.Inner || kind == plan.Left {
		join.Output = append(join.Output, right.Output...)
	}
	return join
}

func equality(a, b *ast.Expr) *ast.Expr {
	return &ast.Expr{Kind: ast.Operator, Name: "=", Args: []*ast.Expr{a, b}, Pos: a.Pos}
}

package exec

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// A nest writes queries of several tables, with joins, subqueries and set operations. A column
// is a whole number or a name, which one table holds as text, one as vertices and one as fields.
type nest struct {
	*rand.Rand
	aliases int
	common  []string // the queries of WITH that are in sight
}

type sort bool

const (
	number sort = false
	name   sort = true
)

// Every table, stored or not, has these columns.
var nestColumns = map[sort][]string{number: {"i", "j"}, name: {"s"}}

func (n *nest) one(choices ...string) string { return choices[n.IntN(len(choices))] }

func (n *nest) column(tables []string, of sort) string {
	return n.one(tables...) + "." + n.one(nestColumns[of]...)
}

func (n *nest) value(own, all []string, of sort, depth int) string {
	switch column := n.column(own, of); {
	case n.IntN(3) > 0:
		return column
	case depth > 0 && n.IntN(2) == 0:
		return "(" + n.aggregate(all, of, depth-1) + ")"
	case of == name:
		return n.one("coalesce("+column+", 'b')", "lower("+column+")", n.column(all, of))
	default:
		return n.one(column+" + 1", column+" % 2", "coalesce("+column+", 0)", column+" - "+n.column(all, of))
	}
}

func (n *nest) condition(own, all []string, depth int) string {
	of := sort(n.IntN(3) == 0)
	left := n.value(own, all, of, depth-1)
	switch choice := n.IntN(12); {
	case choice < 4:
		return left + " = " + n.column(all, of)
	case choice == 4:
		return left + n.one(" < ", " >= ", " != ") + n.column(all, of)
	case choice == 5:
		return left + n.one(" IS NULL", " IS NOT NULL", map[sort]string{number: " = 1", name: " = 'a'"}[of])
	case choice == 6:
		return "(" + n.condition(own, all, depth-1) + " OR " + n.condition(own, all, depth-1) + ")"
	case choice == 7 || depth <= 0:
		return n.condition(own, all, depth-1) + " AND " + left + n.one(" = ", " <= ") + n.column(all, of)
	case choice < 10:
		if n.IntN(2) == 0 {
			all = nil
		}
		return left + n.one(" IN (", " NOT IN (") + n.query(all, []sort{of}, depth-1) + ")"
	}
	return n.one("", "NOT ") + "EXISTS (" + n.query(all, []sort{of}, depth-1) + ")"
}

// from returns FROM and WHERE, and the aliases of the tables.
func (n *nest) from(outer []string, depth int) (text string, own []string) {
	for i := range 1 + n.IntN(2+max(depth-1, 0)) {
		source := n.one(append([]string{"'a'", "'b'", "'c'"}, n.common...)...)
		if depth > 0 && n.IntN(5) == 0 {
			source = "(" + n.query(outer, []sort{number, number, name}, depth-1) + ")"
		}
		n.aliases++
		alias := "t" + strconv.Itoa(n.aliases)
		own, source = append(own, alias), source+" "+alias
		switch choice := n.IntN(6); {
		case i == 0:
			text = " FROM " + source
		case choice == 0:
			text += n.one(", ", " CROSS JOIN ") + source
		case choice == 1 && i == 1:
			text += n.one(" JOIN ", " LEFT JOIN ") + source + n.one(" USING (i)", " USING (s)", " USING (j, s)")
		default:
			text += n.one(" JOIN ", " LEFT JOIN ") + source + " ON " + n.condition(own[i:], slices.Concat(own, outer), depth-1)
		}
	}
	if n.IntN(4) > 0 {
		text += " WHERE " + n.condition(own, slices.Concat(own, outer), depth)
	}
	return text, own
}

func (n *nest) call(own []string, of sort) string {
	if of == name {
		return n.one("min(", "max(") + n.column(own, of) + ")"
	}
	return n.one("count(*)", n.one("sum(", "min(", "count(", "sum(DISTINCT ")+n.column(own, of)+")", "count(DISTINCT "+n.column(own, name)+")")
}

func (n *nest) aggregate(outer []string, of sort, depth int) string {
	from, own := n.from(outer, depth)
	return "SELECT " + n.call(own, of) + from
}

func (n *nest) block(outer []string, wanted []sort, depth int) string {
	from, own := n.from(outer, depth)
	grouped, key := n.IntN(5) == 0, n.column(own, wanted[0])
	var items []string
	for i, of := range wanted {
		item := n.value(own, slices.Concat(own, outer), of, depth-1)
		if grouped {
			item = map[bool]string{true: key, false: n.call(own, of)}[i == 0]
		}
		items = append(items, item+" AS "+[]string{"i", "j", "s"}[i])
	}
	if grouped {
		from += " GROUP BY " + key + n.one("", " HAVING count(*) > 1")
	}
	return "SELECT " + n.one("", "", "DISTINCT ") + strings.Join(items, ", ") + from
}

func (n *nest) query(outer []string, wanted []sort, depth int) (text string) {
	if depth > 0 && n.IntN(6) == 0 {
		n.aliases++
		with, before := "w"+strconv.Itoa(n.aliases), n.common
		text = "WITH " + with + " AS (" + n.query(outer, []sort{number, number, name}, depth-1) + ") "
		n.common = append(slices.Clip(before), with, with, with)
		defer func() { n.common = before }()
	}
	for text += n.block(outer, wanted, depth); n.IntN(7) == 0; {
		text += n.one(" UNION ", " UNION ALL ", " INTERSECT ", " EXCEPT ") + n.block(outer, wanted, depth-1)
	}
	if n.IntN(5) == 0 {
		// By every column, so that which rows LIMIT leaves is settled.
		for place := range wanted {
			text += map[bool]string{true: " ORDER BY ", false: ", "}[place == 0] + strconv.Itoa(place+1) + n.one("", " DESC")
		}
		if text += n.one(" LIMIT 3", " LIMIT 1", " LIMIT 4"); len(wanted) > 1 { // under EXISTS, SQLite drops a DISTINCT that OFFSET depends on
			text += n.one("", " OFFSET 2")
		}
	}
	return text
}

func (n *nest) tables() files {
	all := files{}
	for _, path := range []string{"a", "b", "c"} {
		t := table{columns: []string{"i", "j", "s"}}
		for range 4 + n.IntN(6) {
			text := n.one("a", "b", "c", "ab", "B")
			row := []any{n.Int64N(4), n.Int64N(5) - 1, map[string]any{"a": text, "b": value.Vertex(text), "c": value.Field(text)}[path]}
			if at := n.IntN(8); at < len(row) {
				row[at] = nil
			}
			t.rows = append(t.rows, row)
		}
		all[path] = t
	}
	return all
}

func TestJoinsAndSubqueriesAgreeWithSQLite(t *testing.T) {
	for seed := range graphtest.Runs(3, 100) {
		n := &nest{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
		tables, queries := n.tables(), make([]string, 300)
		for i := range queries {
			queries[i] = n.query(nil, []sort{number, number, name}, i%4)
		}
		filled := 0
		for i, want := range askSQLite(t, tables, queries) {
			got, err := tables.query(queries[i])
			if filled += min(len(got), 1); err != nil || !slices.Equal(lines(got), lines(want)) {
				t.Fatalf("seed %d: %s\n got %s, %v\nwant %s", seed, queries[i], lines(got), err, lines(want))
			}
		}
		if filled < len(queries)/3 {
			t.Errorf("seed %d: only %d results have rows", seed, filled)
		}
	}
}

// lines spells rows in order of their spelling.
func lines(rows [][]any) (lines []string) {
	for _, row := range rows {
		lines = append(lines, fmt.Sprintln(row...))
	}
	slices.Sort(lines)
	return lines
}

// These tables are longer than a batch, and than what is sorted by comparing.
func TestLongTablesAgreeWithSQLite(t *testing.T) {
	random, tables := rand.New(rand.NewPCG(1, 2)), files{}
	for _, path := range []string{"a", "b"} {
		long := table{columns: []string{"n", "i", "x", "s", "v"}}
		for n := range int64(2*batch.Size + 100) {
			text := "v" + strconv.Itoa(random.IntN(5000))
			row := []any{n, random.Int64N(6000), float64(random.IntN(99)-40) / 4, text, value.Vertex(text)}
			if at := 1 + random.IntN(30); at < len(row) {
				row[at] = nil
			}
			long.rows = append(long.rows, row)
		}
		tables[path] = long
	}
	queries := []string{
		"SELECT n FROM 'a' ORDER BY x DESC, v, i NULLS LAST, n",
		"SELECT n FROM 'a' ORDER BY s DESC NULLS FIRST, i + 1 DESC, n",
		"SELECT n FROM 'a' ORDER BY x, s DESC, n LIMIT 700 OFFSET 3",
		"SELECT v, count(*), sum(i), min(x) FROM 'a' GROUP BY v",
		"SELECT i, x, count(DISTINCT v) FROM 'a' GROUP BY 1, 2",
		"SELECT a.n, b.n FROM 'a' LEFT JOIN 'b' ON a.s = b.v AND a.x < b.x ORDER BY 1, 2",
		"SELECT a.n, b.n FROM 'a' JOIN 'b' USING (i) ORDER BY 1, 2",
		"SELECT a.n, count(b.n) FROM 'a' LEFT JOIN 'b' ON a.x = b.x AND a.i > b.i + 5000 GROUP BY 1",
		"SELECT n FROM 'a' WHERE v IN (SELECT s FROM 'b') AND i NOT IN (SELECT i FROM 'b' WHERE i > 9) ORDER BY 1",
		"SELECT v FROM 'a' UNION SELECT s FROM 'b' EXCEPT SELECT v FROM 'b' WHERE x > 0 ORDER BY 1",
	}
	for i, want := range askSQLite(t, tables, queries) {
		if got, err := tables.query(queries[i]); err != nil || len(got) < 100 || !sameRows(got, want) {
			t.Errorf("%s: got %d rows, %v, want %d", queries[i], len(got), err, len(want))
		}
	}
}

package parser

import (
	"errors"
	"strings"
	"testing"
	"unsafe"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// caret marks, in a test's text, the place that the error must have.
const caret = "▸"

var refusals = []struct{ text, message string }{
	{"▸SELCT 1", "did you mean SELECT?"},
	{"▸42", "start with one of"},
	{"USE g; ▸USE h", "one statement at a time"},
	{"CREATE STREAM g WITH MST\n▸LOAD 'f'", "end the statement before it with ';'"},
	{"SELECT a FROM g\n▸LOAD 'f'", "end the statement before it with ';'"},
	{"SELECT a\n▸SELECT b", "end the statement before it with ';'"},
	{"CREATE ▸STRAEM g", "did you mean STREAM?"},
	{"CREATE STREAM g ▸WIHT MST", "did you mean WITH?"},
	{"CREATE STREAM ▸WITH MST", "expected the name of a stream"},
	{"CREATE STREAM ▸'g'", "leave out the single quotes"},
	{`CREATE STREAM ▸""`, "1 to 255 bytes"},
	{"CREATE STREAM g WITH MST,▸ ", "expected the name of a summary"},
	{"CREATE STREAM g WITH SPANNER(▸2)", "name=value"},
	{"CREATE STREAM g WITH SPANNER(t=2, ▸T=3)", "given twice"},
	{"CREATE STREAM g WITH EXACT(edges=1,▸000)", "without commas"},
	{"CREATE STREAM g WITH WINDOW ▸0", "at least 1"},
	{"CREATE STREAM g WITH WINDOW ▸1.5", "must be whole"},
	{"CREATE STREAM g WITH WINDOW ▸-1 DAYS", "at least a microsecond"},
	{"CREATE STREAM g WITH WINDOW ▸99999999999 WEEKS", "too large"},
	{"CREATE STREAM g WITH WINDOW 2 ▸MONTHS", "not a unit"},
	{"CREATE STREAM g WITH WINDOW 7 ▸DYAS", "did you mean DAYS?"},

	{"INSERT EDGE (▸ann, 'bob')", "single quotes; write 'ann'"},
	{`INSERT EDGE (1, ▸"b c")`, "single quotes; write 'b c'"},
	{"INSERT VERTEX ▸user-1, 2", "write 'user-1'"},
	{"INSERT EDGE (▸10.0.0.1, 2)", "a name goes in single quotes"},
	{"INSERT EDGE (▸‘a’, 2)", "plain single quotes"},
	{"INSERT EDGE (▸?, ?)", "parameters"},
	{"INSERT EDGE (▸'', 2)", "cannot be empty"},
	{"INSERT EDGE (▸NULL, 2)", "cannot be NULL"},
	{"INSERT EDGE (▸'\xff', 2)", "not valid UTF-8"},
	{"INSERT EDGE (▸'a, 2)", "not closed"},
	{"INSERT EDGE (1, 2, ▸NaN)", "finite number"},
	{"INSERT EDGE (1, 2, ▸'inf')", "finite number"},
	{"INSERT EDGE (1, 2, ▸-1e999)", "too large"},
	{"INSERT EDGE (1▸)", "2 to 4 values"},
	{"INSERT EDGE (1 ▸2)", "expected ',' or ')'"},
	{"INSERT EDGE (1, 2) ▸(3, 4)", "expected AT, ','"},
	{"INSERT EDGE (1, 2) AT ▸'soon'", "not a time"},
	{"INSERT EDGE (1, 2) AT ▸2024-05-01", "single quotes"},
	{"INSERT INTO g EDGE (1, 2) ▸INTO h", "found INTO"},
	{"INSERT INTO g ▸(1, 2)", "expected EDGE or VALUES"},
	{"INSERT INTO g (src, ▸dts) VALUES (1, 2)", "did you mean dst?"},
	{"INSERT INTO g ▸(src) VALUES (1)", "both src and dst"},
	{"INSERT INTO g (src, dst) VALUES (1, 2▸, 3)", "takes 2 values"},
	{"INSERT INTO g (src, dst, weight) VALUES (1, 2▸)", "takes 3 values"},
	{"DELETE EDGE (1, 2) ▸AT 5", "found AT"},
	{"DELETE FROM g▸", "expected WHERE"},

	{"LOAD ▸data/edges.txt INTO g", "write 'data/edges.txt'"},
	{`LOAD ▸"e.txt" INTO g`, "write 'e.txt'"},
	{"LOAD 'f' (format=▸zeppelin-ascii)", "write 'zeppelin-ascii'"},
	{"MERGE ▸shard.sav INTO g", "write 'shard.sav'"},
	{`MERGE ▸"shard.sav" INTO g`, "single quotes"},
	{"SAVE g TO ▸''", "cannot be empty"},
	{"COPY (SELECT 1) TO ▸STDOUT", "name a file"},
	{"WATCH SELECT a FROM g▸", "expected WINDOW, USING, OFFSET, LIMIT or EVERY"},
	{"WATCH SELECT a EVERY 1 EDGES WHEN a >▸", "a value must come here"},
	{"WATCH SELECT a EVERY 1 EDGES WHEN a ▸ORDER BY a", "found ORDER"},

	{"SELECT▸", "a value must come here"},
	{"SELECT a, ▸FROM g", "a value must come here"},
	{"SELECT a ▸FORM g", "did you mean FROM?"},
	{"SELECT a FROM g ▸WINDWO", "did you mean WINDOW?"},
	{"SELECT a FROM g.t ▸WEHRE a > 1", "did you mean WHERE?"},
	{"SELECT a FROM g.t ORDER ▸a", "write ORDER BY"},
	{"SELECT a FROM g.t WHERE a ▸WINDOW 5", "out of place"},
	{"SELECT a FROM g WINDOW ▸HOUR", "found HOUR"},
	{"SELECT a FROM g WINDOW 10▸,000", "without commas"},
	{"SELECT a FROM g.t▸.u", "found '.'"},
	{"SELECT a FROM g.t x ▸y", "found y"},
	{"SELECT a FROM g USING ▸LIMIT 1", "name of a summary"},
	{"SELECT f(a ▸b)", "a comma"},
	{"SELECT f(1▸", "')' may be missing"},
	{"SELECT 1▸)", "found ')'"},
	{"SELECT CASE WHEN a THEN b ▸FROM g", "END"},
	{"SELECT a = b ▸= c", "parentheses"},
	{"SELECT a IS ▸5", "IS takes NULL"},
	{"SELECT DISTINCT ▸DISTINCT a", "a value must come here"},
	{"SELECT a LIMIT ▸1.5", "must be whole"},
	{"SELECT a ORDER BY a NULLS LAST ▸DESC", "end of the sort key"},
	{"SELECT 1 ▸/* a", "not closed"},
	{"SELECT 1 /▸/ a", "unexpected '/'"},
	{"SELECT ▸`a`", "double quotes"},
	{"SELECT ▸\x1b[2J", `\x1b`},

	{"▸BEGIN", "BEGIN is not supported"},
	{"▸UPDATE g SET a = 1", "UPDATE is not supported"},
	{"CREATE ▸TABLE t (a)", "TABLE is not supported"},
	{"CREATE ▸OR REPLACE STREAM g", "OR REPLACE is not supported"},
	{"EXPLAIN ▸ANALYZE SELECT 1", "ANALYZE is not supported"},
	{"INSERT INTO g VALUES (1, 2) ▸ON CONFLICT DO NOTHING", "ON CONFLICT is not supported"},
	{"COPY g ▸FROM 'f'", "write LOAD"},
	{"SELECT * FROM g.a ▸RIGHT JOIN g.b ON x", "RIGHT JOIN is not supported"},
	{"SELECT * FROM g.a x ▸FULL JOIN g.b ON x", "FULL JOIN is not supported"},
	{"SELECT * FROM a JOIN b ON x ▸NATURAL JOIN c", "NATURAL JOIN is not supported"},
	{"SELECT * FROM a, ▸LATERAL (SELECT 1) b", "LATERAL is not supported"},
	{"SELECT * FROM ▸(a JOIN b ON x)", "in parentheses is not supported"},
	{"SELECT * FROM (▸VALUES (1))", "VALUES as a query is not supported"},
	{"SELECT * FROM a JOIN b ▸WHERE x", "expected ON or USING"},
	{"WITH ▸RECURSIVE a AS (SELECT 1) SELECT 2", "RECURSIVE is not supported"},
	{"WITH a AS (SELECT 1), ▸A AS (SELECT 1) SELECT 2", "twice"},
	{"WITH a AS (SELECT 1) ▸INSERT INTO g SELECT 1, 2", "just before the SELECT"},
	{"SELECT 1 ▸EXCEPT ALL SELECT 2", "EXCEPT ALL is not supported"},
	{"SELECT 1 LIMIT 1 ▸UNION SELECT 2", "after the last query"},
	{"SELECT a > ▸ALL (SELECT 1)", "ALL before a subquery is not supported"},
	{"SELECT (a ▸USING EXACT, b)", "just before a ')'"},
	{"SELECT a FROM g THRESHOLD ▸'high'", "finite number"},
	{"SELECT string_agg(a, ',' ▸ORDER BY a)", "inside a function is not supported"},
	{"SELECT ▸$1", "has no value"},
	{"DELETE VERTEX ▸SELECT a FROM t", "in parentheses"},
	{"SELECT sum(a) ▸OVER (ORDER BY a) FROM g", "(OVER) is not supported"},
	{"SELECT sum(a) ▸OVER w FROM g", "(OVER) is not supported"},
	{"SELECT sum(a) ▸FILTER (WHERE a) FROM g", "FILTER is not supported"},
	{"SELECT a FROM g ▸FOR UPDATE", "lock"},
	{"SELECT a FROM g WHERE a ▸LOCK IN SHARE MODE", "lock"},
	{"SELECT a FROM g.t ▸USE INDEX (i)", "hint is not supported"},
	{"SELECT a FROM g.t ▸FORCE INDEX (i)", "hint is not supported"},
	{"SELECT ▸SQL_NO_CACHE a", "SQL_NO_CACHE is not supported"},
	{"SELECT DISTINCT ▸ON (a) b", "DISTINCT ON is not supported"},
	{"SELECT ▸TOP 5 a FROM g", "TOP is not supported"},
	{"SELECT a ▸INTO b FROM g", "INTO is not supported"},
	{"SELECT a ▸ISNULL", "ISNULL is not supported"},
	{"SELECT a NOT ▸REGEXP 'b'", "REGEXP is not supported"},
	{"SELECT a ▸IS DISTINCT FROM b", "IS DISTINCT FROM is not supported"},
	{"SELECT a IS ▸NOT DISTINCT FROM b", "IS NOT DISTINCT FROM is not supported"},
	{"SELECT a ORDER BY a ▸COLLATE nocase", "COLLATE is not supported"},
	{"SELECT a GROUP BY a ▸WITH ROLLUP", "ROLLUP is not supported"},
	{"SELECT ▸(a, b) = (1, 2)", "row value"},
	{"SELECT a ▸& 1 FROM g", "bitwise"},
	{"SELECT a ▸^ 2", "power"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		before, after, _ := strings.Cut(c.text, caret)
		_, err := Parse(before + after)
		var placed *problem.Error
		if !errors.As(err, &placed) {
			t.Errorf("%q: got %v", c.text, err)
		} else if placed.Offset != len(before) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%q:\n got %d %v\nwant %d %s", c.text, placed.Offset, err, len(before), c.message)
		}
	}
}

func TestLimits(t *testing.T) {
	repeat := strings.Repeat
	for name, c := range map[string]struct {
		most int
		text func(n int) string
	}{
		"parentheses": {maxNesting, func(n int) string { return "SELECT " + repeat("(", n) + "1" + repeat(")", n) }},
		"calls":       {maxNesting, func(n int) string { return "SELECT " + repeat("f(", n) + "1" + repeat(")", n) }},
		"CASE":        {maxNesting, func(n int) string { return "SELECT " + repeat("CASE WHEN a THEN ", n) + "1" + repeat(" END", n) }},
		"prefixes":    {maxNesting, func(n int) string { return "SELECT " + repeat("NOT ", n) + "a" }},
		"chain":       {maxDepth, func(n int) string { return "SELECT 1" + repeat(" + 1", n-1) }},
		"BETWEENs":    {maxDepth - 1, func(n int) string { return "SELECT a BETWEEN 1 AND 2" + repeat(" AND a BETWEEN 1 AND 2", n-1) }},
		"tokens":      {maxTerms / 2, func(n int) string { return "SELECT 1" + repeat(",1", n-1) }},
		"subqueries":  {maxSubqueries, func(n int) string { return "SELECT " + repeat("(SELECT ", n) + "1" + repeat(")", n) }},
		"SELECTs":     {maxBlocks, func(n int) string { return "SELECT 1" + repeat(" UNION SELECT 1", n-1) }},
		"tables":      {maxTables, func(n int) string { return "SELECT 1 FROM t" + repeat(", t", n-1) }},
		"vertex":      {names.MaxLength, func(n int) string { return "INSERT VERTEX " + repeat("9", n) }},
	} {
		if _, err := Parse(c.text(c.most)); err != nil {
			t.Errorf("%s at the limit: %v", name, err)
		}
		if _, err := Parse(c.text(c.most + 1)); err == nil || !strings.Contains(err.Error(), "the limit of") {
			t.Errorf("%s past the limit: %v", name, err)
		}
	}
	untouched := make([]byte, lexer.MaxStatement+1) // which costs nothing until it is read
	if _, err := Parse(unsafe.String(&untouched[0], len(untouched))); err == nil || !strings.Contains(err.Error(), "the limit of") {
		t.Errorf("a statement past the limit: %v", err)
	}
}

func TestOnlyChainsCountAsChains(t *testing.T) {
	const many = 5 * maxDepth
	for _, text := range []string{
		"SELECT 1" + strings.Repeat(", -1 + (2 + 3)", many),
		"SELECT CASE" + strings.Repeat(" WHEN a OR b THEN 1 + 2", many) + " END",
	} {
		if _, err := Parse(text); err != nil {
			t.Errorf("%.40s: %v", text, err)
		}
	}
	// The early count refuses this, at an operator, before sqlparser can see the stray ']'.
	text := "SELECT 1" + strings.Repeat("+1", many) + "]"
	if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), "the limit of") {
		t.Errorf("a long chain: %v", err)
	}
}

func TestInsertOfAMillionEdges(t *testing.T) {
	const million = 1_000_000
	statement, err := Parse("INSERT EDGE " + strings.Repeat("(1,2),", million-1) + "(3,4)")
	if err != nil {
		t.Fatal(err)
	}
	if edges := statement.(*ast.Insert).Edges; len(edges) != million || edges[million-1].Dst != "4" {
		t.Errorf("got %d edges", len(edges))
	}
}

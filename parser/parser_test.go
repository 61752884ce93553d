package parser

import (
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/edgewise/edgewise/internal/sql/ast"
)

var statements = map[string]string{
	"create stream G;":                   "Create{Stream:G}",
	`CREATE STREAM IF NOT EXISTS "my g"`: "Create{Stream:my g IfNotExists}",
	"CREATE STREAM größe WITH SPANNER(T=2, method=greedy), sketch  Connectivity(), WINDOW 1e4": "Create{Stream:größe Summaries:[" +
		"{Name:SPANNER Options:[t=int64(2), method=string(greedy)]}, {Name:SKETCH CONNECTIVITY}, {Name:WINDOW Span:10000}]}",
	"CREATE STREAM key WITH WINDOW 1.5 hours (epsilon=-.1)": "Create{Stream:key Summaries:[{Name:WINDOW Span:90 MINUTES Options:[epsilon=float64(-0.1)]}]}",
	"CREATE STREAM h AS WEIGHTED SPANNER OF g":              "Derive{Stream:h Summary:{Name:WEIGHTED SPANNER} Of:g}",
	"CREATE STREAM h AS SPANNER(t=3) OF 'f' (header=true)":  "Derive{Stream:h Summary:{Name:SPANNER Options:[t=int64(3)]} File:{Path:f} Options:[header=bool(true)]}",
	"ALTER STREAM g ADD WINDOW 7 DAYS":                      "Alter{Stream:g Summary:{Name:WINDOW Span:7 DAYS}}",
	"ALTER STREAM g DROP MST":                               "Alter{Stream:g Drop Summary:{Name:MST}}",
	"DROP STREAM IF EXISTS g":                               "Drop{Stream:g IfExists}",
	"/* a */ USE -- b\n stream ;;":                          "Use{Stream:stream}",
	"SHOW STREAMS":                                          "ShowStreams{}",
	"SHOW TABLES":                                           "ShowStreams{}",
	"SHOW SUMMARIES":                                        "ShowSummaries{}",
	"SHOW SUMMARIES FROM g":                                 "ShowSummaries{Stream:g}",
	"DESCRIBE STREAM g":                                     "ShowSummaries{Stream:g}",
	"DESC stream":                                           "ShowSummaries{Stream:stream}",

	"INSERT EDGE (7, '7'), (007, -5, 0) INTO g":                   "Insert{Stream:g Edges:[{Src:7 Dst:7}, {Src:007 Dst:-5 HasWeight}]}",
	"INSERT EDGE (1.50, 123456789012345678901234567890, -2e1)":    "Insert{Edges:[{Src:1.50 Dst:123456789012345678901234567890 Weight:-20 HasWeight}]}",
	`INSERT EDGE ('it''s', 'a\n;') AT 1.5, (1,2) AT '1970-01-02'`: `Insert{Edges:[{Src:it's Dst:a\n; Time:1500000 HasTime}, {Src:1 Dst:2 Time:86400000000 HasTime}]}`,
	"INSERT INTO g EDGE (1, 2)":                                   "Insert{Stream:g Edges:[{Src:1 Dst:2}]}",
	"INSERT INTO g.edges VALUES (1, 2), (3, 4, NULL, 6)":          "Insert{Stream:g Edges:[{Src:1 Dst:2}, {Src:3 Dst:4 Time:6000000 HasTime}]}",
	"INSERT EDGE INTO g (time, DST, src) VALUES (1, 2, 3)":        "Insert{Stream:g Edges:[{Src:3 Dst:2 Time:1000000 HasTime}]}",
	"INSERT VALUES (1, 2)":                                        "Insert{Edges:[{Src:1 Dst:2}]}",
	"INSERT VERTEX 1, 'b' INTO g":                                 "Insert{Stream:g Vertices:[1, b]}",
	"DELETE EDGE (1, 2, 3), (4, 5) FROM g":                        "Delete{Stream:g Edges:[{Src:1 Dst:2 Weight:3 HasWeight}, {Src:4 Dst:5}]}",
	"DELETE ALL EDGE (1, 2)":                                      "Delete{All Edges:[{Src:1 Dst:2}]}",
	"DELETE FROM g EDGE (1, 2)":                                   "Delete{Stream:g Edges:[{Src:1 Dst:2}]}",
	"DELETE FROM g WHERE dst = -007 AND ('a' = src)":              "Delete{Stream:g Edges:[{Src:a Dst:-007}]}",
	"DELETE ALL FROM g WHERE src=1 AND dst=2 AND weight=3":        "Delete{Stream:g All Edges:[{Src:1 Dst:2 Weight:3 HasWeight}]}",

	`LOAD 'c:\new\*.txt' INTO g (src='from', on_error=skip)`: `Load{Stream:g File:{Path:c:\new\*.txt} Options:[src=string(from), on_error=string(skip)]}`,
	"LOAD g FROM 'f' (header=FALSE)":                         "Load{Stream:g File:{Path:f} Options:[header=bool(false)]}",
	"LOAD STDIN":                                             "Load{File:{Stdin}}",
	"FOLLOW stdin INTO g":                                    "Load{Stream:g File:{Stdin} Follow}",
	"SAVE g TO 'f'":                                          "Save{Stream:g File:{Path:f}}",
	"SAVE TO 'f'":                                            "Save{File:{Path:f}}",
	"RESTORE g FROM 'f'":                                     "Restore{Stream:g File:{Path:f}}",
	"MERGE h/**/INTO g":                                      "Merge{Stream:g From:h}",
	"MERGE '*.sav'":                                          "Merge{File:{Path:*.sav}}",
	"COPY (SELECT (a) AS b) TO 'f'":                          "Copy{Select:{Items:[a as b]} File:{Path:f}}",
	"COPY g.edges TO 'f'":                                    "Copy{Select:{Items:[*] From:[{Stream:g Table:edges}]} File:{Path:f}}",
	"UNWATCH":                                                "Unwatch{}",
	"WATCH SELECT a EVERY 5 EDGES":                           "Watch{Select:{Items:[a]} Every:5 Text:SELECT a EVERY 5 EDGES}",
	"WATCH SELECT a FROM g WINDOW EVERY 1 HOUR WHEN a > 1": "Watch{Select:{Items:[a] From:[{Stream:g}] Window:{} When:(> a 1)} Every:1 HOUR Text:SELECT a FROM g WINDOW EVERY 1 HOUR WHEN a > 1}",
	"CREATE WATCH w AS SELECT a EVERY 5 ON CHANGE TO 'w'":  "CreateWatch{Name:w Watch:{Select:{Items:[a]} Every:5 OnChange Text:SELECT a EVERY 5 ON CHANGE} Target:{Path:w}}",
	"WATCH g.merges WHEN a":                                "Watch{Merges:g When:a Text:g.merges WHEN a}",

	"EXPLAIN SELECT Distance('bob', 937) FROM g":             "Explain{Select:{Items:[distance('bob' 937)] From:[{Stream:g}]}}",
	"SELECT a FROM g WINDOW 500 USING SKETCH MINCUT LIMIT 0": "Select{Items:[a] From:[{Stream:g}] Window:{Span:500} Using:{Name:SKETCH MINCUT} Limit:0}",
	"SELECT a USING SPANNER(t=3) WINDOW 2 DAYS":              "Select{Items:[a] Window:{Span:2 DAYS} Using:{Name:SPANNER Options:[t=int64(3)]}}",
	"SELECT ALL a() USING WINDOW WHERE b":                    "Select{Items:[a()] Using:{Name:WINDOW} Where:b}",
	`SELECT a B, c AS "d e", f AS 'g', h AS order /*!*/`:     "Select{Items:[a as B, c as d e, f as g, h as order]}",
	`SELECT stream, key, left, "From", Größe, count, lower`:  "Select{Items:[stream, key, left, from, größe, count, lower]}",
	"SELECT e.*, E.src, edges.dst, g.edges.w FROM g.Edges e": "Select{Items:[e.*, E.src, edges.dst, g.edges.w] From:[{Stream:g Table:edges Alias:e}]}",
	"SELECT DISTINCT a FROM g.t WHERE b GROUP BY c, 2 HAVING d ORDER BY e DESC, f ASC LIMIT 5 OFFSET 2": "Select{Distinct Items:[a] From:[{Stream:g Table:t}] " +
		"Where:b GroupBy:[c, 2] Having:d OrderBy:[{Expr:e Descending}, {Expr:f}] Limit:5 Offset:2}",
	"SELECT a ORDER BY a NULLS LAST, b DESC NULLS LAST, c DESC NULLS FIRST, nulls": "Select{Items:[a] " +
		"OrderBy:[{Expr:a FlipNulls}, {Expr:b Descending}, {Expr:c Descending FlipNulls}, {Expr:nulls}]}",
	"SELECT a FROM t, 'f' (header=false) f LEFT OUTER JOIN g.path(1, t.b) p ON x, u JOIN v USING (a, b) THRESHOLD -1": "Select{Items:[a] From:[{Stream:t}, " +
		"{File:{Path:f} Options:[header=bool(false)] Alias:f}, {Stream:g Table:path Args:[1, t.b] Alias:p Left On:x}, {Stream:u}, {Stream:v Shared:[a, b]}] Threshold:{Weight:-1}}",
	"SELECT a FROM g.t USING EXACT CROSS JOIN h.t WINDOW 5 JOIN i ON join": "Select{Items:[a] From:[{Stream:g Table:t Using:{Name:EXACT}}, {Stream:h Table:t Window:{Span:5}}, {Stream:i On:join}]}",
	"SELECT a THRESHOLD 2": "Select{Items:[a] Threshold:{Weight:2}}",
	"SELECT 2 * union threshold FROM g.t threshold ORDER BY except": "Select{Items:[(* 2 union) as threshold] From:[{Stream:g Table:t Alias:threshold}] OrderBy:[{Expr:except}]}",
	"WITH t (x) AS (SELECT a) SELECT b FROM (SELECT c) u":           "Select{With:[{Name:t Columns:[x] Query:{Items:[a]}}] Items:[b] From:[{Query:{Items:[c]} Alias:u}]}",
	"SELECT a UNION ALL SELECT b ORDER BY 1 LIMIT 2":                "Select{Items:[*] From:[{Set:{Operator:UNION ALL Left:{Items:[a]} Right:{Items:[b]}}}] OrderBy:[{Expr:1}] Limit:2}",
	"(SELECT a LIMIT 1) EXCEPT SELECT b":                            "Select{Items:[*] From:[{Set:{Operator:EXCEPT Left:{Items:[a] Limit:1} Right:{Items:[b]}}}]}",
	"(SELECT a) ORDER BY b":                                         "Select{Items:[*] From:[{Query:{Items:[a]}}] OrderBy:[{Expr:b}]}",
	"INSERT INTO g (dst, src) SELECT a":                             "InsertSelect{Stream:g Columns:[dst, src] Query:{Items:[a]}}",
	"INSERT VERTEX SELECT a FROM t INTO g":                          "InsertSelect{Stream:g Vertices Query:{Items:[a] From:[{Stream:t}]}}",
	"CREATE STREAM h WITH MST AS SELECT a":                          "CreateSelect{Create:{Stream:h Summaries:[{Name:MST}]} Query:{Items:[a]}}",
	"DELETE ALL FROM g WHERE src = 1 OR dst = 2":                    "DeleteWhere{Stream:g All Where:(or (= src 1) (= dst 2))}",
	"DELETE VERTEX 1, 'b' FROM g":                                   "DeleteVertex{Stream:g Vertices:[1, b]}",
	"DELETE VERTEX (SELECT a)":                                      "DeleteVertex{Query:{Items:[a]}}",

	"SELECT a LIMIT 2, 5":         "Select{Items:[a] Limit:5 Offset:2}",
	"SELECT a OFFSET 2 LIMIT ALL": "Select{Items:[a] Offset:2}",
	"SELECT a LIMIT -3 OFFSET -3": "Select{Items:[a]}",
}

func TestStatements(t *testing.T) {
	for text, want := range statements {
		statement, err := Parse(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := strings.TrimPrefix(fmt.Sprintf("%T", statement), "*ast.") + spell(statement); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestNoStatement(t *testing.T) {
	for _, text := range []string{"", " \n", ";", "-- a", "\uFEFF/* a */ ; -- b"} {
		if statement, err := Parse(text); statement != nil || err != nil {
			t.Errorf("%q: got %v, %v", text, statement, err)
		}
	}
}

func firstItem(t *testing.T, expression string) ast.Item {
	t.Helper()
	statement, err := Parse("SELECT " + expression)
	if err != nil {
		t.Fatalf("%.80s: %v", expression, err)
	}
	return statement.(*ast.Select).Items[0]
}

var expressions = map[string]string{
	"a + b * c - d % e / f":                    "(- (+ a (* b c)) (/ (% d e) f))",
	"-a || b * c || +d":                        "(* (|| (negate a) b) (|| c (plus d)))",
	"a OR NOT b AND c == d":                    "(or a (and (not b) (= c d)))",
	"a < b <> c >= d + 1":                      "(!= (< a b) (>= c (+ d 1)))",
	"NOT a = b IS NOT NULL":                    "(not (not (is (= a b) <nil>)))",
	"a IS TRUE IS FALSE":                       "(is (is a true) false)",
	"a NOT BETWEEN 1 AND b + 2 AND c":          "(and (not (between a 1 (+ b 2))) c)",
	"a + 1 NOT IN (1, 'b', NULL)":              "(not (in (+ a 1) 1 'b' <nil>))",
	"a NOT LIKE b || '%' ESCAPE '\\'":          `(not (like a (|| b '%') '\'))`,
	"-1::text || a::double precision":          "(|| (negate (cast 1 'text')) (cast a 'double'))",
	"a NOT IN (SELECT b) OR EXISTS (SELECT c)": "(or (not (in a {Items:[b]})) (exists {Items:[c]}))",
	"((SELECT a) + 1)":                         "(+ (value {Items:[a]}) 1)",
	"(h.f(a) USING EXACT) + 1":                 "(+ (h.f(a) {Using:{Name:EXACT}}) 1)",
	"CASE WHEN a THEN b END":                   "(case a b <nil>)",
	"CASE a WHEN 1 THEN b ELSE c END + 1":      "(+ (switch a 1 b c) 1)",
	"CAST(a + 1 AS Integer)":                   "(cast (+ a 1) 'integer')",
	"count(*) + count(DISTINCT a)":             "(+ count(*) count(distinct a))",
	"1 - -007 - - -2 -(3)":                     "(- (- (- 1 -007) (negate -2)) 3)",
	"substr('a' || b, 1)":                      "substr((|| 'a' b) 1)",
}

func TestExpressions(t *testing.T) {
	for text, want := range expressions {
		if got := spell(firstItem(t, text).Expr); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestLiteralValues(t *testing.T) {
	huge := strings.Repeat("9", 400)
	for text, want := range map[string]any{
		"007": int64(7), "-9223372036854775808": int64(math.MinInt64), "9223372036854775808": 0x1p63,
		"1.50": 1.5, "1e3": 1000.0, "'7'": "7", "true": true, "NULL": nil, huge: huge,
	} {
		if got := firstItem(t, text).Expr.Value; got != want {
			t.Errorf("%s: got %#v, want %#v", text, got, want)
		}
	}
}

func TestHeadings(t *testing.T) {
	for text, want := range map[string]string{
		"Components": "components", "COUNT(*)": "count", "(a)": "a", "a AS Total": "Total", "(a  + 1)*2 , b": "(a  + 1)*2", "'x'": "'x'",
	} {
		if got := firstItem(t, text).Name; got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestQueriesOfOneShapeKeepTheirOwnValuesAndPlaces(t *testing.T) {
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for i := range maxCachedShapes {
				// Each worker goes through enough shapes to empty the cache under the others.
				text := fmt.Sprintf("SELECT %s%s f(%d) / 2", strings.Repeat("a,", i%30), strings.Repeat("1,", i/30+worker), i)
				statement, err := Parse(text)
				if err != nil {
					t.Error(err)
					return
				}
				items := statement.(*ast.Select).Items
				e := items[len(items)-1].Expr
				if call := e.Args[0]; call.Args[0].Value != int64(i) || text[call.Pos] != 'f' || text[e.Pos] != '/' {
					t.Errorf("%s: got %s at %d and %d", text, spell(e), call.Pos, e.Pos)
				}
			}
		})
	}
	group.Wait()
	if n := len(shapes.trees); n > maxCachedShapes {
		t.Errorf("%d shapes are cached", n)
	}
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		first, rest string
		complete    bool
	}{
		{"USE g;", " USE h;", true}, {`a ';' ";" /*;*/ --;` + "\n;", "b", true}, {" -- a\n", "", true},
		{"USE g", "", false}, {"a ';", "", false}, {"/* ;", "", false},
	} {
		if length, complete := Split(c.first + c.rest); length != len(c.first) || complete != c.complete {
			t.Errorf("%q: got %d, %v", c.first+c.rest, length, complete)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	for _, text := range []string{
		"INSERT EDGE (12345, 67890) INTO g;", "DELETE EDGE (12345, 67890) FROM g;", "SELECT connected(12345, 67890) FROM g;",
	} {
		b.Run(text[:6], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse(text); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

package exec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/sql/value"
)

var edges = table{columns: []string{"src", "dst", "weight", "count"}, rows: [][]any{
	{value.Vertex("10"), value.Vertex("ann"), 2.5, int64(1)},
	{value.Vertex("7"), value.Vertex("bob"), 1.0, int64(12)},
	{value.Vertex("007"), value.Vertex("ann"), nil, int64(15)},
	{value.Vertex("18446744073709551617"), value.Vertex("1.50"), 1.0, int64(1)},
	{value.Vertex("-5"), value.Vertex("Bob"), 4.0, nil},
}}

// spell marks floats with an f, so that the tests see types as well as values.
func spell(rows [][]any) string {
	var lines []string
	for _, row := range rows {
		var cells []string
		for _, cell := range row {
			switch cell := cell.(type) {
			case nil:
				cells = append(cells, "NULL")
			case float64:
				cells = append(cells, fmt.Sprint(cell, "f"))
			case string:
				cells = append(cells, value.Quote(cell))
			default:
				cells = append(cells, value.Text(cell))
			}
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return strings.Join(lines, "; ")
}

func (t table) check(test *testing.T, cases map[string]string) {
	test.Helper()
	for text, want := range cases {
		if rows, err := t.query("SELECT " + text); err != nil || spell(rows) != want {
			test.Errorf("%s:\n got %s, %v\nwant %s", text, spell(rows), err, want)
		}
	}
}

func TestExpressions(t *testing.T) {
	table{rows: [][]any{{}}}.check(t, map[string]string{
		"7/2, -7/2, 7/2.0, 7%3, -7%3, 5.5%2, 1/0, 1%0, 1.0/0, 1%0.5":                          "3 -3 3.5f 1 -1 1f NULL NULL NULL NULL",
		"1+2*3, -(2), +(2), 1+NULL, -0.0*1, 'a'||1||2.5, 'a'||NULL":                           "7 -2 2 NULL 0f 'a12.5' NULL",
		"NULL AND false, NULL AND true, NULL OR true, NULL OR false, NOT NULL":                "false NULL true NULL NULL",
		"NULL IS NULL, 1 IS NOT NULL, NULL IS TRUE, NULL IS NOT FALSE, NULL = NULL":           "true true false true NULL",
		"1 = 1.0, 1 != 2, 1 < 1, 1 <= 1, 2 > 1, 1 >= 2, 'B' < 'a', false < true":              "true true false true true false true true",
		"9007199254740993 > 9007199254740992.0, 9223372036854775807 < 1e19, -1 < -0.5":        "true true true",
		"1 IN (1.0, 2), 3 IN (1, NULL), 1 IN (1, NULL), NULL IN (1), 3 NOT IN (1+1)":          "true NULL true NULL true",
		"2 BETWEEN 1 AND 2, 0 BETWEEN 1 AND NULL, 2 BETWEEN 1 AND NULL":                       "true false NULL",
		"'Abc' LIKE 'a%', 'é' LIKE '_', 'É' LIKE 'é', 'abab' LIKE '%ab', '' LIKE '_'":         "true true false true false",
		"'5%' LIKE '5!%' ESCAPE '!', '55' LIKE '5!%' ESCAPE '!'":                              "true false",
		"CASE WHEN NULL THEN 1 WHEN true THEN 2 END, CASE 3 WHEN 1 THEN 1 END":                "2 NULL",
		"CASE 2 WHEN 2 THEN 'b' ELSE 1+'x' END, iif(1 > 2, 1, 2)":                             "'b' 2",
		"coalesce(NULL, 2, 3), ifnull(NULL, NULL), nullif(1, 1), nullif(1, 2)":                "2 NULL NULL 1",
		"abs(-2), abs(-2.5), sign(-2.5), floor(-1.5), ceil(1.2), ceil(3)":                     "2 2.5f -1 -2f 2f 3",
		"round(2.5), round(-2.5), round(2.675, 2), round(9.96, 1), round(1.5, 9)":             "3f -3f 2.68f 10f 1.5f",
		"sqrt(4), sqrt(-1), ln(0), ln(1), log10(1000), log2(8), power(2, 10), exp(0)":         "2f NULL NULL 0f 3f 3f 1024f 1f",
		"length('größe'), upper('é'), lower('AB'), trim(' a '), ltrim('xxa', 'x')":            "5 'É' 'ab' 'a' 'a'",
		"substr('größe', 3, 2), substr('abc', -2), substr('abc', 0, 2), substr('abc', 3, -2)": "'öß' 'bc' 'a' 'ab'",
		"replace('aba', 'a', 'xy'), instr('éab', 'b'), min(2, 1, 3), max(1, NULL)":            "'xybxy' 3 1 NULL",
		"CAST(-2.9 AS INTEGER), CAST(' 12 ' AS int), CAST('1e3' AS REAL)":                     "-2 12 1000f",
		"CAST(1.5 AS TEXT), CAST(true AS INTEGER), CAST(0 AS BOOL), CAST(NULL AS INT)":        "'1.5' 1 false NULL",
	})
}

func TestVertices(t *testing.T) {
	edges.check(t, map[string]string{
		"src ORDER BY src":                                  "-5; 7; 10; 18446744073709551617; 007",
		"min(src), max(src)":                                "-5 007",
		"src WHERE src = 7":                                 "7",
		"src WHERE '7' = src":                               "7",
		"src WHERE 007 = src":                               "007",
		"src WHERE src = 3 + 4.0":                           "7",
		"src WHERE src = 18446744073709551616":              "",
		"src WHERE src > 18446744073709551616":              "007; 18446744073709551617",
		"src WHERE src IN (007, -5, '10')":                  "10; 007; -5",
		"src WHERE src IN (007, 5 + 5)":                     "10; 007",
		"src WHERE src BETWEEN 7 AND 10":                    "10; 7",
		"dst WHERE dst = 1.50 AND dst != 1.5":               "1.50",
		"src WHERE CASE src WHEN 007 THEN true END":         "007",
		"dst WHERE dst LIKE 'b%'":                           "bob; Bob",
		"CAST(src AS INT) + 1, src || '!' LIMIT 1":          "11 '10!'",
		"count(*) WHERE src < 1" + strings.Repeat("0", 400): "4",
	})
}

func TestClauses(t *testing.T) {
	edges.check(t, map[string]string{
		"*, 1 LIMIT 1":                           "10 ann 2.5f 1 1",
		"src LIMIT 2 OFFSET 1":                   "7; 007",
		"src LIMIT 0":                            "",
		"src WHERE weight > 1":                   "10; -5",
		"DISTINCT weight":                        "2.5f; 1f; NULL; 4f",
		"DISTINCT coalesce(weight, 1)":           "2.5f; 1f; 4f",
		"count ORDER BY weight":                  "15; 12; 1; 1; NULL",
		"count ORDER BY weight DESC":             "NULL; 1; 12; 1; 15",
		"weight ORDER BY 1 NULLS LAST":           "1f; 1f; 2.5f; 4f; NULL",
		"count ORDER BY weight LIMIT 1 OFFSET 1": "12",

		"count(*), count(), count(weight), count(DISTINCT weight), sum(count), avg(weight)": "5 5 4 3 29 2.125f",
		"count(*), sum(weight), min(src), avg(count) WHERE false":                           "0 NULL NULL NULL",
		"sum(DISTINCT count), sum(weight > 1), sum(0.1)":                                    "28 2 0.5f",
		"count(*) WHERE false GROUP BY dst":                                                 "",
		"count(*) HAVING count(*) > 5":                                                      "",
		"weight, count(*) GROUP BY weight":                                                  "NULL 1; 1f 2; 2.5f 1; 4f 1",
		"dst, sum(count) GROUP BY 1 HAVING count(*) > 1":                                    "ann 16",
		"lower(dst) || '!' GROUP BY lower(dst) ORDER BY max(weight) DESC LIMIT 2":           "'bob!'; 'ann!'",
		"dst, sum(weight) GROUP BY dst ORDER BY sum DESC LIMIT 1":                           "Bob 4f",
	})
}

func TestAliases(t *testing.T) {
	edges.check(t, map[string]string{
		"weight * 2 AS Twice WHERE twice > 5":                                      "8f",
		"-count AS count WHERE count > 1 ORDER BY count":                           "-15; -12",
		"-count AS count FROM 't' WHERE count > 1 ORDER BY t.count":                "-12; -15",
		"count / 10 AS count, count(*) GROUP BY count":                             "NULL 1; 0 2; 1 2",
		"count / 10 AS count, count(*) GROUP BY count / 10":                        "NULL 1; 0 2; 1 2",
		"sum(weight) AS weight GROUP BY dst HAVING weight > 2 AND max(weight) < 3": "2.5f",
	})
}

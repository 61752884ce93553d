package exec

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
)

// generator writes well-typed queries from a grammar. Its rules follow SQLite's levels of
// precedence, so a query has few parentheses, and a wrong precedence gives a wrong result.
type generator struct {
	*rand.Rand
	leaves map[string][]string // what stands for <int column> and its kin in this clause
}

// The first choice of each rule leads to a leaf. Floats stay binary fractions, so that sums are exact.
var rules = map[string][]string{
	"any": {"<int>", "<real>", "<text>", "<bool>"},
	"int": {"<int product>", "<int> + <int product>", "<int> - <int product>"},
	"int product": {"<int atom>", "<int atom>", "<int product> * <int atom>", "<int product> / <int atom>",
		"<int product> % <int atom>"},
	"int atom": {"<int column>", "<int column>", "<int column>", "<digit>", "<digit>", "- <int atom>", "+ <int atom>", "(<int>)",
		"abs(<int>)", "length(<text>)", "instr(<text>, <text atom>)", "coalesce(<int>, <int>)", "nullif(<int>, <int>)",
		"min(<int>, <int>)", "max(<int>, <int>, <int>)", "CAST(<real> AS INTEGER)", "CAST(<bool> AS INTEGER)",
		"CASE WHEN <bool> THEN <int> WHEN <bool> THEN <int> END", "CASE <int> WHEN <digit> THEN <int> ELSE <int> END"},
	"digit": {"1", "0", "2", "3", "-1", "-2", "7", "NULL"},
	"real": {"<real atom>", "<real> + <real atom> * <int atom>", "<real> - <int product>", "<real atom> / 4",
		"<int atom> / 0.5", "<real atom> / 0", "<real atom> % <int atom>"},
	"real atom": {"<real column>", "<real column>", "1.5", "- <real atom>", "(<real>)", "round(<real>)", "abs(<real>)",
		"ifnull(<real>, 0.25)", "CAST(<int> AS REAL)"},
	"text": {"<text atom>", "<text atom>", "<text> || <text atom>", "<text atom> || <int atom>"},
	"text atom": {"<text column>", "<text column>", "<pattern>", "lower(<text>)", "substr(<text>, <digit>)",
		"substr(<text>, <digit>, <digit>)", "trim(<text>, 'a')", "replace(<text>, 'a', <pattern>)", "CAST(<int> AS TEXT)",
		"CASE WHEN <bool> THEN <text> ELSE <text> END"},
	"pattern":  {"'a'", "'A%'", "'%b'", "'_'", "'%a%b%'", "'_%_'", "''", "'a!%'", "'%!_%'", "'%!'"},
	"bool":     {"<conjunct>", "<conjunct>", "<bool> OR <conjunct>"},
	"conjunct": {"<test>", "<test>", "<test>", "<conjunct> AND <test>"},
	"test": {"<order>", "<order>", "NOT <test>", "(<bool>)", "<int> <equal> <int>", "<real> <equal> <int>", "<text> <equal> <text>",
		"<order> <equal> <order>", "<int> IS <not> NULL", "<order> IS <not> TRUE", "<int> = <int> IS <not> FALSE",
		"<int> <not> IN (<digit>, <digit>, 2.0)", "<int> <not> IN (<int>, <real>)", "<text> <not> IN ('a', 'ab', NULL)",
		"<real> <not> BETWEEN <int> AND <int>", "<text> <not> LIKE <text>", "<text> <not> LIKE <pattern> ESCAPE '!'"},
	"order":     {"<int> <less> <int>", "<int> <less> <real>", "<text> <less> <text>"},
	"less":      {"<", "<=", ">", ">="},
	"equal":     {"=", "==", "!=", "<>"},
	"not":       {"", "NOT"},
	"distinct":  {"", "", "DISTINCT"},
	"direction": {"", "ASC", "DESC", "DESC", "NULLS LAST", "DESC NULLS FIRST"},
	"limit":     {"", "", "LIMIT 3", "LIMIT 1", "LIMIT 4 OFFSET 2", "LIMIT 2, 100", "LIMIT 0"},
}

var rowLeaves = map[string][]string{"int column": {"i", "count"}, "real column": {"x"}, "text column": {"s", "lower"}}

var nonterminal = regexp.MustCompile(`<[a-z][a-z ]*>`)

func (g generator) expand(form string, depth int) string {
	return nonterminal.ReplaceAllStringFunc(form, func(symbol string) string {
		name := strings.Trim(symbol, "<>")
		choices := rules[name]
		if choices == nil {
			choices = g.leaves[name]
		} else if depth <= 0 && strings.HasPrefix(choices[0], "<") && len(choices[0]) > 1 {
			choices = choices[:1]
		}
		return g.expand(choices[g.IntN(len(choices))], depth-1)
	})
}

// sometimes expands form half of the time.
func (g generator) sometimes(form string) string {
	if g.IntN(2) == 0 {
		return ""
	}
	return g.expand(form, 4)
}

func (g generator) query() string {
	rows := generator{g.Rand, rowLeaves}
	where := rows.sometimes("WHERE <bool>")
	if g.IntN(2) == 0 {
		return fmt.Sprintf("SELECT %s FROM 't' %s %s", rows.expand("<distinct> <any> AS a, <any>", 6), where,
			rows.sometimes("ORDER BY a <direction>, 2 <direction> <limit>"))
	}
	groups := generator{g.Rand, map[string][]string{
		"int column": {"count(*)", rows.expand("count(<distinct> <any>)", 3), rows.expand("sum(<distinct> <int>)", 3),
			rows.expand("min(<int>)", 3)},
		"real column": {rows.expand("sum(<distinct> <real>)", 3), rows.expand("max(<real>)", 3)},
		"text column": {rows.expand("min(<text>)", 3), "max(s)"},
	}}
	items := groups.expand("<any> AS a, <any>, ", 4) + rows.expand("avg(<distinct> <int>)", 3)
	if g.IntN(4) == 0 {
		return fmt.Sprintf("SELECT %s FROM 't' %s", items, where)
	}
	return fmt.Sprintf("SELECT %s, %s AS k FROM 't' %s GROUP BY %s %s %s", items, rows.expand("<any>", 2), where,
		[]string{"k", "4", "k, s"}[g.IntN(3)], groups.sometimes("HAVING <bool>"),
		groups.expand("ORDER BY k <direction>, a <direction>, 2, 3 DESC <limit>", 1))
}

func (g generator) table() table {
	texts := []any{nil, "", "a", "A", "ab", "aab", "B", "a%", "b_a", "größe", "10", "9"}
	maybe := func(cell any) any {
		if g.IntN(6) == 0 {
			return nil
		}
		return cell
	}
	t := table{columns: []string{"i", "count", "x", "s", "lower"}}
	for range 30 {
		t.rows = append(t.rows, []any{
			maybe(g.Int64N(7) - 3), maybe(g.Int64N(10)), maybe(float64(g.IntN(33)-16) / 4), texts[g.IntN(len(texts))], texts[g.IntN(len(texts))],
		})
	}
	return t
}

package parser

import (
	"strings"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// lack is a piece of SQL that the dialect does not have. An empty feature is named by its word.
type lack struct{ words, feature, remedy string }

func (l lack) refuse(offset int) { refuse(offset, l.feature+" is not supported", l.remedy) }

func byWord(lacks ...lack) map[string]lack {
	table := map[string]lack{}
	for _, l := range lacks {
		for word := range strings.FieldsSeq(l.words) {
			entry := l
			if entry.feature == "" {
				entry.feature = word
			}
			table[word] = entry
		}
	}
	return table
}

var rowValue = lack{"", "a row value such as (a, b)", "compare one column at a time"}

var unsupportedStatements = byWord(
	lack{"BEGIN COMMIT ROLLBACK SAVEPOINT RELEASE START END", "", "there are no transactions: each statement happens whole or not at all"},
	lack{"UPDATE REPLACE UPSERT", "", "DELETE the edge, and INSERT it again"},
	lack{"TRUNCATE", "", "DROP the stream, and CREATE it again"},
	lack{"SET RESET PRAGMA", "", "settings are given on the command line"},
	lack{"ATTACH DETACH", "", "use RESTORE or MERGE to read a saved stream"},
	lack{"LOCK UNLOCK GRANT REVOKE VACUUM ANALYZE REINDEX PREPARE EXECUTE CALL", "", "leave it out"},
	lack{"FROM VALUES TABLE MATCH", "a query that does not start with SELECT", "write SELECT ... FROM g"},
)

// unsupported is consulted only where a word makes no sense otherwise, so that these
// words remain free as names.
var unsupported = byWord(
	lack{"RIGHT", "RIGHT JOIN", "swap the tables, and write LEFT JOIN"},
	lack{"FULL OUTER", "FULL JOIN", "write a LEFT JOIN, and add the other table's unmatched rows with UNION ALL"},
	lack{"NATURAL", "NATURAL JOIN", "name the columns with USING (column, ...)"},
	lack{"LATERAL", "", "use a subquery as a value; the arguments of a table may be columns without it"},
	lack{"STRAIGHT_JOIN", "", "write JOIN"},
	lack{"OVER QUALIFY", "a window function (OVER)", "use GROUP BY, or ORDER BY with LIMIT"},
	lack{"FILTER", "", "write count(CASE WHEN condition THEN 1 END)"},
	lack{"FOR LOCK", "a lock (FOR UPDATE, LOCK IN SHARE MODE)", "leave it out"},
	lack{"FORCE IGNORE INDEX INDEXED", "an index or index hint", "USING chooses a summary"},
	lack{"REGEXP RLIKE GLOB MATCH SIMILAR ILIKE", "", "use LIKE, which ignores the case of ASCII letters"},
	lack{"ISNULL NOTNULL", "", "write IS NULL or IS NOT NULL"},
	lack{"COLLATE", "", "compare lower(x) to ignore letter case"},
	lack{"DIV MOD", "", "use / and %"},
	lack{"XOR", "", "write (a) != (b)"},
	lack{"& | ~ << >>", "a bitwise operator", "use AND, OR and NOT for conditions, and || to join text"},
	lack{"^", "the operator ^", "write power(x, y)"},
	lack{"TOP FETCH", "", "use LIMIT"},
	lack{"INTERVAL", "", "write a length as in WINDOW 7 DAYS"},
	lack{"ROLLUP CUBE GROUPING", "", "run one query for each grouping"},
	lack{"TABLE VIEW DATABASE SCHEMA TRIGGER", "", "a database holds streams: write STREAM"},
	lack{"RETURNING ANALYZE TEMP TEMPORARY CASCADE TABLESAMPLE", "", "leave it out"},
)

// selectModifiers could pass for a column or a function at the start of a select list.
var selectModifiers = byWord(
	lack{"SQL_CACHE SQL_NO_CACHE SQL_CALC_FOUND_ROWS SQL_SMALL_RESULT SQL_BIG_RESULT SQL_BUFFER_RESULT HIGH_PRIORITY STRAIGHT_JOIN", "", "leave the hint out"},
	lack{"ON", "DISTINCT ON", "use GROUP BY"},
)

// refuseUnsupported refuses t if it starts a piece of SQL that the dialect does not have.
func (p *parser) refuseUnsupported(t lexer.Token) {
	if lack, found := lookUp(p, unsupported, t); found {
		lack.refuse(t.Start)
	}
	for _, pair := range unsupportedPairs {
		if first, second, _ := strings.Cut(pair.words, " "); p.is(t, first) && p.is(p.after(t), second) {
			pair.refuse(t.Start)
		}
	}
}

var unsupportedPairs = []lack{
	{"USE INDEX", "an index hint", "USING chooses a summary"},
	{"WITH ROLLUP", "ROLLUP", "run one query for each grouping"},
	{"ON CONFLICT", "ON CONFLICT", "each insertion adds a copy of its edge, so none conflicts"},
	{"OR IGNORE", "OR IGNORE", "each insertion adds a copy of its edge, so none conflicts"},
	{"OR REPLACE", "OR REPLACE", "DROP or DELETE the old one first"},
	{"IS DISTINCT", "IS DISTINCT FROM", "use != and IS NULL"},
	{"NOT DISTINCT", "IS NOT DISTINCT FROM", "use = and IS NULL"},
}

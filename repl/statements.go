package repl

import (
	"strings"

	"github.com/edgewise/edgewise/internal/output"
)

const firstSession = `  CREATE STREAM g WITH SPANNER(t=2), SKETCH CONNECTIVITY;
  INSERT EDGE ('ann', 'bob'), ('bob', 'cy') INTO g; -- or LOAD 'file' INTO g;
  SELECT components, distance('ann', 'cy') FROM g;
`

// statementHelp has a row for each word that starts a statement.
var statementHelp = []struct{ forms, meaning string }{
	{`CREATE STREAM [IF NOT EXISTS] g [WITH summary, ...]
CREATE STREAM h [WITH summary, ...] AS SELECT src, dst [, weight] FROM ...
CREATE STREAM h AS SPANNER(t=3 | additive=2|4|6) OF g | 'file' [(options)]
CREATE FEED f INTO g FROM 'file, glob or kafka://host:port/topic' [(options)]
CREATE WATCH w AS SELECT ... EVERY ... | g.merges TO 'file or topic'`,
		"Makes a stream that keeps the given summaries, or its exact graph if none is given; see .help summaries. " +
			"With AS, it takes the rows of a query, or makes a compressed copy of a stream or a file. A feed reads rows in the background, each exactly once. A stored watch delivers its rows at least once."},
	{`ALTER STREAM g ADD summary | DROP summary`,
		"Adds or drops a summary. A new one is filled from the exact reserve, so that must still be there. " +
			"A window also needs the order of the updates, which large or merged streams lose."},
	{`DROP STREAM [IF EXISTS] g
DROP FEED | WATCH [IF EXISTS] name`, "Forgets a stream, or ends a feed or a stored watch."},
	{`USE g`, "Chooses the stream that is meant when INTO g or FROM g is left out."},
	{`SHOW STREAMS
SHOW SUMMARIES FROM g
SHOW FEEDS | WATCHES`, "Lists the streams, or the summaries of one, with their sizes; or the feeds or the watches, with their progress."},
	{`DESCRIBE g`, "Lists the summaries of a stream, with what they answer and their state."},
	{`INSERT EDGE (u, v [, weight]) [AT time], ... INTO g
INSERT INTO g [(src, dst, weight, time)] VALUES (u, v), ...
INSERT INTO g [(src, dst, weight, time)] SELECT ...
INSERT VERTEX v, ... | SELECT ... INTO g`,
		"Adds one copy of each undirected edge. A vertex is a number or a 'name', and needs no declaration."},
	{`DELETE [ALL] EDGE (u, v [, weight]), ... FROM g
DELETE [ALL] FROM g WHERE condition
DELETE VERTEX v, ... | (SELECT ...) FROM g`,
		"Removes the newest copy of each edge, or with ALL every copy. The vertices stay, until DELETE VERTEX takes them with their edges."},
	{`LOAD 'file or glob' | STDIN INTO g [(option=value, ...)] [WHERE condition]`,
		"Reads edge lists, CSV, JSON, Parquet, Excel, GraphML and other formats, compressed or not, and says what it detected. " +
			"With id and keys, each row is a record that is linked to its keys. With resume=true it reads only what is new."},
	{`SELECT item, ... FROM g [WINDOW [n | n unit]] [THRESHOLD x] [USING summary]
SELECT item, ... FROM g.table [WHERE ...] [GROUP BY ...] [ORDER BY ...]
SELECT ... FROM 'file' f [LEFT] JOIN g.table t ON ... | USING (column)
SELECT ... UNION [ALL] | INTERSECT | EXCEPT SELECT ...`,
		"Asks the whole stream or its window. Each item goes to the summary with the best guarantee, unless USING names one. " +
			"See .help functions and .help tables."},
	{`WITH name AS (SELECT ...), ... SELECT ...`, "Names queries, to be read as tables by the query after them."},
	{`EXPLAIN SELECT ...`, "Shows which summary would answer each item, its guarantee, why the others lost, and the steps of the query."},
	{`COPY (SELECT ...) | g.table TO 'file'`,
		"Writes a result in the format of the file's extension: " + strings.Join(output.Extensions, ", ") +
			". SVG and HTML are pictures of the graph. Add .gz or .zst to compress it."},
	{`WATCH SELECT ... FROM g EVERY n EDGES | n unit [WHEN condition] [ON CHANGE]
WATCH g.merges [WHEN condition]`,
		"Repeats a query as edges arrive, and prints a row each time, or only when the condition holds or the row is new. " +
			"g.merges has a row when two components join or one parts."},
	{`UNWATCH`, "Ends the watches that are not stored."},
	{`FOLLOW 'source' | STDIN INTO g [(option=value, ...)] [WHERE condition]`,
		"Reads edges as they are written to a file, a glob, a folder or kafka://host:port/topic, until Ctrl-C or the end of the input. With resume=true it goes on where it last stopped."},
	{`SAVE g TO 'file'`, "Writes a whole stream to a file, for RESTORE or MERGE."},
	{`RESTORE g FROM 'file'`, "Makes a stream from a file that SAVE wrote."},
	{`MERGE h | 'file or glob' INTO g`, "Adds another stream, or saved ones, to a stream with the same summaries and seed."},
	{`VACUUM`, "Writes the database file anew, so that it shrinks and keeps nothing that was deleted."},
	{`CHECK DATABASE ['file']`, "Reads every stream of a database file, and says which are whole."},
	{`SALVAGE DATABASE ['file'] TO 'new file'`, "Copies what is whole in a damaged database file to a new one."},
}

// trustFunctions are the functions that say how good an answer is.
var trustFunctions = []struct{ name, meaning string }{
	{"lower_bound", "the least that the true value can be"},
	{"upper_bound", "the most that it can be; NULL if it is unbounded"},
	{"guarantee", "'exact', 'bounded' or 'estimate'"},
	{"source", "the summary that answered"},
}

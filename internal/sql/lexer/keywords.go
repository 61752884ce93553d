package lexer

import (
	"slices"
	"strings"
)

// Statements lists the words that start a statement.
var Statements = strings.Fields(`
	ALTER CHECK COPY CREATE DELETE DESCRIBE DROP EXPLAIN FOLLOW INSERT LOAD MERGE RESTORE
	SALVAGE SAVE SELECT SHOW UNWATCH USE VACUUM WATCH WITH`)

// Keywords lists the words of the dialect, in capitals and in order. It leaves out
// the names of summaries, functions and units of time, which have their own lists.
var Keywords = slices.Sorted(slices.Values(append(strings.Fields(`
	ADD ALL AND AS ASC AT BETWEEN BY CASE CAST DESC DISTINCT EDGE EDGES ELSE END ESCAPE
	EVERY EXISTS FALSE FROM GROUP HAVING IF IN INTO IS LIKE LIMIT NOT NULL NULLS OF
	OFFSET OR ORDER STDIN STREAM STREAMS SUMMARIES THEN TO TRUE USING VALUES VERTEX
	WHEN WHERE WINDOW`), Statements...)))

// IsKeyword reports whether word, in any letter case, is one of Keywords.
func IsKeyword(word string) bool {
	_, found := slices.BinarySearch(Keywords, strings.ToUpper(word))
	return found
}

// Package parser turns SQL text into statements. It reads the stream statements by
// recursive descent, and leaves select lists, expressions and their clauses to
// github.com/xwb1989/sqlparser. It knows no summary, function or table by name.
package parser

import (
	"sync"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Parse reads one statement, whose final ';' is optional. Text that has only space and
// comments gives a nil statement. An error holds the cause, the byte of text that it
// is about, and mostly a remedy. Parse is safe for concurrent use.
func Parse(text string) (statement ast.Statement, err error) { return ParseWith(text, nil) }

// ParseWith is Parse with values for the parameters $1, $2 and so on. Each becomes a value
// of the statement, and is never read as SQL.
func ParseWith(text string, params []any) (statement ast.Statement, err error) {
	return parse(text, params, false)
}

// ParseUntyped is ParseWith for a PostgreSQL client, to which a quoted '2.5' or 't' has no type
// until it meets one. Some drivers send every value so.
func ParseUntyped(text string, params []any) (statement ast.Statement, err error) {
	return parse(text, params, true)
}

func parse(text string, params []any, untyped bool) (statement ast.Statement, err error) {
	if len(text) > lexer.MaxStatement {
		tooLong := problem.At(0, "the statement is longer than the limit of %s", value.Size(lexer.MaxStatement))
		return nil, problem.Try(tooLong, "split it, or put the edges in a file and LOAD it")
	}
	p := parsers.Get().(*parser)
	defer func() {
		*p = parser{}
		parsers.Put(p)
		switch reason := recover().(type) {
		case nil:
		case refusal:
			statement, err = nil, reason.err
		default:
			panic(reason)
		}
	}()
	p.text, p.params, p.untyped = text, params, untyped
	p.advance()
	if !p.atEnd() {
		statement = p.statement()
	}
	if !p.atEnd() {
		p.unexpected(endOfStatement)
	}
	for p.at(";") {
		p.advance()
	}
	if p.token.Kind != lexer.End {
		refuse(p.token.Start, "a second statement starts here", "run one statement at a time")
	}
	return statement, nil
}

// parsers spares each small statement a large allocation.
var parsers = sync.Pool{New: func() any { return new(parser) }}

// Split returns the length of the first statement in text, through its ';'. Without
// a ';' the length is all of text, and complete is false if a statement, a string or
// a comment is still open there.
func Split(text string) (length int, complete bool) {
	var splitter lexer.Splitter
	length, complete = splitter.Feed(text)
	return length, complete || splitter.Idle()
}

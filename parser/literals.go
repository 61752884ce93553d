package parser

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// maxStreamName is the most bytes in the name of a stream.
const maxStreamName = 255

// reserved reports whether t is a word that needs double quotes to be a stream's name.
func (p *parser) reserved(t lexer.Token) bool {
	var buffer wordBuffer
	switch string(buffer.upper(p.spelling(t))) {
	case "AS", "EDGE", "EVERY", "FROM", "GROUP", "HAVING", "INTO", "LIMIT", "NULL", "OF", "OFFSET", "ORDER",
		"SELECT", "STDIN", "TO", "USING", "VALUES", "VERTEX", "WHEN", "WHERE", "WINDOW", "WITH":
		return true
	}
	return false
}

// atName reports whether the next token can be the name of a stream.
func (p *parser) atName() bool {
	return p.token.Kind == lexer.Quoted || p.token.Kind == lexer.Word && !p.reserved(p.token)
}

// unquoted returns what a word, a quoted name or a string stands for.
func (p *parser) unquoted(t lexer.Token) string {
	if t.Kind == lexer.Quoted || t.Kind == lexer.String {
		return lexer.Unquote(p.spelling(t))
	} else if t.Kind == lexer.Parameter {
		return value.Text(p.parameter(t))
	}
	return p.spelling(t)
}

// utf8Text is like unquoted, for text that may be stored or shown.
func (p *parser) utf8Text(t lexer.Token) string {
	text := p.unquoted(t)
	if !utf8.ValidString(text) {
		refuse(t.Start, "this text is not valid UTF-8", "save the script as UTF-8")
	}
	return text
}

func (p *parser) stream() ast.Name {
	t := p.token
	switch {
	case p.atName():
	case t.Kind == lexer.String:
		refuse(t.Start, "expected the name of a stream, found a string", "leave out the single quotes; to read a file, LOAD it into a stream")
	case t.Kind == lexer.Word:
		refuse(t.Start, "expected the name of a stream, found the keyword "+p.spelling(t), "name the stream; a name that is a keyword needs double quotes")
	default:
		p.unexpected("the name of a stream")
	}
	name := p.utf8Text(t)
	if name == "" || len(name) > maxStreamName {
		refuse(t.Start, "a stream's name must have 1 to "+value.Count(maxStreamName)+" bytes", "choose another name")
	}
	if t.Kind == lexer.Quoted && strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsPrint(r) || strings.ContainsRune(`./\*`, r) }) {
		refuse(t.Start, `a stream's name cannot hold . / \ * or a control character`, "a file goes in single quotes")
	}
	p.advance()
	return ast.Name{Text: name, Pos: t.Start}
}

// streamAfter reads an optional "keyword g".
func (p *parser) streamAfter(keyword string) ast.Name {
	if p.accept(keyword) {
		return p.stream()
	}
	return ast.Name{}
}

// streamBefore reads "[g] keyword".
func (p *parser) streamBefore(keyword string) (name ast.Name) {
	if !p.accept(keyword) {
		name = p.stream()
		p.expect(keyword)
	}
	return name
}

// number reads a number, if one is next, and returns it as written, with its sign.
func (p *parser) number() (spelling string, found bool) {
	t := p.token
	if t.Kind == lexer.Parameter || p.isUntyped(t) {
		if spelling = p.unquoted(t); value.Field(spelling).Number() == nil {
			return "", false
		}
		p.advance()
		return spelling, true
	}
	if t.Kind == lexer.Symbol && (p.at("-") || p.at("+")) {
		t = p.after(t)
	}
	if t.Kind != lexer.Number {
		return "", false
	}
	if spelling = p.spelling(t); t != p.token {
		spelling = p.spelling(p.token) + spelling
		p.advance()
	}
	p.advance()
	return spelling, true
}

// numberValue returns an int64 if the number is one, and else a float64.
func numberValue(offset int, spelling string) any {
	if !strings.ContainsAny(spelling, ".eE") {
		if n, err := strconv.ParseInt(spelling, 10, 64); err == nil {
			return n
		}
	}
	return finite(offset, spelling)
}

func finite(offset int, spelling string) float64 {
	x, _ := strconv.ParseFloat(spelling, 64)
	if math.IsInf(x, 0) {
		refuse(offset, "the number "+excerpt(spelling)+" is too large to be finite", "numbers go up to about 1e308")
	}
	return x
}

// vertex reads a vertex's name: a string, or a number as it was written.
func (p *parser) vertex() string {
	t := p.token
	name, found := p.number()
	switch {
	case found:
	case p.atText():
		name = p.utf8Text(t)
		p.advance()
	case p.atNull():
		refuse(t.Start, "a vertex cannot be NULL", "give a number or a string")
	case t.Kind == lexer.Quoted || t.Kind == lexer.Word && !p.at("INTO") && !p.at("SELECT"):
		p.needsQuotes("a vertex's name")
	default:
		p.unexpected("a vertex")
	}
	p.skipCast()
	return checkVertex(t.Start, name)
}

func checkVertex(offset int, name string) string {
	if name == "" {
		refuse(offset, "a vertex's name cannot be empty", "give it at least one character")
	}
	if len(name) > names.MaxLength {
		refuse(offset, "this vertex's name is longer than the limit of "+value.Size(names.MaxLength), "use a shorter name, such as a hash of this one")
	}
	return name
}

func (p *parser) weight() float64 {
	start := p.token.Start
	spelling, found := p.number()
	if !found {
		refuse(p.place(p.token), "a weight must be a finite number, found "+p.describeToken(p.token), "write it without quotes, as in (u, v, 2.5)")
	}
	p.skipCast()
	return finite(start, spelling)
}

// skipCast steps over the ::type that drivers put after a value whose place already gives its type.
func (p *parser) skipCast() {
	if p.at("::") && p.after(p.token).Kind == lexer.Word {
		p.advance()
		p.advance()
	}
}

// time reads Unix seconds or a date in a string, and returns Unix microseconds.
func (p *parser) time() int64 {
	start := p.token.Start
	text, found := p.number()
	if !found {
		p.accept("TIMESTAMP", "DATE")
		if !p.atText() {
			refuse(p.place(p.token), "expected a time, found "+p.describeToken(p.token), "write Unix seconds, or a date such as '2024-05-01 12:00:00'")
		}
		text = p.utf8Text(p.token)
		p.advance()
	} else if p.at("-") {
		refuseUnquoted(start, "a date", "2024-05-01")
	}
	p.skipCast()
	micros, err := instant.Parse(text)
	if err != nil {
		placed := problem.Place(start, err).(*problem.Error)
		if placed.Remedy == "" {
			placed.Remedy = "write Unix seconds, or a date such as '2024-05-01 12:00:00'"
		}
		panic(refusal{placed})
	}
	return micros
}

// path reads the name of a file.
func (p *parser) path() ast.File {
	t := p.token
	switch {
	case p.atText():
	case p.at("STDIN") || p.at("STDOUT"):
		refuse(t.Start, strings.ToUpper(p.spelling(t))+" is not supported here", "name a file, in single quotes")
	case p.atEnd() || p.atNull() || p.reserved(t) || p.at("(") || p.at(",") || p.at(")"):
		p.unexpected("a file in single quotes")
	default:
		p.needsQuotes("a file's name")
	}
	path := p.unquoted(t)
	if path == "" {
		refuse(t.Start, "a file's name cannot be empty", "name the file")
	}
	p.advance()
	return ast.File{Path: path, Pos: t.Start}
}

// input reads the name of a file, or STDIN.
func (p *parser) input() ast.File {
	if start := p.token.Start; p.accept("STDIN") {
		return ast.File{Stdin: true, Pos: start}
	}
	return p.path()
}

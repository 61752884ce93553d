package parser

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const endOfStatement = "the end of the statement"

var thousands = regexp.MustCompile(`\d,\d{3}\b`)

// refusal is the panic that carries the first error up to Parse.
type refusal struct{ err *problem.Error }

func refuse(offset int, cause, remedy string) {
	panic(refusal{problem.Try(problem.At(offset, "%s", cause), "%s", remedy)})
}

// unexpected refuses the next token. It names all that accept tried there, and other, if given.
func (p *parser) unexpected(other string) {
	p.refuseInvalid(p.token)
	p.refuseUnsupported(p.token)
	var expected, keywords []string
	for _, word := range p.tried[:p.ntried] {
		if len(word) == 1 {
			word = value.Quote(word)
		} else {
			keywords = append(keywords, word)
		}
		if !slices.Contains(expected, word) {
			expected = append(expected, word)
		}
	}
	if other != "" {
		expected = append(expected, other)
	}
	list := expected[len(expected)-1]
	if len(expected) > 1 {
		list = strings.Join(expected[:len(expected)-1], ", ") + " or " + list
	}
	err := problem.At(p.place(p.token), "expected %s, found %s", list, p.describeToken(p.token))
	if err.Remedy = p.missedSemicolon(p.token); err.Remedy == "" {
		err.Remedy = p.nearest(p.token, keywords)
	}
	if err.Remedy == "" && thousands.MatchString(p.text[max(p.token.Start-2, 0):min(p.token.End+4, len(p.text))]) {
		err.Remedy = "write numbers without commas"
	}
	if err.Remedy == "" {
		err.Remedy = p.usage()
	}
	panic(refusal{err})
}

// place is where an error about t points: for the end of the text, just after the last token.
func (p *parser) place(t lexer.Token) int {
	if t.Kind == lexer.End {
		return p.lastEnd
	}
	return t.Start
}

func (p *parser) describeToken(t lexer.Token) string {
	switch {
	case t.Kind == lexer.End || p.is(t, ";"):
		return endOfStatement
	case t.Kind == lexer.Symbol:
		return value.Quote(p.spelling(t))
	}
	return excerpt(p.spelling(t))
}

func excerpt(text string) string { return problem.Excerpt(text, 60) }

// nearest returns a "did you mean" if t is a slip for one of the keywords.
func (p *parser) nearest(t lexer.Token, keywords []string) string {
	word := p.spelling(t)
	if t.Kind != lexer.Word || lexer.IsKeyword(word) {
		return ""
	}
	if remedy := problem.Suggest(&problem.Error{}, word, keywords).Remedy; strings.HasSuffix(remedy, "?") {
		return remedy
	}
	return ""
}

// missedSemicolon returns a remedy if t starts a line, and looks like the start of a statement.
func (p *parser) missedSemicolon(t lexer.Token) string {
	before := strings.TrimRight(p.text[:t.Start], " \t")
	if strings.HasSuffix(before, "\n") && slices.Contains(lexer.Statements, strings.ToUpper(p.spelling(t))) {
		return "end the statement before it with ';'"
	}
	return ""
}

func (p *parser) unclosed(t lexer.Token) {
	switch t.Kind {
	case lexer.String:
		refuse(t.Start, "this string is not closed", "end it with ', and write '' for a quote inside it")
	case lexer.Quoted:
		refuse(t.Start, "this quoted name is not closed", `end it with "`)
	}
	refuse(t.Start, "this comment is not closed", "end it with */")
}

// refuseInvalid explains t if it is no token of the dialect.
func (p *parser) refuseInvalid(t lexer.Token) {
	if t.Kind != lexer.Invalid {
		return
	}
	text := p.spelling(t)
	cause := "unexpected character " + excerpt(text)
	switch {
	case !utf8.ValidString(text):
		refuse(t.Start, "the statement is not valid UTF-8", "save the script as UTF-8")
	case utf8.RuneCountInString(text) > 1:
		refuse(t.Start, excerpt(text)+" is not a number", "a name goes in single quotes, and a unit after a space")
	case strings.Contains("‘’“”´", text):
		refuse(t.Start, cause, "strings take plain single quotes: '")
	case strings.Contains("`[", text):
		refuse(t.Start, cause, "put strings in single quotes, and the names of columns in double quotes")
	case strings.Contains("?$:@", text):
		refuse(t.Start, "variables and unnumbered parameters are not supported", "write $1, $2 and so on, or the value itself")
	case text == "#":
		refuse(t.Start, cause, "comments start with --")
	}
	refuse(t.Start, cause, "remove it, or put the text that holds it in single quotes")
}

// needsQuotes refuses the next token, which starts a vertex or a file that is not in single quotes.
func (p *parser) needsQuotes(what string) {
	text := p.text[p.token.Start:]
	if p.token.Kind == lexer.Quoted {
		text = lexer.Unquote(p.spelling(p.token))
	} else if end := strings.IndexAny(text, " \t\r\n,;()"); end >= 0 {
		text = text[:end]
	}
	refuseUnquoted(p.token.Start, what, text)
}

func refuseUnquoted(offset int, what, text string) {
	refuse(offset, what+" goes in single quotes", "write "+value.Quote(excerpt(text)))
}

func (p *parser) unknownStatement(first lexer.Token) *problem.Error {
	p.refuseInvalid(first)
	if lack, found := lookUp(p, unsupportedStatements, first); found {
		lack.refuse(first.Start)
	}
	err := problem.At(first.Start, "no statement starts with %s", p.describeToken(first))
	if err.Remedy = p.nearest(first, lexer.Statements); err.Remedy == "" {
		err.Remedy = "start with one of " + strings.Join(lexer.Statements, ", ")
	}
	return err
}

const selectForm = "SELECT item, ... [FROM table [JOIN table ON ...]] [WINDOW [length]] [THRESHOLD x] [USING summary] [WHERE ...] [GROUP BY ...] [HAVING ...] [ORDER BY ...] [LIMIT n] [OFFSET n]"

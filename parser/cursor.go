package parser

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// parser is a cursor over the tokens of one statement.
type parser struct {
	text    string
	token   lexer.Token // the next one to be read; never a comment
	lastEnd int         // of the token before it

	form    string // of the statement, for errors
	params  []any
	untyped bool   // see ParseUntyped
	stored  string // names a statement that is kept as text, and so takes no parameters

	depth, blocks, terms int // of queries, for their limits
	// attached holds what sqlparser is not shown of a term, by its start: a subquery, a scope or a type.
	attached map[int]any

	room [16]term // for the first SELECT

	// What accept looked for in vain at this token, from which an error can say what was expected.
	tried  [12]string
	ntried int
}

func (p *parser) advance() {
	p.lastEnd, p.token, p.ntried = p.token.End, p.after(p.token), 0
}

// after returns the token that follows t.
func (p *parser) after(t lexer.Token) lexer.Token {
	for {
		if t = lexer.Next(p.text, t.End); t.Open {
			p.unclosed(t)
		}
		if t.Kind != lexer.Comment {
			return t
		}
	}
}

func (p *parser) spelling(t lexer.Token) string { return p.text[t.Start:t.End] }

// is reports whether t is the given symbol, or the given keyword in any letter case.
func (p *parser) is(t lexer.Token, word string) bool {
	if t.End-t.Start != len(word) {
		return false
	}
	return p.spelling(t) == word || t.Kind == lexer.Word && strings.EqualFold(p.spelling(t), word)
}

func (p *parser) at(word string) bool { return p.is(p.token, word) }

func (p *parser) atEnd() bool { return p.token.Kind == lexer.End || p.at(";") }

// accept steps over word, or one of its synonyms, if it is next.
func (p *parser) accept(word string, synonyms ...string) bool {
	found := p.at(word)
	for _, synonym := range synonyms {
		found = found || p.at(synonym)
	}
	if found {
		p.advance()
	} else if p.ntried < len(p.tried) {
		p.tried[p.ntried] = word
		p.ntried++
	}
	return found
}

func (p *parser) expect(word string, synonyms ...string) {
	if !p.accept(word, synonyms...) {
		p.unexpected("")
	}
}

// wordBuffer has room for any keyword, so that looking one up allocates nothing.
type wordBuffer [24]byte

// upper returns word with its ASCII letters in capitals, or nothing if it is too long for a keyword.
func (b *wordBuffer) upper(word string) []byte {
	if len(word) > len(b) {
		return nil
	}
	for i := range len(word) {
		if b[i] = word[i]; word[i]-'a' < 26 {
			b[i] -= 'a' - 'A'
		}
	}
	return b[:len(word)]
}

// lookUp finds t, in any letter case, in a table whose keys are in capitals.
func lookUp[V any](p *parser, table map[string]V, t lexer.Token) (V, bool) {
	var buffer wordBuffer
	entry, found := table[string(buffer.upper(p.spelling(t)))]
	return entry, found
}

// appendDoubling is append for lists of up to millions, which append would copy many more times.
func appendDoubling[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, item)
}

package server

import (
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// words is a cursor over the statements that the server reads itself.
type words struct {
	text  string
	token lexer.Token
}

func newWords(text string) *words {
	w := &words{text: text}
	w.next()
	return w
}

// peek returns the next token as it is written, but a bare word in lower case. At the end it is empty.
func (w *words) peek() string {
	spelling := w.text[w.token.Start:w.token.End]
	if w.token.Kind == lexer.Word {
		return strings.ToLower(spelling)
	}
	return spelling
}

func (w *words) next() string {
	spelling := w.peek()
	for w.token = lexer.Next(w.text, w.token.End); w.token.Kind == lexer.Comment && !w.token.Open; {
		w.token = lexer.Next(w.text, w.token.End)
	}
	return spelling
}

// accept steps over the given tokens, if all of them come next.
func (w *words) accept(tokens ...string) bool {
	ahead := *w
	for _, token := range tokens {
		if ahead.next() != token {
			return false
		}
	}
	*w = ahead
	return true
}

// atEnd reports whether nothing is left but semicolons.
func (w *words) atEnd() bool {
	ahead := *w
	for ahead.accept(";") {
	}
	return ahead.token.Kind == lexer.End
}

// value reads a word, a number, a "name", a 'string' or an E'string'.
func (w *words) value() (text string, ok bool) {
	escaped := strings.HasPrefix(w.text[w.token.Start:], "E'") || strings.HasPrefix(w.text[w.token.Start:], "e'")
	if escaped && w.token.Kind == lexer.Word {
		w.next()
	}
	spelling := strings.TrimLeft(w.text[w.token.Start:w.token.End], "Ee")
	switch kind := w.token.Kind; {
	case w.token.Open:
		return "", false
	case kind == lexer.String || kind == lexer.Quoted:
		if text = lexer.Unquote(spelling); escaped {
			text = string(unescape(nil, []byte(text)))
		}
	case kind == lexer.Word || kind == lexer.Number:
		text = w.text[w.token.Start:w.token.End]
	default:
		return "", false
	}
	w.next()
	return text, true
}

// name reads the name of a cursor or a prepared statement, which is in lower case unless it is quoted. It is empty if none comes.
func (w *words) name() string {
	if w.token.Kind == lexer.Word {
		return w.next()
	}
	name, _ := w.value()
	return name
}

func (w *words) expected(what string) error {
	return problem.At(w.token.Start, "expected %s", what)
}

// end fails unless the statement is over.
func (w *words) end() error {
	if !w.atEnd() {
		return w.expected("the end of the statement")
	}
	return nil
}

package document

import (
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

// A token of DOT is a byte of punctuation, or one of these.
const (
	identifier = 256 + iota
	arrow
)

type dotLexer struct {
	lexer
	kind   int
	quoted bool // and so no keyword
}

func isWordByte(b int) bool {
	return b >= 0x80 || b == '_' || b == '.' || b != end && (text.IsDigit(byte(b)) || byte(b|0x20)-'a' < 26)
}

func (d *dotLexer) skipComments() int {
	for {
		b := d.skipBlanks()
		switch {
		case b == '/' && d.peek(1) == '/':
			d.skipLine()
		case b == '/' && d.peek(1) == '*':
			d.next()
			for d.next(); d.peek(0) != end && (d.next() != '*' || d.peek(0) != '/'); {
			}
			if d.next() == end {
				d.fail(text.ErrEnds)
			}
		default:
			return b
		}
	}
}

func (d *dotLexer) advance() {
	d.out.Line = d.line // of the token that was taken, not of the one ahead
	b := d.skipComments()
	d.token, d.kind, d.quoted = d.token[:0], identifier, b == '"' || b == '<'
	switch {
	case b == '"':
		for d.quotedText(); d.skipComments() == '+'; d.quotedText() {
			d.next()
			d.skipComments()
		}
	case b == '<':
		d.next()
		for depth := 1; d.err == nil; d.keep(b) {
			if b = d.next(); b == '<' {
				depth++
			} else if b == '>' {
				if depth--; depth == 0 {
					break
				}
			}
		}
	case b == '-' && (d.peek(1) == '-' || d.peek(1) == '>'):
		d.kind = arrow
		d.keep(d.next())
		d.keep(d.next())
	case isWordByte(b) || b == '-':
		for d.keep(d.next()); isWordByte(d.peek(0)) || d.inExponent(); {
			d.keep(d.next())
		}
	default:
		d.kind = d.next()
	}
	if d.err != nil {
		d.kind = end
	}
}

// inExponent takes 1e-05 as one token, as its writer meant.
func (d *dotLexer) inExponent() bool {
	sign := d.peek(0)
	return (sign == '-' || sign == '+') && d.token[len(d.token)-1]|0x20 == 'e' && text.IsDigit(byte(d.peek(1))) && text.IsNumber(string(d.token)+"1")
}

func (d *dotLexer) quotedText() {
	if d.next() != '"' {
		d.fail(problem.New("this is not valid DOT: + joins strings in quotes"))
	}
	for b := d.next(); b != '"' && d.err == nil; b = d.next() {
		switch after := d.peek(0); {
		case b == '\\' && (after == '"' || after == '\\'):
			d.keep(d.next())
		case b == '\\' && after != end && text.IsLineEnd(byte(after)): // the string goes on in the next line
			if d.next() == '\r' && d.peek(0) == '\n' {
				d.next()
			}
		default:
			d.keep(b)
		}
	}
}

func (d *dotLexer) accept(kind int) bool {
	found := d.kind == kind && d.err == nil
	if found {
		d.advance()
	}
	return found
}

func (d *dotLexer) acceptWord(keyword string) bool {
	return !d.quoted && strings.EqualFold(text.View(d.token), keyword) && d.accept(identifier)
}

func (d *dotLexer) expect(punctuation int) {
	if !d.accept(punctuation) {
		d.unexpected(string(rune(punctuation)))
	}
}

func (d *dotLexer) identifier() string {
	name := strings.ReplaceAll(string(d.token), "&amp;", "&")
	if !d.accept(identifier) {
		d.unexpected("a name")
	}
	return name
}

func (d *dotLexer) unexpected(wanted string) {
	found := string(d.token)
	if d.kind == end {
		d.fail(text.ErrEnds)
	} else if d.kind < identifier {
		found = string(rune(d.kind))
	}
	d.fail(problem.New("this is not valid DOT: %s was expected, not %s", wanted, text.Shown(found)))
}

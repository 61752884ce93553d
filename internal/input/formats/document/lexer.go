package document

import (
	"bufio"
	"io"

	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
)

// lexer is what GML and DOT share: bytes with their lines, and a token that has a limit.
type lexer struct {
	in    *bufio.Reader
	out   *updates.Writer
	err   error // the first failure, after which the text seems to end
	token []byte
	line  int64
}

const end = -1

func newLexer(in io.Reader, out *updates.Writer) lexer {
	return lexer{in: bufio.NewReader(in), out: out, line: 1}
}

func (l *lexer) fail(err error) {
	if l.err == nil && err != nil {
		l.err, l.out.Line = err, l.line
	}
}

// peek returns the byte that is so far ahead, or end.
func (l *lexer) peek(ahead int) int {
	next, err := l.in.Peek(ahead + 1)
	if err != nil && err != io.EOF {
		l.fail(err)
	}
	if err != nil || l.err != nil {
		return end
	}
	return int(next[ahead])
}

func (l *lexer) next() int {
	b := l.peek(0)
	if l.in.Discard(1); b == '\n' || b == '\r' && l.peek(0) != '\n' {
		l.line++
	}
	return b
}

// keep adds a byte to the token.
func (l *lexer) keep(b int) {
	switch {
	case b == end:
		l.fail(text.ErrEnds)
	case len(l.token) == text.MaxToken:
		l.fail(text.ErrLongToken)
	default:
		l.token = append(l.token, byte(b))
	}
}

func (l *lexer) skipLine() {
	for b := l.peek(0); b != end && !text.IsLineEnd(byte(b)); b = l.peek(0) {
		l.next()
	}
}

// skipBlanks passes over lines that start with # too, and returns the next byte.
func (l *lexer) skipBlanks() int {
	for {
		switch b := l.peek(0); {
		case b == '#':
			l.skipLine()
		case b == end || b > ' ':
			return b
		default:
			l.next()
		}
	}
}

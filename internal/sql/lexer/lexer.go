// Package lexer cuts SQL text into tokens and statements. It accepts any text,
// finished or not, so that the parser and the prompt can share it.
package lexer

import (
	"iter"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxStatement is the most bytes that one statement may have.
const MaxStatement = 256 << 20

// Kind is the class of a token.
type Kind uint8

const (
	End       Kind = iota // the end of the text
	Word                  // a keyword or a bare name
	Quoted                // a "name"
	Number                // without its sign
	String                // a 'string'
	Symbol                // an operator or a punctuation mark
	Comment               // from -- to the end of the line, or /* ... */
	Parameter             // $1
	Invalid               // a stray character, or a malformed number such as 1.2.3 or 7up
)

// Token is the bytes text[Start:End].
type Token struct {
	Kind       Kind
	Open       bool // the text ended inside this string, quoted name or /* comment
	Start, End int
}

// Tokens yields the tokens of text, with its comments and without the final End.
func Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for t := Next(text, 0); t.Kind != End && yield(t); {
			t = Next(text, t.End)
		}
	}
}

// Parameters returns the highest number of a parameter in text, up to the most that a client can send.
func Parameters(text string) (count int) {
	for t := range Tokens(text) {
		if t.Kind == Parameter {
			number, _ := strconv.ParseUint(text[t.Start+1:t.End], 10, 16)
			count = max(count, int(number))
		}
	}
	return count
}

// Next returns the first token at or after the given byte of text.
func Next(text string, start int) Token {
	for start < len(text) {
		size := spaceSize(text[start:])
		if size == 0 {
			break
		}
		start += size
	}
	rest := text[start:]
	kind, size, open := End, 0, false
	switch {
	case rest == "":
	case rest[0] == '\'':
		kind = String
		size, open = quotedSize(rest)
	case rest[0] == '"':
		kind = Quoted
		size, open = quotedSize(rest)
	case digitAt(rest, 0) || rest[0] == '.' && digitAt(rest, 1):
		kind, size = number(rest)
	case rest[0] == '$' && digitAt(rest, 1):
		kind, size = Parameter, skipDigits(rest, 1)
	case strings.HasPrefix(rest, "--"):
		if kind, size = Comment, strings.IndexAny(rest, "\r\n"); size < 0 {
			size = len(rest)
		}
	case strings.HasPrefix(rest, "/*"):
		inside, _, closed := strings.Cut(rest[2:], "*/")
		kind, size, open = Comment, min(len(inside)+4, len(rest)), !closed
	default:
		if kind, size = Word, wordSize(rest); size == 0 {
			kind, size = symbol(rest)
		}
	}
	return Token{Kind: kind, Open: open, Start: start, End: start + size}
}

// Unquote returns what the text of a closed String or Quoted token stands for.
func Unquote(token string) string {
	inside := token[1 : len(token)-1]
	if strings.IndexByte(inside, token[0]) < 0 {
		return inside
	}
	return strings.ReplaceAll(inside, token[:1]+token[:1], token[:1])
}

// spaceSize returns the size of the space that starts text, or 0. Text pasted from
// web pages has no-break spaces, and a script may start with a byte-order mark.
func spaceSize(text string) int {
	if c := text[0]; c < utf8.RuneSelf {
		if c == ' ' || '\t' <= c && c <= '\r' {
			return 1
		}
		return 0
	}
	if r, size := utf8.DecodeRuneInString(text); unicode.IsSpace(r) || r == '\uFEFF' {
		return size
	}
	return 0
}

func quotedSize(text string) (size int, open bool) {
	for size = 1; ; size++ {
		next := strings.IndexByte(text[size:], text[0])
		if next < 0 {
			return len(text), true
		}
		if size += next + 1; size == len(text) || text[size] != text[0] {
			return size, false
		}
	}
}

func digitAt(text string, i int) bool { return i < len(text) && text[i]-'0' <= 9 }

func skipDigits(text string, i int) int {
	for digitAt(text, i) {
		i++
	}
	return i
}

func number(text string) (Kind, int) {
	size := skipDigits(text, 0)
	if size < len(text) && text[size] == '.' {
		size = skipDigits(text, size+1)
	}
	if size+1 < len(text) && text[size]|0x20 == 'e' {
		exponent := size + 1
		if text[exponent] == '+' || text[exponent] == '-' {
			exponent++
		}
		if digitAt(text, exponent) {
			size = skipDigits(text, exponent)
		}
	}
	for kind := Number; ; kind = Invalid {
		if size < len(text) && text[size] == '.' {
			size++
		} else if tail := wordSize(text[size:]); tail > 0 {
			size += tail
		} else {
			return kind, size
		}
	}
}

func wordSize(text string) int {
	size := 0
	for size < len(text) {
		if c := text[size]; (c|0x20)-'a' < 26 || c-'0' <= 9 || c == '_' {
			size++
			continue
		} else if c < utf8.RuneSelf {
			break
		}
		r, width := utf8.DecodeRuneInString(text[size:])
		if !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) {
			break
		}
		size += width
	}
	return size
}

func symbol(text string) (Kind, int) {
	if len(text) >= 2 {
		switch text[:2] {
		case "<=", ">=", "<>", "!=", "==", "||", "<<", ">>", "::":
			return Symbol, 2
		}
	}
	switch text[0] {
	case '(', ')', ',', ';', '.', '=', '<', '>', '+', '-', '*', '/', '%', '&', '|', '^', '~':
		return Symbol, 1
	}
	_, size := utf8.DecodeRuneInString(text)
	return Invalid, size
}

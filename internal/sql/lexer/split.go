package lexer

// Splitter finds where statements end in text that arrives in pieces. It looks at
// each byte once and keeps none. The zero Splitter is ready to use.
type Splitter struct {
	state   state
	started bool
}

type state uint8

const (
	plain state = iota
	afterDash
	afterSlash
	inString
	inQuoted
	inLineComment
	inBlockComment
	afterStar // in a block comment
)

// Feed reads the next piece of text. If the statement ends in it, Feed returns the
// length through the ';' and true, and is ready for the rest of the piece as the
// start of the next statement. Otherwise it returns len(piece) and false.
func (s *Splitter) Feed(piece string) (length int, complete bool) {
	for i := 0; i < len(piece); i++ {
		c := piece[i]
		if s.state != plain && s.inside(c) {
			continue
		}
		switch c {
		case ';':
			*s = Splitter{}
			return i + 1, true
		case '-':
			s.state = afterDash
		case '/':
			s.state = afterSlash
		case '\'':
			s.state, s.started = inString, true
		case '"':
			s.state, s.started = inQuoted, true
		default:
			if !s.started {
				size := spaceSize(piece[i:])
				s.started = size == 0
				i += max(size-1, 0)
			}
		}
	}
	return len(piece), false
}

// inside steps over c, and reports whether it belongs to a string, a quoted name or a comment.
func (s *Splitter) inside(c byte) bool {
	switch s.state {
	case afterDash, afterSlash:
		switch {
		case s.state == afterDash && c == '-':
			s.state = inLineComment
		case s.state == afterSlash && c == '*':
			s.state = inBlockComment
		default:
			s.state, s.started = plain, true
			return false
		}
	case inString:
		if c == '\'' {
			s.state = plain
		}
	case inQuoted:
		if c == '"' {
			s.state = plain
		}
	case inLineComment:
		if c == '\n' || c == '\r' {
			s.state = plain
		}
	case inBlockComment, afterStar:
		switch {
		case c == '*':
			s.state = afterStar
		case c == '/' && s.state == afterStar:
			s.state = plain
		default:
			s.state = inBlockComment
		}
	}
	return true
}

// Idle reports whether nothing is open: since the last statement ended there has
// been only space and finished comments. A -- comment is finished by its line's end.
func (s *Splitter) Idle() bool { return !s.started && s.state == plain }

// Inside returns String, Quoted or Comment if the text so far ends inside one, and else End.
func (s *Splitter) Inside() Kind {
	switch s.state {
	case inString:
		return String
	case inQuoted:
		return Quoted
	case inLineComment, inBlockComment, afterStar:
		return Comment
	}
	return End
}

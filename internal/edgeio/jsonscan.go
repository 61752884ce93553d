package edgeio

import (
	"encoding/json"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/problem"
)

// A record is an object or an array. Its members are scanned in place, and nested values are passed over.

var errJSONEnds = problem.New("the JSON ends in the middle of a record")

// member is a key, which an array lacks, and a value. A null is empty.
type member struct {
	key, value []byte
	kind       byte // the value's first byte
}

type scanner struct {
	data    []byte
	at      int
	oneLine bool // a record may not go on to another line
	scratch *[]byte
}

// peek passes over white space, and returns 0 where the record's text runs out.
func (s *scanner) peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if b := s.data[s.at]; b > ' ' {
			return b
		} else if !isBlank(b) && (s.oneLine || !isLineEnd(b)) {
			break
		}
	}
	return 0
}

func (s *scanner) unexpected(wanted string) error {
	if s.at == len(s.data) || isLineEnd(s.data[s.at]) {
		return errJSONEnds
	}
	found, _ := utf8.DecodeRune(s.data[s.at:])
	return problem.New("this is not valid JSON: %s was expected, not %q", wanted, found)
}

// record appends the members of the record at the scanner's position.
func (s *scanner) record(members []member) ([]member, error) {
	opener := s.peek()
	if opener != '{' && opener != '[' {
		return members, s.unexpected("{")
	}
	closer := opener + 2
	for s.at++; s.peek() != closer; {
		var m member
		var err error
		if opener == '{' {
			if s.peek() != '"' {
				return members, s.unexpected("a key in double quotes")
			}
			if m.key, err = s.text(); err != nil {
				return members, err
			}
			if s.peek() != ':' {
				return members, s.unexpected(":")
			}
			s.at++
		}
		switch m.kind = s.peek(); m.kind {
		case '"':
			m.value, err = s.text()
		case '{', '[':
			m.value, err = s.nested()
		default:
			m.value, err = s.literal()
		}
		if members = append(members, m); err == nil && len(members) > mostFields {
			err = errManyFields
		}
		if err != nil {
			return members, err
		}
		if next := s.peek(); next == ',' {
			s.at++
		} else if next != closer {
			return members, s.unexpected(", or " + string(closer))
		}
	}
	s.at++
	return members, nil
}

// stringEnd returns the place of the quote that closes a string, or of the line end or the data's end before it.
func stringEnd(data []byte, at int) (end int, escaped bool) {
	for ; at < len(data); at++ {
		if at+8 <= len(data) {
			w := word(data[at:])
			quotes, slashes := w^'"'*eachByte, w^'\\'*eachByte
			marks := ((quotes-eachByte)&^quotes | (slashes-eachByte)&^slashes | (w-14*eachByte)&^w) & highBits
			if marks == 0 {
				at += 7
				continue
			}
			at += firstMarked(marks)
		}
		switch b := data[at]; {
		case b == '"' || isLineEnd(b):
			return at, escaped
		case b == '\\' && at+1 < len(data) && !isLineEnd(data[at+1]):
			at, escaped = at+1, true
		}
	}
	return len(data), escaped
}

func (s *scanner) text() ([]byte, error) {
	open := s.at
	end, escaped := stringEnd(s.data, open+1)
	if s.at = end; end == len(s.data) || s.data[end] != '"' {
		return nil, errJSONEnds
	}
	if s.at++; !escaped {
		return s.data[open+1 : end], nil
	}
	var text string
	if err := json.Unmarshal(s.data[open:s.at], &text); err != nil || !utf8.Valid(s.data[open:s.at]) {
		return nil, problem.New("this is not valid JSON: a string has a bad escape or is not UTF-8")
	}
	from := len(*s.scratch)
	*s.scratch = append(*s.scratch, text...)
	return (*s.scratch)[from:], nil
}

// literal reads a number or a word. It takes Python's NaN and Infinity, which are refused as weights.
func (s *scanner) literal() ([]byte, error) {
	start, end := s.at, s.at
	for end < len(s.data) && (isDigit(s.data[end]) || (s.data[end]|0x20)-'a' < 26 || s.data[end] == '.' || s.data[end] == '-' || s.data[end] == '+') {
		end++
	}
	text := s.data[start:end]
	switch view(text) {
	case "null":
		text = nil
	case "true", "false", "NaN", "Infinity":
	default:
		if end == start || !isDigit(text[0]) && text[0] != '-' {
			return nil, s.unexpected("a value")
		}
	}
	s.at = end
	return text, nil
}

func (s *scanner) nested() ([]byte, error) {
	start := s.at
	for depth := 0; s.peek() != 0; {
		switch s.data[s.at] {
		case '"':
			if s.at, _ = stringEnd(s.data, s.at+1); s.at == len(s.data) || s.data[s.at] != '"' {
				return nil, errJSONEnds
			}
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		if s.at++; depth == 0 {
			return s.data[start:s.at], nil
		}
	}
	return nil, errJSONEnds
}

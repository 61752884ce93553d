package json

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

// A record is an object or an array. Its members are scanned in place, and nested values are passed over.

var errJSONEnds = problem.New("the JSON ends in the middle of a record")

// member is a key, which an array lacks, and a value. A null is empty.
type member struct {
	key, value []byte
	kind       byte // the value's first byte
	escaped    bool // the value still has its escapes
}

type scanner struct {
	data    []byte
	at      int
	oneLine bool // a record may not go on to another line
}

// peek passes over white space, and returns 0 where the record's text runs out.
func (s *scanner) peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if b := s.data[s.at]; b > ' ' {
			return b
		} else if !text.IsBlank(b) && (s.oneLine || !text.IsLineEnd(b)) {
			break
		}
	}
	return 0
}

func (s *scanner) unexpected(wanted string) error {
	if s.at == len(s.data) || text.IsLineEnd(s.data[s.at]) {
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
			var escaped bool
			if m.key, escaped, err = s.text(); escaped {
				m.key, err = unescape(m.key)
			}
			if err != nil {
				return members, err
			}
			if s.peek() != ':' {
				return members, s.unexpected(":")
			}
			s.at++
		}
		switch m.kind = s.peek(); m.kind {
		case '"':
			m.value, m.escaped, err = s.text()
		case '{', '[':
			m.value, err = s.nested()
		default:
			m.value, err = s.literal()
		}
		if members = append(members, m); err == nil && len(members) > text.MaxFields {
			err = text.ErrManyFields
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
			w := text.Word(data[at:])
			quotes, slashes := w^'"'*text.EachByte, w^'\\'*text.EachByte
			marks := ((quotes-text.EachByte)&^quotes | (slashes-text.EachByte)&^slashes | (w-14*text.EachByte)&^w) & text.HighBits
			if marks == 0 {
				at += 7
				continue
			}
			at += text.FirstMarked(marks)
		}
		switch b := data[at]; {
		case b == '"' || text.IsLineEnd(b):
			return at, escaped
		case b == '\\' && at+1 < len(data) && !text.IsLineEnd(data[at+1]):
			at, escaped = at+1, true
		}
	}
	return len(data), escaped
}

// text returns a string as it is written, without its quotes.
func (s *scanner) text() (written []byte, escaped bool, err error) {
	open := s.at
	if s.at, escaped = stringEnd(s.data, open+1); s.at == len(s.data) || s.data[s.at] != '"' {
		return nil, false, errJSONEnds
	}
	s.at++
	return s.data[open+1 : s.at-1], escaped, nil
}

// unescape refuses what encoding/json would turn into U+FFFD, which could make two names one.
func unescape(written []byte) ([]byte, error) {
	var text string
	err := json.Unmarshal(slices.Concat([]byte{'"'}, written, []byte{'"'}), &text)
	if err != nil || strings.Count(text, "\ufffd") > bytes.Count(written, []byte("\ufffd"))+bytes.Count(bytes.ToLower(written), []byte(`\ufffd`)) {
		return nil, problem.New("this is not valid JSON: a string has a bad escape or is not UTF-8")
	}
	return []byte(text), nil
}

// text returns the member's value without escapes.
func (m *member) text() ([]byte, error) {
	if m.escaped {
		return unescape(m.value)
	}
	return m.value, nil
}

// literal reads a number or a word. It takes Python's NaN and Infinity, which are refused as weights.
func (s *scanner) literal() ([]byte, error) {
	start, end := s.at, s.at
	for end < len(s.data) && (text.IsDigit(s.data[end]) || (s.data[end]|0x20)-'a' < 26 || s.data[end] == '.' || s.data[end] == '-' || s.data[end] == '+') {
		end++
	}
	word := s.data[start:end]
	switch text.View(word) {
	case "null":
		word = nil
	case "true", "false", "NaN", "Infinity":
	default:
		if end == start || !text.IsDigit(word[0]) && word[0] != '-' {
			return nil, s.unexpected("a value")
		}
	}
	s.at = end
	return word, nil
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

package output

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// isControl reports whether a terminal would obey r, or reorder the text around it.
func isControl(r rune) bool {
	if r < 0xA0 {
		return r < ' ' || r >= 0x7F
	}
	return r == '\u2028' || r == '\u2029' || unicode.Is(unicode.Bidi_Control, r)
}

// Safe spells out control codes and bytes that are not UTF-8, as \n, \x1b or \u202e.
// The result is one line that a terminal only displays.
func Safe(s string) string {
	plain := 0
	for plain < len(s) && s[plain] >= ' ' && s[plain] < 0x7F {
		plain++
	}
	if plain == len(s) {
		return s
	}
	safe := []byte(s[:plain])
	for s = s[plain:]; s != ""; {
		r, size := utf8.DecodeRuneInString(s)
		switch named := strings.IndexRune("\t\n\r", r); {
		case named >= 0:
			safe = append(safe, '\\', "tnr"[named])
		case size == 1 && (r == utf8.RuneError || isControl(r)):
			safe = fmt.Appendf(safe, `\x%02x`, s[0])
		case isControl(r):
			safe = fmt.Appendf(safe, `\u%04x`, r)
		default:
			safe = append(safe, s[:size]...)
		}
		s = s[size:]
	}
	return string(safe)
}

// Width is the number of terminal columns that safe text takes.
func Width(s string) int { return text.StringWidthWithoutEscSequences(s) }

// shown spells a cell for people to read.
func shown(cell any) string {
	if cell == nil {
		return "NULL"
	}
	return Safe(value.Text(cell))
}

func isNumber(cell any) bool {
	_, ok := value.Number(cell)
	return ok
}

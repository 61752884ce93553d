package columns

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
)

// shape is the kind of text in a cell. A header's cells are words, whatever the rows below hold.
type shape uint8

const (
	word  shape = iota
	coded       // letters and digits, as in u17
	numeric
	timeShape
	address
	email
	link
	digest
)

var hexadecimal = text.Pattern(`^(0x)?[-0-9a-fA-F:]{16,}$`)

func shapeOf(cell string) shape {
	switch {
	case strings.IndexByte(cell, '@') > 0:
		return email
	case strings.Contains(cell, "://"):
		return link
	case !strings.ContainsAny(cell, "0123456789"):
		return word
	case text.IsAddress(cell):
		return address
	case text.IsNumber(cell):
		return numeric
	case IsTime(cell):
		return timeShape
	case hexadecimal().MatchString(cell):
		return digest
	}
	return coded
}

// differs reports whether a column has a label above cells that all have at least the given shape.
func differs(rows []text.Row, column int, least shape) bool {
	top := rows[0].Field(column)
	return top != "" && shapeOf(top) < least && text.All(text.ColumnOf(rows[1:], column), func(cell string) bool { return shapeOf(cell) >= least })
}

// looksUnlike reports whether the top of a column is written in a way that no cell below it is.
func looksUnlike(rows []text.Row, column int) bool {
	style := func(cell string) [6]bool {
		first, _ := utf8.DecodeRuneInString(cell)
		return [6]bool{shapeOf(cell) == word, len(cell) == 1, unicode.IsLower(first), cell == strings.ToUpper(cell), strings.Contains(cell, " "), strings.ContainsAny(cell, "./")}
	}
	top := style(rows[0].Field(column))
	return text.All(text.ColumnOf(rows[1:], column), func(cell string) bool { return style(cell) != top })
}

var headingWords = strings.Fields(`name label email mail phone mobile address city country zip type kind category status first last full code number
	server host peer domain url owner manager employer supervisor boss mentor mentee friend neighbor neighbour partner caller callee seller supplier
	payer payee follower following followee parent child account record entity gene protein word term station airport description uuid ip`)

// isHeading reports whether a cell is made of words that name columns more often than things.
func isHeading(cell string) bool {
	return text.All(wordsOf(cell), func(word string) bool {
		return slices.Contains(headingWords, word) || slices.Contains(idWords, word) || spaceOf(word) != "" || namesRole(word)
	})
}

// TableHeader is FindHeader for rows that need not be edges.
func (g *Guesses) TableHeader(rows []text.Row, s text.Syntax, o *options.Options) (int, error) {
	at, err := new(Guesses).FindHeader(rows, s, o)
	first := rows[0].Fields
	if at >= 0 || err != nil || o.Header == options.No || slices.ContainsFunc(first, func(cell string) bool { return shapeOf(cell) > coded }) {
		return at, err
	}
	alike := true
	for i, cell := range first {
		if isHeading(cell) && !recurs(rows, i) || differs(rows, i, numeric) {
			return 0, nil
		}
		if recurs(rows, i) {
			return -1, nil
		}
		alike = alike && (len(rows) < 3 || !looksUnlike(rows, i))
	}
	short := text.All(first, func(cell string) bool { return len(cell) <= 1 || shapeOf(cell) == coded })
	switch {
	case recurs(rows, 0, 1) || alike && (short || len(first) == 1 || s.Delimiter == text.Blanks):
		return -1, nil
	case alike || len(first) == 1:
		g.Warn("the first row (%s) was read as the header; give header=false if it is a row, or header=true", text.Listed(first))
	}
	return 0, nil
}

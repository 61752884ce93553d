package output

import (
	"strings"
	"unicode"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// markdown writes a pipe table. Its header waits for the first row, which shows what is a number.
type markdown struct {
	sink
	columns []string
	started bool
}

func newMarkdown(s sink, columns []string) *markdown {
	return &markdown{sink: s, columns: columns, started: s.NoHeader}
}

func (m *markdown) Row(cells []any) error {
	m.start(cells)
	m.line(cells)
	return m.endRow()
}

func (m *markdown) Close() error {
	m.start(nil)
	return m.flush()
}

func (m *markdown) start(first []any) {
	if m.started {
		return
	}
	m.started = true
	m.line(cellsOf(m.columns))
	for i := range m.columns {
		if first != nil && isNumber(first[i]) {
			m.add("|--:")
		} else {
			m.add("|---")
		}
	}
	m.add("|\n")
}

func (m *markdown) line(cells []any) {
	for _, cell := range cells {
		m.add("| ")
		if path, ok := cell.(value.Path); ok {
			cell = strings.Join(path, " → ")
		}
		m.escaped(shown(cell))
		m.add(" ")
	}
	m.add("|\n")
}

// escaped writes text so that none of it is markup.
func (m *markdown) escaped(text string) {
	isWord := func(i int) bool {
		return i >= 0 && i < len(text) && text[i] < 0x80 && (unicode.IsLetter(rune(text[i])) || unicode.IsDigit(rune(text[i])))
	}
	for i := range len(text) {
		c := text[i]
		// An underscore inside a word is no emphasis, and column names are full of them.
		if strings.IndexByte("\\`*[]<>|&~$", c) >= 0 || c == '_' && !(isWord(i-1) && isWord(i+1)) {
			m.add(`\`)
		}
		m.buf = append(m.buf, c)
	}
}

package output

import (
	"regexp"
	"strings"
	"sync"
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

// linkable matches a word that a renderer may link by itself, whatever is escaped in it.
var linkable = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile("[^ |`]*(@|://|www\\.|\\w\\.\\pL\\pL)[^ |`]*")
})

// escaped writes text so that none of it is markup. Nothing in a code span becomes a link.
func (m *markdown) escaped(text string) {
	done := 0
	if strings.ContainsAny(text, "@:.") {
		for _, word := range linkable().FindAllStringIndex(text, -1) {
			m.backslashed(text[done:word[0]])
			m.add("`", text[word[0]:word[1]], "`")
			done = word[1]
		}
	}
	m.backslashed(text[done:])
}

func (m *markdown) backslashed(text string) {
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

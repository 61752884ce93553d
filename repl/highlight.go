package repl

import (
	"strings"

	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

const (
	red     = "\x1b[1;31m"
	green   = "\x1b[32m"
	yellow  = "\x1b[33m"
	magenta = "\x1b[35m"
	cyan    = "\x1b[36m"
	faint   = "\x1b[2m"
	plain   = "\x1b[0m"
)

// highlighter paints the line that is being typed.
type highlighter struct {
	open  *openStatement
	color bool
}

// Paint is called by readline to draw the line.
func (h *highlighter) Paint(runes []rune, _ int) []rune {
	line, ended := strings.CutSuffix(string(runes), "\n")
	line = strings.Map(func(r rune) rune {
		if r != '\t' && output.Safe(string(r)) != string(r) {
			return '\ufffd'
		}
		return r
	}, line)
	if h.color {
		_, opener := h.open.get()
		line = highlight(opener, line)
	}
	if ended {
		line += "\n"
	}
	return []rune(line)
}

// highlight colours a line that starts inside what opener opens, if that is not empty.
func highlight(opener, line string) string {
	if opener == "" && strings.IndexAny(line, `.\`) == 0 {
		return line
	}
	if opener == "/*" {
		opener += " "
	}
	text := opener + line
	var painted strings.Builder
	done := len(opener)
	for token := range lexer.Tokens(text) {
		if color := colorOf(token.Kind, text[token.Start:token.End]); color != "" {
			start := max(token.Start, done)
			painted.WriteString(text[done:start] + color + text[start:token.End] + plain)
			done = token.End
		}
	}
	return painted.String() + text[done:]
}

func colorOf(kind lexer.Kind, text string) string {
	switch {
	case kind == lexer.String:
		return yellow
	case kind == lexer.Number:
		return magenta
	case kind == lexer.Comment:
		return faint
	case kind != lexer.Word:
		return ""
	case lexer.IsKeyword(text):
		return green
	case catalogueWords()[strings.ToLower(text)]:
		return cyan
	}
	return ""
}

package repl

import (
	"os"
	"strings"

	"github.com/chzyer/readline"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

const (
	historyLimit = 1000
	longestEntry = 16 << 10
)

// history keeps what was typed, a statement to a line. The file is handled here because
// readline would make it readable by everyone. The prompt works without it, so its errors are ignored.
type history struct {
	path   string
	editor *readline.Instance
	lines  []string // of the statement being typed
	last   string
}

func openHistory(path string, editor *readline.Instance) *history {
	h := &history{path: path, editor: editor}
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return h
	}
	os.Chmod(path, 0o600)
	content, _ := os.ReadFile(path)
	entries := strings.FieldsFunc(string(content), func(r rune) bool { return r == '\n' })
	recent := entries[max(0, len(entries)-historyLimit):]
	if len(entries) > 2*historyLimit {
		os.WriteFile(path, []byte(strings.Join(recent, "\n")+"\n"), 0o600)
	}
	for _, h.last = range recent {
		editor.SaveHistory(h.last)
	}
	return h
}

func (h *history) typed(line string) { h.lines = append(h.lines, line) }

// save makes one entry of the lines typed since the last.
func (h *history) save() {
	entry := oneLine(strings.Join(h.lines, "\n"))
	h.lines = nil
	// A line break in a string cannot be kept, and without it the statement would be another.
	if entry == "" || len(entry) > longestEntry || strings.Contains(entry, "\n") || secret.MatchString(entry) {
		return
	}
	h.editor.SaveHistory(entry)
	if entry == h.last {
		return
	}
	h.last = entry
	if file, err := os.OpenFile(h.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		file.WriteString(entry + "\n")
		file.Close()
	}
}

// oneLine joins the lines of a statement. Its comments go, as they would swallow what follows.
func oneLine(text string) string {
	if !strings.Contains(text, "\n") {
		return strings.TrimSpace(text)
	}
	var joined strings.Builder
	end := 0
	for token := range lexer.Tokens(text) {
		if token.Kind == lexer.Comment {
			continue
		}
		if token.Start > end && end > 0 {
			joined.WriteByte(' ')
		}
		joined.WriteString(text[token.Start:token.End])
		end = token.End
	}
	return joined.String()
}

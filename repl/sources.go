package repl

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/summary"
)

// source is a table or a file that a statement reads.
type source struct {
	alias   string // in capitals
	columns []string
	file    string // whose columns are looked up only if they are wanted
}

// mentions is what an unfinished statement names, before the cursor or after it.
type mentions struct {
	stream  string // the first that it names, if any
	sources []source
}

func mentionsIn(statement string, streams []string) (m mentions) {
	var texts []string
	for token := range lexer.Tokens(statement) {
		if token.Kind != lexer.Comment {
			texts = append(texts, statement[token.Start:token.End])
		}
	}
	at := func(i int) string {
		if i < 0 || i >= len(texts) {
			return ""
		}
		return strings.ToUpper(texts[i])
	}
	for i, text := range texts {
		reads := slices.Contains([]string{"FROM", "JOIN", "LOAD", "FOLLOW", "OF"}, at(i-1))
		named := slices.IndexFunc(streams, func(s string) bool { return strings.EqualFold(quoteName(s), text) })
		if named >= 0 && m.stream == "" && (reads || at(i-1) == "INTO" || at(i+1) == ".") {
			m.stream = streams[named]
		}
		found := source{alias: at(i)}
		table := slices.IndexFunc(summary.Relations, func(r summary.Relation) bool { return strings.EqualFold(r.Name(), text) })
		switch {
		case table >= 0 && (at(i-1) == "." || reads && named < 0):
			found.columns = summary.Relations[table].Columns
		case reads && len(text) > 1 && text[0] == '\'' && text[len(text)-1] == '\'':
			found.file = lexer.Unquote(text)
		default:
			continue
		}
		next := i + 1
		if at(next) == "(" { // arguments or options
			next += slices.Index(texts[next:], ")") + 1
		}
		if at(next) == "AS" {
			next++
		}
		if alias := at(next); lexer.Next(alias, 0).Kind == lexer.Word && !lexer.IsKeyword(alias) {
			found.alias = alias
		}
		m.sources = append(m.sources, found)
	}
	return m
}

// columns lists those of the sources with an alias, or of all if it is empty.
func (c *completer) columns(m mentions, alias string) (names []string) {
	for _, s := range m.sources {
		if alias != "" && s.alias != alias {
			continue
		}
		if names = append(names, s.columns...); s.file != "" {
			names = append(names, c.fileColumns(s.file)...)
		}
	}
	return names
}

// fileColumns returns the columns of a file, if they can be read at once.
func fileColumns(path string) []string {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	files, _ := filepath.Glob(expandHome(path))
	if len(files) == 0 {
		return nil
	}
	if info, err := os.Stat(files[0]); err != nil || !info.Mode().IsRegular() { // what is read from a pipe is gone
		return nil
	}
	given, _ := formats.ParseOptions(nil)
	table, err := input.OpenTable(ctx, input.Request{Files: files[:1], Options: given, Threads: 1})
	if err != nil {
		return nil
	}
	return table.Columns
}

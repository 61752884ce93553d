package server

import (
	"regexp"
	"strings"

	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// sessionValues are the functions that drivers call on connecting.
var sessionValues = map[string]func(*conn) any{
	"version":          func(*conn) any { return "PostgreSQL " + postgresVersion + " (Edgewise)" },
	"current_schema":   func(*conn) any { return "public" },
	"current_database": func(c *conn) any { return c.settings.database },
	"current_catalog":  func(c *conn) any { return c.settings.database },
	"current_user":     func(c *conn) any { return c.user },
	"session_user":     func(c *conn) any { return c.user },
	"pg_backend_pid":   func(c *conn) any { return int64(c.id) },
}

// compileCatalog takes the queries about PostgreSQL itself that clients send, and leaves any other to the engine.
func (s *statement) compileCatalog(w *words) {
	if ahead := *w; s.compileSessionValues(&ahead) || !strings.Contains(strings.ToLower(s.text), "pg_") {
		return
	}
	// The columns are named by the last word of each item.
	var columns []link.Column
	name, depth := "", 0
	for !w.atEnd() && (depth > 0 || w.peek() != "from") {
		if w.token.Kind == lexer.Word || w.token.Kind == lexer.Quoted && !w.token.Open {
			name, _ = w.value()
			continue
		}
		switch token := w.next(); {
		case token == "(":
			depth++
		case token == ")":
			depth--
		case token == "," && depth == 0 && len(columns) < maxColumns-1:
			columns = append(columns, link.Column{Name: name, Type: value.TextType})
		}
	}
	columns = append(columns, link.Column{Name: name, Type: value.TextType})
	w.accept("from")
	qualified := w.accept("pg_catalog", ".")
	switch table := w.next(); {
	case w.peek() == ".": // a stream with such a name
	case table == "pg_class" && len(columns) == 4 && columns[1].Name == "Name":
		s.columns, s.own = columns, listStreams
	case table == "pg_type" || table == "pg_class" && len(columns) == 1: // there are no types of extensions, and no plain tables
		s.columns, s.own = columns, func(*portal) error { return nil }
	case qualified:
		s.own = func(*portal) error {
			return fail("0A000", "the catalogue of PostgreSQL is not supported").try("use SHOW STREAMS, DESCRIBE g, SHOW FEEDS and SHOW WATCHES")
		}
	}
}

func (s *statement) compileSessionValues(w *words) bool {
	var columns []link.Column
	var values []func(*conn) any
	for more := true; more && len(columns) < maxColumns; more = w.accept(",") {
		w.accept("pg_catalog", ".")
		column := link.Column{Name: w.next(), Type: value.TextType}
		get := sessionValues[column.Name]
		if column.Name == "current_setting" && w.accept("(") {
			name, _ := w.value()
			if _, known := knownSettings[strings.ToLower(name)]; known && w.accept(")") {
				get = func(c *conn) any { return c.settings.values[strings.ToLower(name)] }
			}
		}
		if get == nil {
			return false
		}
		if w.accept("(", ")"); column.Name == "pg_backend_pid" {
			column.Type = value.IntType
		}
		if w.accept("as") {
			column.Name, _ = w.value()
		}
		columns, values = append(columns, column), append(values, get)
	}
	if !w.atEnd() {
		return false
	}
	s.columns, s.own = columns, func(p *portal) error {
		row := make([]any, len(values))
		for i, get := range values {
			row[i] = get(p.conn)
		}
		return p.row(row)
	}
	return true
}

// listStreams answers psql's \d and \dt, which put any pattern in the query as a regular expression.
func listStreams(p *portal) error {
	pattern := ""
	if _, rest, found := strings.Cut(p.text, "c.relname OPERATOR(pg_catalog.~)"); found {
		pattern, _ = newWords(rest).value()
	}
	wanted, err := regexp.Compile("(?i)" + pattern)
	if err != nil {
		return fail("2201B", "%v", err)
	}
	for _, name := range p.conn.server.db.Streams() {
		if wanted.MatchString(name) {
			if err := p.row([]any{"public", name, "stream", writerName}); err != nil {
				return err
			}
		}
	}
	return nil
}

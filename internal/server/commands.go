package server

import (
	"strings"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// transaction is what a client believes of one. Each statement commits itself all the same.
type transaction struct {
	open, readOnly bool
	wrote          bool // since BEGIN, COMMIT, ROLLBACK or SAVEPOINT
	wroteEarlier   bool // before the latest SAVEPOINT
	savepoint      string
}

// compileCommand reads the statements of PostgreSQL that drivers send by themselves. It leaves any other to the engine.
func (s *statement) compileCommand(verb string, w *words) (err error) {
	switch verb {
	case "begin", "start":
		err = s.compileBegin(w)
	case "commit", "end":
		s.tag, s.own = "COMMIT", func(p *portal) error { p.conn.transaction = transaction{}; return nil }
		_ = w.accept("work") || w.accept("transaction")
	case "rollback", "abort":
		s.compileRollback(w)
	case "savepoint":
		name, _ := w.value()
		s.own = func(p *portal) error {
			t := &p.conn.transaction
			t.savepoint, t.wroteEarlier, t.wrote = name, t.wroteEarlier || t.wrote, false
			return nil
		}
	case "close":
		s.compileClose(w)
	case "release", "listen", "unlisten": // watches notify without LISTEN
		_ = w.accept("savepoint") || w.accept("*")
		w.value()
		s.own = func(*portal) error { return nil }
	case "deallocate":
		w.accept("prepare")
		all, name := w.accept("all"), w.name()
		s.own = func(p *portal) error { p.conn.deallocate(name, all); return nil }
	case "discard":
		if s.tag, s.own = "DISCARD ALL", discard; !w.accept("all") {
			return w.expected("ALL")
		}
	case "set", "reset":
		err = s.compileSet(verb, w)
	case "show":
		s.compileShow(w)
	}
	if err != nil || s.own == nil {
		return err
	}
	return w.end()
}

func (s *statement) compileBegin(w *words) error {
	_ = w.accept("work") || w.accept("transaction")
	readOnly, err := transactionModes(w)
	s.tag, s.own = "BEGIN", func(p *portal) error {
		if t := &p.conn.transaction; !t.open {
			*t = transaction{open: true, readOnly: readOnly}
		}
		return nil
	}
	return err
}

// transactionModes refuses the levels that promise one state to several statements.
func transactionModes(w *words) (readOnly bool, err error) {
	for !w.atEnd() {
		switch {
		case w.accept("read", "only"):
			readOnly = true
		case w.accept("isolation", "level", "serializable"), w.accept("isolation", "level", "repeatable", "read"):
			return false, fail("0A000", "each statement sees its own state, so the only isolation level is READ COMMITTED").try("ask for all that must agree in one SELECT")
		case w.accept("isolation", "level", "read", "committed"), w.accept("isolation", "level", "read", "uncommitted"):
		case w.accept("read", "write"), w.accept("deferrable"), w.accept("not", "deferrable"), w.accept(","):
		default:
			return false, w.expected("READ ONLY, READ WRITE or ISOLATION LEVEL")
		}
	}
	return readOnly, nil
}

func (s *statement) compileRollback(w *words) {
	_ = w.accept("work") || w.accept("transaction")
	partly, name := w.accept("to"), ""
	if partly {
		w.accept("savepoint")
		name, _ = w.value()
	}
	s.tag, s.own = "ROLLBACK", func(p *portal) error {
		t := p.conn.transaction
		if !partly {
			p.conn.transaction = transaction{}
		}
		if t.wrote || t.wroteEarlier && !(partly && name == t.savepoint) {
			return fail("0A000", "ROLLBACK cannot take back a write, since each statement commits itself").try("the changes stay; undo them with DELETE")
		}
		return nil
	}
}

func (c *conn) deallocate(name string, all bool) {
	if !all {
		c.dropStatement(name)
		return
	}
	for name := range c.statements {
		c.dropStatement(name)
	}
}

// discard makes the connection as new, for the next user of a pool.
func discard(p *portal) error {
	p.conn.deallocate("", true)
	p.conn.resetSettings()
	for _, cursor := range p.conn.portals {
		cursor.held = false
	}
	return p.call(&ast.Unwatch{}, &engine.Session{OnMessage: func(engine.Message) {}})
}

func (s *statement) compileSet(verb string, w *words) error {
	if w.accept("transaction") || w.accept("session", "characteristics", "as", "transaction") {
		readOnly, err := transactionModes(w)
		s.own = func(p *portal) error {
			t := &p.conn.transaction
			t.readOnly = t.open && (t.readOnly || readOnly)
			return nil
		}
		return err
	}
	_ = w.accept("session") || w.accept("local")
	name := settingName(w)
	if verb == "reset" && name == "all" {
		s.own = func(p *portal) error { p.conn.resetSettings(); return nil }
		return nil
	}
	_ = w.accept("=") || w.accept("to")
	var parts []string
	reset := verb == "reset" || w.accept("default")
	for more := !reset; more; more = w.accept(",") {
		sign := ""
		if w.accept("-") {
			sign = "-"
		}
		part, ok := w.value()
		if !ok {
			return w.expected("a value")
		}
		parts = append(parts, sign+part)
	}
	s.own = func(p *portal) error {
		if reset {
			return p.conn.set(name, p.conn.settings.initial[name])
		}
		return p.conn.set(name, strings.Join(parts, ", "))
	}
	return nil
}

func settingName(w *words) string {
	switch {
	case w.accept("time", "zone"):
		return "timezone"
	case w.accept("names"):
		return "client_encoding"
	case w.accept("transaction", "isolation", "level"):
		return "transaction_isolation"
	case w.token.Kind != lexer.Word && w.token.Kind != lexer.Quoted:
		return ""
	}
	name, _ := w.value()
	return strings.ToLower(name)
}

func (s *statement) compileShow(w *words) {
	name := settingName(w)
	if known, ok := knownSettings[name]; ok {
		s.columns = []link.Column{{Name: known.reportedAs(name), Type: value.TextType}}
		s.own = func(p *portal) error { return p.row([]any{p.conn.settings.values[name]}) }
	}
}

package server

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/edgewise/edgewise/engine"
)

// service is a server on loopback, over a database of its own.
type service struct {
	*Server
	tb   testing.TB
	stop func() // drains it
}

func start(tb testing.TB, config Config) *service { return startWith(tb, config, engine.Options{}) }

func startWith(tb testing.TB, config Config, options engine.Options) *service {
	tb.Helper()
	db, err := engine.Open(options)
	if err != nil {
		tb.Fatal(err)
	}
	config.Address, config.Private = "127.0.0.1:0", []string{options.Path}
	s, err := Listen(config)
	if err != nil {
		tb.Fatal(err)
	}
	s.Attach(db)
	db.Link().Start(&engine.Session{})
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan struct{})
	go func() { s.Serve(ctx); close(served) }()
	stop := func() { cancel(); <-served }
	tb.Cleanup(func() { stop(); db.Close() })
	return &service{s, tb, stop}
}

func (s *service) url(login string) string {
	return "postgres://" + login + "@" + s.Address() + "/edgewise"
}

// client is a pgx connection that keeps the notices that it gets.
type client struct {
	*pgx.Conn
	tb      testing.TB
	notices []string
}

func (s *service) dial(url string) (*client, error) {
	config, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	c := &client{tb: s.tb}
	config.OnNotice = func(_ *pgconn.PgConn, n *pgconn.Notice) { c.notices = append(c.notices, n.Severity+": "+n.Message) }
	if c.Conn, err = pgx.ConnectConfig(s.tb.Context(), config); err == nil {
		s.tb.Cleanup(func() { c.PgConn().Conn().Close() })
	}
	return c, err
}

func (s *service) connect() *client { return s.connectAs("edgewise") }

func (s *service) connectAs(login string) *client {
	s.tb.Helper()
	c, err := s.dial(s.url(login))
	if err != nil {
		s.tb.Fatal(err)
	}
	return c
}

func (c *client) exec(sql string, args ...any) string {
	c.tb.Helper()
	tag, err := c.Exec(c.tb.Context(), sql, args...)
	if err != nil {
		c.tb.Fatalf("%s: %v", sql, err)
	}
	return tag.String()
}

func (c *client) rows(sql string, args ...any) [][]any {
	c.tb.Helper()
	rows, _ := c.Query(c.tb.Context(), sql, args...)
	all, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) ([]any, error) { return row.Values() })
	if err != nil {
		c.tb.Fatalf("%s: %v", sql, err)
	}
	return all
}

func (c *client) expect(want, sql string, args ...any) {
	c.tb.Helper()
	if got := fmt.Sprint(c.rows(sql, args...)); got != want {
		c.tb.Errorf("%s gave %s, not %s", sql, got, want)
	}
}

// refuse runs a statement that must fail with the given SQLSTATE.
func (c *client) refuse(code, sql string, args ...any) *pgconn.PgError {
	c.tb.Helper()
	_, err := c.Exec(c.tb.Context(), sql, args...)
	if codeOf(err) != code {
		c.tb.Errorf("%s: wanted %s, got %v", sql, code, err)
		return &pgconn.PgError{}
	}
	refusal, _ := errors.AsType[*pgconn.PgError](err)
	return refusal
}

func codeOf(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return refusal.Code
	}
	return ""
}

// chain makes the stream g, a path of the given length.
func (c *client) chain(edges int) {
	c.tb.Helper()
	c.exec("CREATE STREAM g")
	rows := pgx.CopyFromSlice(edges, func(i int) ([]any, error) { return []any{fmt.Sprint(i), fmt.Sprint(i + 1)}, nil })
	if count, err := c.CopyFrom(c.tb.Context(), pgx.Identifier{"g"}, []string{"src", "dst"}, rows); err != nil || count != int64(edges) {
		c.tb.Fatal(count, err)
	}
}

// endless is a query that would run for hours on a chain of 20,000 edges.
const endless = "SELECT count(*) FROM g.edges a, g.edges b, g.edges c WHERE a.weight + b.weight + c.weight < 0"

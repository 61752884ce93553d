// Package sqldriver is Edgewise, in the same process, for database/sql:
//
//	import _ "github.com/edgewise/edgewise/sqldriver"
//
//	db, err := sql.Open("edgewise", "graphs.db")
//
// The name is that of a database file, or "" or ":memory:" for streams in memory. It may end
// in ?seed=7&threads=2&memory_limit=1000000000, or any part of that.
//
// Parameters are written $1, $2. Each statement commits itself, so Rollback fails after a write.
// A query's rows are one consistent state, and hold up no writer however slowly they are read.
package sqldriver

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/engine"
)

func init() { sql.Register("edgewise", opener{}) }

// OpenDB returns a *sql.DB over a database that is already open. Closing it leaves db open.
func OpenDB(db *engine.DB) *sql.DB { return sql.OpenDB(&connector{db: db}) }

type sessionKey struct{}

// WithSession returns a context whose statements report to session. Its OnMessage gets notices and
// warnings, and its OnResult gets the last page of each query, with the Answers that say how far
// to trust the rows. Its Stdin and Dir count too.
func WithSession(ctx context.Context, session *engine.Session) context.Context {
	return context.WithValue(ctx, sessionKey{}, session)
}

func sessionOf(ctx context.Context) engine.Session {
	if session, _ := ctx.Value(sessionKey{}).(*engine.Session); session != nil {
		return *session
	}
	return engine.Session{}
}

type opener struct{}

// Open is not used by database/sql, which calls OpenConnector so that its connections share one database.
func (o opener) Open(name string) (driver.Conn, error) {
	made, err := o.OpenConnector(name)
	if err != nil {
		return nil, err
	}
	c := made.(*connector).connect()
	c.owned = made.(*connector).db
	return c, nil
}

func (opener) OpenConnector(name string) (driver.Connector, error) {
	options, err := parseName(name)
	if err != nil {
		return nil, err
	}
	db, err := engine.Open(options)
	if err != nil {
		return nil, err
	}
	return &connector{db: db, owned: true}, nil
}

func parseName(name string) (options engine.Options, err error) {
	path, query, _ := strings.Cut(name, "?")
	if path != ":memory:" {
		options.Path = path
	}
	settings, err := url.ParseQuery(query)
	for setting := range settings {
		switch text := settings.Get(setting); setting {
		case "seed":
			options.Seed, err = strconv.ParseUint(text, 10, 64)
		case "threads":
			options.Threads, err = strconv.Atoi(text)
		case "memory_limit":
			options.MemoryLimit, err = strconv.ParseInt(text, 10, 64)
		default:
			return options, fmt.Errorf("there is no setting %q; choose from seed, threads and memory_limit", setting)
		}
		if err != nil {
			return options, fmt.Errorf("%s must be a whole number: %w", setting, err)
		}
	}
	return options, err
}

type connector struct {
	db    *engine.DB
	owned bool
}

func (c *connector) Connect(context.Context) (driver.Conn, error) { return c.connect(), nil }

func (c *connector) connect() *conn {
	return &conn{session: c.db.Link().Connect(&engine.Session{}, 0)}
}

func (c *connector) Driver() driver.Driver { return opener{} }

func (c *connector) Close() error {
	if !c.owned {
		return nil
	}
	return c.db.Close()
}

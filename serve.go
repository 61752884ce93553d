package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strconv"
	"sync"
	"time"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/server"
	"github.com/edgewise/edgewise/repl"
)

// serverFlags mean nothing without --listen.
var serverFlags = []string{"tls-cert", "tls-key", "max-connections", "statement-timeout", "allow"}

func (f *flags) addServerFlags() {
	set, config := f.set, &f.server
	set.StringVar(&config.Address, "listen", "", "after the scripts, serve PostgreSQL clients\nat `HOST:PORT`, such as 127.0.0.1:5433")
	set.StringArrayVar(&config.Allow, "allow", nil, "let clients reach the files under `DIR`, or\nkafka://host:port; may be repeated")
	set.StringVar(&config.CertFile, "tls-cert", "", "require TLS, with the certificate in `FILE`")
	set.StringVar(&config.KeyFile, "tls-key", "", "the key of that certificate, in `FILE`")
	set.Func("max-connections", fmt.Sprintf("serve `N` clients at once (default: %d)", server.DefaultConnections), func(text string) (err error) {
		if config.MaxConnections, err = strconv.Atoi(text); err != nil || config.MaxConnections < 1 {
			return errors.New("expected a whole number, at least 1")
		}
		return nil
	})
	set.Func("statement-timeout", "stop a client's statement after `TIME` (default: 1h)", func(text string) (err error) {
		if config.StatementTimeout, err = time.ParseDuration(text); err != nil || config.StatementTimeout <= 0 {
			return errors.New("expected a time such as 30s, 5m or 2h")
		}
		return nil
	})
}

func (f *flags) checkServerFlags() error {
	if f.set.Changed("listen") && f.server.Address == "" {
		return errors.New("--listen needs a host and a port, such as 127.0.0.1:5433")
	}
	for _, name := range serverFlags {
		if f.set.Changed(name) && f.server.Address == "" {
			return fmt.Errorf("--%s is for a server, so it needs --listen", name)
		}
	}
	return nil
}

// listen takes the server's address, so that a mistake in its flags shows before the database is opened.
func listen(f *flags) (*server.Server, error) {
	config := f.server
	config.Password, config.ReaderPassword = os.Getenv("EDGEWISE_PASSWORD"), os.Getenv("EDGEWISE_READER_PASSWORD")
	config.Log = func(text string) { fmt.Fprintln(os.Stderr, "warning: "+output.Safe(text)) }
	config.Private = []string{f.engine.Path}
	for _, script := range f.shell.Scripts { // they run unfenced at the next start
		config.Private = append(config.Private, script.File)
	}
	return server.Listen(config)
}

// serve runs the scripts, and then answers clients until a signal comes, or until the prompt of -i is left.
func serve(s *server.Server, db *engine.DB, config repl.Config) int {
	s.Attach(db)
	ctx, stop := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	started := false
	config.OnReady = func() {
		if started = true; !config.Quiet {
			fmt.Fprintln(os.Stderr, "Listening on", s.Address())
		}
		serving.Go(func() { s.Serve(ctx) })
	}
	status := repl.Run(context.Background(), db, config)
	signal.Stop(config.Signals) // so a second signal need not wait for the clients
	stop()
	serving.Wait()
	const interrupted = 130
	if started && status == interrupted {
		return 0 // that is how a server is told to end
	}
	return status
}

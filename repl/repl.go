// Package repl is the Edgewise shell: it runs scripts, pipes and the prompt against a database.
package repl

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/output"
)

// Script is statements to run: those in File if it is set, and otherwise SQL.
// The file "-" is standard input.
type Script struct{ File, SQL string }

// Config says what to run, and where the output goes.
type Config struct {
	// Only results go to Stdout. A terminal is recognised if it is given as an *os.File.
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Signals may be a channel given to [signal.Notify]. At the prompt, os.Interrupt
	// cancels the running statement. Any other signal ends the run, as cancelling it does.
	Signals chan os.Signal

	// Scripts run in order. Without any, statements come from Stdin.
	Scripts     []Script
	Interactive bool // go on with Stdin after the scripts
	KeepGoing   bool // go on after a failed statement

	Format   string // "table" if empty
	NoHeader bool
	Quiet    bool   // leave out all messages but warnings and errors
	History  string // the file that keeps what was typed at the prompt, if any

	// Protected is a file that .output must not overwrite: that of the database.
	Protected string

	// OnReady is for a program that serves others meanwhile. It is called once the scripts have run, or one
	// begins to FOLLOW. Stdin is then read only if Interactive is set; otherwise the run lasts until a signal.
	OnReady func()
}

// The exit statuses.
const (
	succeeded   = 0
	failed      = 1
	misused     = 2
	interrupted = 130
)

// These unwind the scripts that are running. Whatever there was to say has been said.
var (
	errQuit    = errors.New("quit")
	errStopped = errors.New("stopped at an error")
)

// shell is the state of one run.
type shell struct {
	config  Config
	db      *engine.DB
	console *console
	printer *printer
	meter   *meter
	session engine.Session

	ready     func()
	timer     bool
	anyFailed bool
	depth     int // of scripts that read one another

	onInterrupt atomic.Pointer[context.CancelFunc] // set while the prompt is in charge
}

// Run runs what config asks for, and returns the exit status: 0, 1 if a statement of a
// script failed, 2 if config is not valid, or 130 if the run was interrupted. It leaves db open.
func Run(ctx context.Context, db *engine.DB, config Config) int {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &shell{config: config, db: db, console: newConsole(config, cancel)}
	defer s.console.flush()
	format, err := output.ParseFormat(cmp.Or(config.Format, "table"))
	if err != nil {
		s.report(err, nil)
		return misused
	}
	s.printer = &printer{console: s.console, format: format, noHeader: config.NoHeader, watches: map[int]*watch{}}
	s.meter = &meter{console: s.console}
	s.session = engine.Session{OnResult: s.printer.print, OnMessage: s.console.message}
	if s.console.messages.terminal != nil && !config.Quiet && !isDumbTerminal() {
		s.session.OnProgress = s.meter.update
	}
	s.ready = func() {}
	if config.OnReady != nil {
		s.ready = sync.OnceFunc(func() { s.start(); config.OnReady() })
	}
	go s.watchSignals(ctx, cancel)

	s.runAll(ctx)
	if err := s.printer.redirect(nil); err != nil && s.console.failure() == nil {
		s.report(err, nil)
	}
	s.console.flush()
	switch err := s.console.failure(); {
	case err == nil && ctx.Err() != nil:
		return interrupted
	case err != nil && !isClosedPipe(err):
		s.report(cannot("write", "the results", err), nil)
	}
	if s.anyFailed {
		return failed
	}
	return succeeded
}

func (s *shell) runAll(ctx context.Context) {
	scripts := s.config.Scripts
	goOn := s.config.Interactive || s.config.OnReady == nil && !slices.ContainsFunc(scripts, func(script Script) bool { return !isData(script) })
	if !namesStdin(scripts) {
		s.session.Stdin = s.config.Stdin
	}
	var err error
	for _, script := range scripts {
		if err = s.runScript(ctx, script); err != nil {
			break
		}
	}
	if s.config.OnReady != nil && (err == nil || goOn) && ctx.Err() == nil {
		if s.ready(); !goOn {
			s.console.flush()
			<-ctx.Done()
		}
	}
	if !goOn || err != nil && !s.config.Interactive || err == errQuit || ctx.Err() != nil {
		return
	}
	s.session.Stdin = nil
	s.config.KeepGoing = s.config.KeepGoing || s.config.Interactive
	if screen := cmp.Or(s.console.messages.terminal, s.console.results.terminal); screen != nil && terminalOf(s.config.Stdin) != nil {
		s.start()
		s.runPrompt(ctx, screen)
	} else {
		s.runScript(ctx, Script{File: "-"})
	}
}

// start runs the stored feeds and watches in the background.
func (s *shell) start() {
	s.db.Link().Start(&engine.Session{OnResult: s.printer.print, OnMessage: s.console.message})
}

func (s *shell) watchSignals(ctx context.Context, cancel context.CancelFunc) {
	for {
		select {
		case <-ctx.Done():
			return
		case received := <-s.config.Signals:
			if cancelStatement := s.onInterrupt.Load(); cancelStatement != nil && received == os.Interrupt {
				(*cancelStatement)()
				continue
			}
			cancel()
			// If the run is stuck, say in a write that nobody reads, a later signal kills it.
			time.AfterFunc(2*time.Second, func() { signal.Stop(s.config.Signals) })
		}
	}
}

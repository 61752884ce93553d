// Edgewise answers questions about a graph that arrives as a stream of edges, in SQL,
// and says how far each answer can be trusted. Run it with --help for its flags.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/server"
	"github.com/edgewise/edgewise/repl"
)

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	flags, err := parseFlags(args)
	switch {
	case err != nil:
		complain(err)
		fmt.Fprintln(os.Stderr, "Run edgewise --help for usage.")
		return 2
	case flags.help:
		fmt.Print(flags.usage())
		return 0
	case flags.version:
		fmt.Println("edgewise", version(), runtime.GOOS+"/"+runtime.GOARCH)
		return 0
	}
	var service *server.Server
	if flags.server.Address != "" {
		if service, err = listen(flags); err != nil {
			complain(err)
			return 1
		}
		defer service.Close()
	}
	tuneCollector(flags.engine.MemoryLimit)
	db, err := engine.Open(flags.engine)
	if err != nil {
		complain(err)
		return 1
	}
	config := flags.shell
	config.Stdin, config.Stdout, config.Stderr = os.Stdin, os.Stdout, os.Stderr
	config.Signals, config.History, config.Protected = catchSignals(), historyFile(), flags.engine.Path
	var status int
	if service != nil {
		status = serve(service, db, config)
	} else {
		db.Link().Alone()
		status = repl.Run(context.Background(), db, config)
	}
	if err := db.Close(); err != nil {
		complain(err)
		return max(status, 1)
	}
	return status
}

func complain(err error) {
	cause, remedy := err.Error(), ""
	if failure, ok := errors.AsType[*engine.Error](err); ok && failure == err && failure.Remedy != "" {
		cause, remedy = failure.Cause, "\n  hint: "+output.Safe(failure.Remedy)
	}
	fmt.Fprintln(os.Stderr, "error: "+output.Safe(cause)+remedy)
}

// catchSignals keeps signals from ending the process before the database is closed.
func catchSignals() chan os.Signal {
	signal.Ignore(syscall.SIGPIPE) // the write fails instead
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	return signals
}

func historyFile() string {
	if path, set := os.LookupEnv("EDGEWISE_HISTORY"); set {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return ""
	}
	return filepath.Join(home, ".edgewise_history")
}

// version is the tag or commit that the go command recorded in the binary.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

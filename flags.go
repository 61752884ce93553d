package main

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/server"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/repl"
)

const overview = `Edgewise answers questions about a stream of edges, in SQL.

Usage:
  edgewise                 a prompt on a terminal; otherwise runs standard input
  edgewise a.sql b.sql     runs scripts
  edgewise pairs.csv       loads a file of edges into the stream g, and gives a prompt
  edgewise -c 'SQL'        runs statements, and leaves standard input for LOAD STDIN
  edgewise --db g.db --listen 127.0.0.1:5433
                           serves psql and other PostgreSQL clients

Example:
  edgewise -c "CREATE STREAM g; LOAD 'edges.txt' INTO g; SELECT components FROM g"

Type .help at the prompt, or run edgewise -c .help, for the statements.

Flags:
`

// flags is what the command line asks for.
type flags struct {
	set           *pflag.FlagSet
	engine        engine.Options
	shell         repl.Config
	server        server.Config
	help, version bool
}

func parseFlags(args []string) (*flags, error) {
	set := pflag.NewFlagSet("edgewise", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.SortFlags = false
	f := &flags{set: set}

	// Scripts run in the order of the command line, whether or not a flag names them.
	taken := 0
	takeFiles := func() {
		for ; taken < set.NArg(); taken++ {
			f.shell.Scripts = append(f.shell.Scripts, repl.Script{File: set.Arg(taken)})
		}
	}
	add := func(script repl.Script) error {
		takeFiles()
		f.shell.Scripts = append(f.shell.Scripts, script)
		return nil
	}
	set.FuncP("command", "c", "run `SQL`; may be repeated", func(sql string) error { return add(repl.Script{SQL: sql}) })
	set.FuncP("file", "f", "run the script in `FILE`; - is standard input", func(file string) error {
		if file == "" {
			return errors.New("expected the name of a script")
		}
		return add(repl.Script{File: file})
	})
	set.BoolVarP(&f.shell.Interactive, "interactive", "i", false, "go on to the prompt after the scripts")
	set.BoolVar(&f.shell.KeepGoing, "keep-going", false, "go on after a statement fails")
	set.StringVar(&f.shell.Format, "format", "", "write results as `FORMAT`: table (default),\n"+strings.Join(output.FormatNames[1:], ", "))
	set.BoolVar(&f.shell.NoHeader, "no-header", false, "leave out the column names")
	set.BoolVarP(&f.shell.Quiet, "quiet", "q", false, "print no messages but warnings and errors")
	set.StringVar(&f.engine.Path, "db", "", "keep the streams in `FILE` between runs")
	set.Func("seed", "seed the summaries' randomness with `N`", func(text string) (err error) {
		f.engine.Seed, err = parseWhole(text, 1<<64-1)
		return err
	})
	set.Func("threads", "use `N` threads (default: one for each core)", func(text string) error {
		threads, err := parseWhole(text, 1024)
		f.engine.Threads = int(threads)
		return err
	})
	set.Func("memory-limit", "keep the streams within `SIZE`, such as 2GB", func(text string) (err error) {
		f.engine.MemoryLimit, err = value.ParseSize(text)
		return err
	})
	f.addServerFlags()
	set.BoolVar(&f.version, "version", false, "print the version")
	set.BoolVarP(&f.help, "help", "h", false, "print this help")

	if err := set.Parse(args); err != nil {
		return nil, withSuggestion(err, set)
	}
	takeFiles()
	if set.Changed("db") && f.engine.Path == "" {
		return nil, errors.New("--db needs the name of a file")
	}
	_, err := output.ParseFormat(cmp.Or(f.shell.Format, "table"))
	return f, cmp.Or(err, f.checkServerFlags())
}

func (f *flags) usage() string {
	const clutter = "[=true|false]"
	return overview + strings.ReplaceAll(f.set.FlagUsages(), clutter, strings.Repeat(" ", len(clutter)))
}

func withSuggestion(err error, set *pflag.FlagSet) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var known []string
	set.VisitAll(func(flag *pflag.Flag) { known = append(known, "--"+flag.Name) })
	return problem.Suggest(problem.New("%w", err), "--"+unknown.GetSpecifiedName(), known)
}

func parseWhole(text string, most uint64) (uint64, error) {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n > most {
		return 0, problem.New("expected a whole number from 0 to %d", most)
	}
	return n, nil
}

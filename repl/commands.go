package repl

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// command is an instruction to the shell itself. Running, help and completion all read its row.
type command struct {
	names    []string // the first is the one that help shows
	argument string
	help     string
	run      func(s *shell, ctx context.Context, argument string) error
	choices  func(c *completer) []string // for the argument; nil for a FILE or none
}

func commands() []command {
	onOff := func(*completer) []string { return []string{"on", "off"} }
	return []command{
		{[]string{".help", "help", `\?`, `\h`}, "[TOPIC]", "explain a statement, summary, function or table", (*shell).help,
			func(*completer) []string { return helpTopics() }},
		{[]string{".streams", `\d`, `\dt`, ".tables", ".schema"}, "[STREAM]", "list the streams, or the summaries of one", (*shell).describe,
			func(c *completer) []string { return c.streams() }},
		{[]string{".mode"}, "[FORMAT]", "write results as " + strings.Join(output.FormatNames, ", "), (*shell).setMode,
			func(*completer) []string { return output.FormatNames }},
		{[]string{".headers", ".header"}, "on|off", "show or hide the column names", (*shell).setHeaders, onOff},
		{[]string{".footer"}, "on|off", "show or hide the footer; what is not exact is still said", (*shell).setFooter, onOff},
		{[]string{".output", `\o`}, "[FILE]", "write results to a file, or to the screen again", (*shell).setOutput, nil},
		{[]string{".read", `\i`}, "FILE", "run a script", (*shell).read, nil},
		{[]string{".timer", `\timing`}, "[on|off]", "show how long each statement takes", (*shell).setTimer, onOff},
		{[]string{".quit", "quit", "exit", `\q`, ".exit", ".q"}, "", "leave, as Ctrl-D does", (*shell).quit, nil},
	}
}

func findCommand(name string) (command, bool) {
	for _, c := range commands() {
		if slices.Contains(c.names, strings.ToLower(name)) {
			return c, true
		}
	}
	return command{}, false
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.names[0])
	}
	return names
}

// splitCommand cuts a line into its command and the argument, which may be quoted, and says where that starts.
func splitCommand(line string) (name, argument string, offset int) {
	line = strings.TrimRight(line, "; \t\r\n")
	end := strings.IndexFunc(line, unicode.IsSpace)
	if end < 0 {
		return line, "", len(line)
	}
	argument = strings.TrimSpace(line[end:])
	offset = strings.LastIndex(line, argument)
	if t := lexer.Next(argument, 0); (t.Kind == lexer.String || t.Kind == lexer.Quoted) && !t.Open && t.End == len(argument) {
		argument = lexer.Unquote(argument)
	}
	return line[:end], argument, offset
}

func (s *shell) runCommand(ctx context.Context, line string) error {
	name, argument, offset := splitCommand(line)
	c, ok := findCommand(name)
	if !ok {
		return problem.Suggest(problem.At(0, "there is no command %s", name), name, commandNames())
	}
	err := c.run(s, ctx, argument)
	if failure, ok := err.(*problem.Error); ok {
		failure.Offset = offset
	}
	return err
}

func (s *shell) quit(_ context.Context, argument string) error {
	if argument != "" {
		return problem.New(".quit takes no argument")
	}
	return errQuit
}

func (s *shell) help(_ context.Context, topic string) error {
	text, err := helpOn(topic)
	if err == nil {
		_, err = io.WriteString(s.console, text)
	}
	return err
}

func (s *shell) describe(ctx context.Context, stream string) error {
	if stream == "" {
		return s.runSQL(ctx, "SHOW STREAMS")
	}
	return s.runSQL(ctx, "DESCRIBE "+quoteName(stream))
}

// quoteName spells the name of a stream as SQL.
func quoteName(name string) string {
	if t := lexer.Next(name, 0); t.Kind == lexer.Word && t.End-t.Start == len(name) && !lexer.IsKeyword(name) {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

func (s *shell) setMode(_ context.Context, name string) error {
	if name == "" {
		s.console.say(label{}, "The format is "+string(s.printer.format)+".")
		return nil
	}
	format, err := output.ParseFormat(name)
	if err != nil {
		return err
	}
	s.printer.mutex.Lock()
	defer s.printer.mutex.Unlock()
	s.printer.format = format
	return s.printer.pauseWatches()
}

func parseSwitch(word string) (bool, error) {
	if on := strings.EqualFold(word, "on"); on || strings.EqualFold(word, "off") {
		return on, nil
	}
	return false, problem.New("expected on or off")
}

func (s *shell) setHeaders(_ context.Context, word string) error {
	on, err := parseSwitch(word)
	if err == nil {
		s.printer.mutex.Lock()
		defer s.printer.mutex.Unlock()
		s.printer.noHeader = !on
	}
	return err
}

func (s *shell) setFooter(_ context.Context, word string) error {
	on, err := parseSwitch(word)
	if err == nil {
		s.printer.mutex.Lock()
		defer s.printer.mutex.Unlock()
		s.printer.noFooter = !on
	}
	return err
}

func (s *shell) setTimer(_ context.Context, word string) error {
	if word == "" {
		s.timer = !s.timer
		return nil
	}
	on, err := parseSwitch(word)
	if err == nil {
		s.timer = on
	}
	return err
}

func (s *shell) setOutput(_ context.Context, path string) error {
	if path == "" || path == "stdout" {
		return s.printer.redirect(nil)
	}
	path = expandHome(path)
	if info, err := os.Stat(path); err == nil && s.config.Protected != "" {
		if protected, err := os.Stat(s.config.Protected); err == nil && os.SameFile(info, protected) {
			return problem.Try(problem.New("%s is the open database", path), "choose another file")
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return cannot("write", path, err)
	}
	return s.printer.redirect(file)
}

const deepestRead = 16

var errTooDeep = errors.New("scripts read one another too deeply")

func (s *shell) read(ctx context.Context, path string) error {
	if path == "" {
		return problem.New("expected the name of a script")
	}
	if s.depth >= deepestRead {
		return problem.Try(problem.New("%w: the limit is %d levels", errTooDeep, deepestRead), "look for a script that reads itself")
	}
	path = expandHome(path)
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) && !filepath.IsAbs(path) {
		file, err = os.Open(filepath.Join(s.session.Dir, path))
	}
	if err != nil {
		return cannot("read", path, err)
	}
	defer file.Close()
	return s.runFile(ctx, file)
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

package repl

import (
	"context"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/chzyer/readline"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// prompt reads statements from a person at a terminal.
type prompt struct {
	*shell
	screen  *os.File
	editor  *editor
	history *history
	scanner *scanner
	open    openStatement
}

func (s *shell) runPrompt(ctx context.Context, screen *os.File) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p := &prompt{shell: s, screen: screen}
	if err := p.openEditor(ctx); err != nil {
		s.report(cannot("use", "the terminal", err), nil)
		return
	}
	defer func() {
		cancel() // the editor waits for its last read
		p.editor.Close()
	}()
	if !s.config.Quiet {
		s.console.say(label{}, "Edgewise. End each statement with ;  Type .help for help, .quit to leave.")
	}
	// A script that is read from here stops at its error, and the person has seen that error.
	defer func(failed bool) { s.anyFailed = failed }(s.anyFailed)
	s.config.KeepGoing = false

	ignore := context.CancelFunc(func() {})
	s.onInterrupt.Store(&ignore)
	p.scanner = newScanner("", nil)
	for ctx.Err() == nil {
		line, err := p.readLine()
		switch {
		case err == readline.ErrInterrupt:
			p.startAfresh()
		case err != nil:
			if len(p.scanner.pending) > 0 && ctx.Err() == nil {
				s.console.say(warningLabel, "the last statement had no ; and was not run")
			}
			return
		case p.runLine(ctx, line) == errQuit:
			return
		}
	}
}

func (p *prompt) openEditor(ctx context.Context) (err error) {
	keys, screen := p.config.Stdin, io.Writer(p.screen)
	fd := int(terminalOf(keys).Fd())
	if runtime.GOOS == "windows" { // readline translates to and from the console
		keys, screen = readline.Stdin, readline.Stderr
	}
	width := func() int {
		width, _ := sizeOf(p.screen)
		return width
	}
	var cooked *readline.State
	p.editor, err = newEditor(&readline.Config{
		Stdout: screen, Stderr: screen,
		AutoComplete: &completer{
			open: &p.open, streams: p.db.Streams, width: width, fileColumns: fileColumns,
			vertices: func(stream, prefix string) []string { return p.db.Link().Vertices(stream, prefix, mostChoices) },
		},
		Painter:      &highlighter{open: &p.open, color: colorAllowed()},
		FuncGetWidth: width,
		FuncMakeRaw: func() (err error) {
			cooked, err = readline.MakeRaw(fd)
			p.markPastes("h")
			return err
		},
		FuncExitRaw: func() error {
			if cooked == nil {
				return nil
			}
			p.markPastes("l")
			return readline.Restore(fd, cooked)
		},
	}, &waitingReader{ctx: ctx, in: keys, beforeWait: func() {}})
	if err == nil {
		p.history = openHistory(p.config.History, p.editor.Instance)
	}
	return err
}

// markPastes turns the terminal's bracketed paste mode on (h) or off (l).
func (p *prompt) markPastes(mode string) {
	if runtime.GOOS != "windows" && !isDumbTerminal() {
		p.screen.WriteString("\x1b[?2004" + mode)
	}
}

func (p *prompt) readLine() (string, error) {
	p.console.flush()
	opener := map[lexer.Kind]string{lexer.String: "'", lexer.Quoted: `"`, lexer.Comment: "/*"}[p.scanner.splitter.Inside()]
	p.open.set(p.scanner.pending, opener)
	text := "edgewise> "
	if len(p.scanner.pending) > 0 {
		text = strings.Repeat(" ", 5-len(opener)) + "..." + opener + "> "
	}
	p.editor.SetPrompt(text)
	return p.editor.Readline()
}

// runLine takes one line of input, and runs what ends in it. Ctrl-C cancels that.
func (p *prompt) runLine(ctx context.Context, line string) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	p.onInterrupt.Store(&cancel)
	run := func(u *unit) error { return p.execute(ctx, u) }
	p.scanner.run = run

	// Someone who is lost inside a statement can still ask for help or leave.
	name, _, _ := splitCommand(strings.TrimSpace(line))
	if _, ok := findCommand(name); ok && len(p.scanner.pending) > 0 && p.scanner.splitter.Inside() == lexer.End {
		return newScanner("", run).feed(line + "\n")
	}

	p.history.typed(line)
	err := p.scanner.feed(line + "\n")
	if err != nil {
		p.scanner = newScanner("", nil) // the rest of the line is dropped
	}
	if ctx.Err() != nil {
		p.startAfresh()
		p.editor.keyboard.discard() // what was pasted after the cancelled statement
	} else if len(p.scanner.pending) == 0 {
		p.history.save()
	}
	return err
}

// startAfresh drops the unfinished statement, but for its place in the history.
func (p *prompt) startAfresh() {
	p.scanner = newScanner("", nil)
	p.history.save()
}

// openStatement is the lines of the statement before the one being typed. The editor reads it on its own goroutine.
type openStatement struct {
	mu     sync.Mutex
	lines  string // only the opener, if they are very long
	opener string // the quote or /* that they leave open
}

func (o *openStatement) set(lines []byte, opener string) {
	const enough = 4096
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.lines, o.opener = opener, opener; len(lines) <= enough {
		o.lines = string(lines)
	}
}

func (o *openStatement) get() (lines, opener string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.lines, o.opener
}

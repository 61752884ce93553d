package repl

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

func namesStdin(scripts []Script) bool {
	return slices.ContainsFunc(scripts, func(script Script) bool {
		return script.File == "-" || script.File == "/dev/stdin"
	})
}

// runScript returns an error if nothing more is to be run.
func (s *shell) runScript(ctx context.Context, script Script) error {
	switch script.File {
	case "":
		return s.runText(ctx, "<command>", strings.NewReader(script.SQL))
	case "-":
		return s.runText(ctx, "<stdin>", s.config.Stdin)
	}
	if isData(script) {
		return s.loadData(ctx, script.File)
	}
	file, err := os.Open(script.File)
	if err != nil {
		failure := cannot("read", script.File, err)
		if startsLikeSQL(script.File) && strings.Contains(script.File, " ") {
			failure.Remedy = "to run SQL from the command line, put -c before it"
		}
		return s.fail(failure, nil)
	}
	defer file.Close()
	if holdsData(file) {
		return s.fail(problem.Try(problem.New("%s does not look like a script", script.File),
			"open a database with --db FILE, or read edges with -c \"CREATE STREAM g; LOAD 'FILE'\" -i"), nil)
	}
	return s.runFile(ctx, file)
}

// holdsData reports whether a file starts as a database or a list of edges does, and no script can.
func holdsData(file *os.File) bool {
	if strings.EqualFold(filepath.Ext(file.Name()), ".sql") {
		return false
	}
	head, _ := io.ReadAll(decoded(io.NewSectionReader(file, 0, 512))) // a pipe gives nothing, and loses nothing
	token := firstToken(string(head))
	return token.Kind == lexer.Number || token.Kind == lexer.Invalid && head[token.Start] != '\\' || bytes.Contains(head, []byte{0, 0})
}

func (s *shell) runFile(ctx context.Context, file *os.File) error {
	defer func(dir string) { s.session.Dir = dir }(s.session.Dir)
	s.session.Dir = filepath.Dir(file.Name())
	return s.runText(ctx, file.Name(), file)
}

// runText runs each statement as soon as its end has been read.
func (s *shell) runText(ctx context.Context, name string, text io.Reader) error {
	if text == nil {
		return nil
	}
	s.depth++
	defer func() { s.depth-- }()
	scanner := newScanner(name, func(u *unit) error { return s.execute(ctx, u) })
	text = decoded(&waitingReader{ctx: ctx, in: text, beforeWait: s.console.flush})
	for chunk := make([]byte, chunkSize); ; {
		n, readErr := text.Read(chunk)
		if err := scanner.feed(string(chunk[:n])); err != nil {
			return err
		}
		switch {
		case len(scanner.pending) > lexer.MaxStatement:
			s.report(tooLong(), scanner.take("", ""))
			return errStopped
		case readErr == io.EOF:
			return scanner.finish()
		case ctx.Err() != nil:
			return errStopped
		case readErr != nil:
			return s.fail(cannot("read", name, readErr), nil)
		}
	}
}

// execute runs one statement or command, and returns an error if nothing more is to be run.
func (s *shell) execute(ctx context.Context, u *unit) error {
	if ctx.Err() != nil {
		return errStopped
	}
	var err error
	if u.isCommand {
		err = s.runCommand(ctx, u.text)
	} else {
		err = s.runSQL(ctx, u.text)
	}
	switch {
	case err == nil || err == errQuit || err == errStopped:
		return err
	case s.console.failure() != nil:
		return errQuit
	case errors.Is(err, context.Canceled):
		s.console.say(noticeLabel, "interrupted")
		return errStopped
	case errors.Is(err, errTooDeep):
		s.report(err, u)
		return errStopped // going on would repeat the error at every level
	}
	return s.fail(err, u)
}

// fail reports err, and stops the script unless it is to keep going.
func (s *shell) fail(err error, u *unit) error {
	if s.report(err, u); s.config.KeepGoing {
		return nil
	}
	return errStopped
}

func (s *shell) runSQL(ctx context.Context, sql string) error {
	if !comesInBulk(sql) {
		s.console.flush()
		if strings.EqualFold(firstWord(sql), "FOLLOW") {
			s.ready()
		}
	}
	if s.timer {
		defer func(start time.Time) {
			s.console.say(label{}, "Time: "+time.Since(start).Round(time.Microsecond).String())
		}(time.Now())
	}
	if s.session.OnProgress != nil && !strings.EqualFold(firstWord(sql), "FOLLOW") {
		s.meter.begin()
	}
	err := s.db.Run(ctx, sql, &s.session)
	s.meter.stop()
	s.printer.abandon()
	return err
}

// comesInBulk reports whether sql is of a kind that a pipe may bring by the million,
// so that a write to the system before each would cost more than the statement.
func comesInBulk(sql string) bool {
	word := firstWord(sql)
	return strings.EqualFold(word, "INSERT") || strings.EqualFold(word, "DELETE") || strings.EqualFold(word, "SELECT")
}

func startsLikeSQL(text string) bool {
	return slices.Contains(lexer.Statements, strings.ToUpper(firstWord(text)))
}

func firstToken(text string) lexer.Token {
	token := lexer.Next(text, 0)
	for token.Kind == lexer.Comment {
		token = lexer.Next(text, token.End)
	}
	return token
}

func firstWord(text string) string {
	token := firstToken(text)
	return text[token.Start:token.End]
}

// cannot words the failure of a file operation.
func cannot(verb, name string, err error) *problem.Error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return problem.New("cannot %s %s: %w", verb, name, err)
}

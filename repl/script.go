package repl

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/edgewise/edgewise/internal/lexer"
	"github.com/edgewise/edgewise/internal/problem"
)

const chunkSize = 64 << 10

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
	file, err := os.Open(script.File)
	if err != nil {
		failure := cannot("read", script.File, err)
		if slices.Contains(lexer.Statements, strings.ToUpper(firstWord(script.File))) && strings.Contains(script.File, " ") {
			failure.Remedy = "to run SQL from the command line, put -c before it"
		}
		return s.fail(failure, nil)
	}
	defer file.Close()
	return s.runFile(ctx, file)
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
	}
	if s.timer {
		defer func(start time.Time) {
			s.console.say(label{}, "Time: "+time.Since(start).Round(time.Microsecond).String())
		}(time.Now())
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

// decoded turns UTF-16 into UTF-8, and drops a byte-order mark. It waits for no byte that it does not need.
func decoded(text io.Reader) io.Reader {
	in := bufio.NewReaderSize(text, chunkSize)
	head, err := in.Peek(1)
	switch {
	case err != nil:
		return failingReader{err}
	case head[0] == 0xEF:
		if head, _ = in.Peek(3); string(head) == "\ufeff" {
			in.Discard(3)
		}
		return in
	case head[0] >= 0xFE || in.Buffered() > 1:
		head, _ = in.Peek(2)
	}
	switch {
	case len(head) < 2:
	case string(head) == "\xff\xfe" || head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(in)
	case string(head) == "\xfe\xff" || head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(in)
	}
	return in
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// waitingReader gives up on a read when ctx ends. The read is then left behind, with a buffer of its own.
type waitingReader struct {
	ctx        context.Context
	in         io.Reader
	beforeWait func()
	buf        []byte
}

func (r *waitingReader) Read(p []byte) (int, error) {
	r.beforeWait()
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	if len(r.buf) < len(p) {
		r.buf = make([]byte, len(p))
	}
	var n int
	done := make(chan error, 1)
	go func() {
		var err error
		n, err = r.in.Read(r.buf[:len(p)])
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, r.buf[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}

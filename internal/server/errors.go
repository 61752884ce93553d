package server

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/link"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// failure is an error as a client gets it.
type failure struct {
	code       string // SQLSTATE
	text, hint string
	position   int  // the character of the query that it is about, from 1; 0 for none
	fatal      bool // the connection ends
}

var (
	errGone      = errors.New("the client has gone")
	errCancelled = fail("57014", "canceling statement due to user request")
	errTimeout   = fail("57014", "canceling statement due to statement timeout").try("see SET statement_timeout, and the server's --statement-timeout")
	errShutdown  = &failure{code: "57P01", text: "the server is shutting down", fatal: true}
)

func fail(code, format string, args ...any) *failure {
	return &failure{code: code, text: fmt.Sprintf(format, args...)}
}

func violation(format string, args ...any) *failure {
	return &failure{code: "08P01", text: fmt.Sprintf(format, args...), fatal: true}
}

func (f *failure) try(format string, args ...any) *failure {
	f.hint = fmt.Sprintf(format, args...)
	return f
}

func (f *failure) Error() string { return f.text }

func readFailure(err error) error {
	if _, tooLong := errors.AsType[*pgproto3.ExceededMaxBodyLenErr](err); tooLong {
		return &failure{code: "54000", text: "the message is too long; the limit is " + value.Count(maxMessage) + " bytes", hint: "send many edges with COPY", fatal: true}
	}
	if _, network := errors.AsType[net.Error](err); network || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errGone
	}
	return violation("malformed message: %v", err)
}

// The codes of errors that nothing tells more about, by the step that failed.
const (
	syntaxError = "42601"
	ruleError   = "42000"
	dataError   = "22000"
)

type cause struct {
	code    string
	pattern *regexp.Regexp
}

// causes gives the codes that programs branch on. The engine's errors have only words, so a test holds these to them.
var causes = sync.OnceValue(func() (causes []cause) {
	for _, row := range [][2]string{
		{"XX000", `^internal error`},
		{"42P01", `^(there is no (stream|table)|no stream is in use)`},
		{"42P07", `^stream \S+ already exists`},
		{"42710", `^(feed|watch) \S+ already exists`},
		{"42704", `^there is no (feed|watch|summary)`},
		{"42883", `^there is no function`},
		{"42703", `^(there is no column|\S+ has no column)`},
		{"P0002", `^\S+ has no vertex`},
		{"42809", `^\S+ is read-only`},
		{"53200", `^[^:]*the memory limit`},
		{"54000", `^a connection can have at most`},
		{"58P01", `^(no such file|no file matches)`},
		{"58030", `^cannot (read|write) `},
		{"22012", `^division by zero`},
		{"0A000", `^[^:']* (is|are) not supported`},
	} {
		causes = append(causes, cause{row[0], regexp.MustCompile(row[1])})
	}
	return causes
})

// explain turns an error of the engine about text into a failure. Any other stays as it is.
func explain(err error, code, text string) error {
	if _, explained := err.(*failure); explained || err == nil || err == errGone {
		return err
	}
	f := &failure{code: code, text: err.Error()}
	if known, ok := err.(*engine.Error); ok {
		f.text, f.hint = known.Cause, known.Remedy
		if 0 <= known.Offset && known.Offset <= len(text) {
			f.position = 1 + utf8.RuneCountInString(text[:known.Offset])
		}
	}
	switch {
	case errors.Is(err, link.ErrReadOnly):
		f.code = "25006"
	case errors.Is(err, fence.ErrOutside), errors.Is(err, fs.ErrPermission):
		f.code = "42501"
	default:
		for _, cause := range causes() {
			if cause.pattern.MatchString(f.text) {
				f.code = cause.code
				break
			}
		}
	}
	return f
}

// response spells an error. before is the part of the query that came before the statement that failed.
func response(severity string, err error, before string) *pgproto3.ErrorResponse {
	f, ok := err.(*failure)
	if !ok {
		f = fail("XX000", "%v", err)
	}
	r := &pgproto3.ErrorResponse{Severity: severity, SeverityUnlocalized: severity, Code: f.code, Message: printable(f.text), Hint: printable(f.hint)}
	if f.position > 0 {
		r.Position = int32(f.position + utf8.RuneCountInString(before))
	}
	return r
}

func notice(level engine.Level, text string) *pgproto3.NoticeResponse {
	severity, code := "NOTICE", "00000"
	if level == engine.Warning {
		severity, code = "WARNING", "01000"
	}
	return &pgproto3.NoticeResponse{Severity: severity, SeverityUnlocalized: severity, Code: code, Message: printable(text)}
}

// printable keeps a name in a message from ending its field, or from steering the client's terminal.
func printable(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = output.Safe(line)
	}
	return strings.Join(lines, "\n")
}

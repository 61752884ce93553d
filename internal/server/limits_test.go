package server

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"
)

// eventually waits for something that another goroutine is about to do.
func eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("it never happened that %s", what)
		}
	}
}

func (s *service) statementsRunning() (count int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, c := range s.admitted {
		if c.mutex.Lock(); c.stop != nil {
			count++
		}
		c.mutex.Unlock()
	}
	return count
}

// begin starts a statement, and returns once the server is at it.
func (s *service) begin(c *client, sql string) <-chan error {
	s.tb.Helper()
	if _, err := c.Prepare(s.tb.Context(), "long", sql); err != nil {
		s.tb.Fatal(err)
	}
	done, before := make(chan error, 1), s.statementsRunning()
	go func() { _, err := c.Exec(context.Background(), "long"); done <- err }()
	eventually(s.tb, "the statement began", func() bool { return s.statementsRunning() > before })
	return done
}

func TestALongQueryHoldsUpNoOneAndCanBeCancelled(t *testing.T) {
	s := start(t, Config{})
	c, writer := s.connect(), s.connect()
	c.chain(20_000)
	done := s.begin(c, endless)
	s.cancel(&pgproto3.CancelRequest{ProcessID: c.PgConn().PID(), SecretKey: []byte("guess")})
	for i := range 20 {
		writer.exec("INSERT EDGE ('new', $1) INTO g", i)
	}
	if writer.expect("[[20020]]", "SELECT edges FROM g"); len(done) > 0 {
		t.Fatal(<-done)
	}
	if c.PgConn().CancelRequest(t.Context()); codeOf(<-done) != "57014" {
		t.Error("it was not cancelled")
	}
	c.expect("[[20020]]", "SELECT edges FROM g")
}

func TestALongChangeHoldsUpNoQuery(t *testing.T) {
	s := start(t, Config{})
	c, reader := s.connect(), s.connect()
	c.chain(20_000)
	reader.exec("CREATE STREAM h; INSERT EDGE (1, 2)")
	done := s.begin(c, "INSERT INTO g SELECT src, 'hub' FROM g.edges UNION ALL SELECT 'never', ("+endless+")")
	for range 50 {
		reader.expect("[[1]]", "SELECT edges")
		reader.expect("[[20000 20000]]", "SELECT count(*), edges FROM g.edges")
		reader.expect("[[20001]]", "SELECT vertices")
		reader.exec("USE h")
	}
	if c.PgConn().CancelRequest(t.Context()); codeOf(<-done) != "57014" {
		t.Error("it was not cancelled")
	}
	reader.exec("INSERT EDGE (2, 3)")
	reader.expect("[[2]]", "SELECT edges FROM h")
}

func TestAStatementEndsWithItsClient(t *testing.T) {
	s := start(t, Config{})
	c := s.connect()
	c.chain(20_000)
	c.PgConn().Frontend().Send(&pgproto3.Query{String: endless})
	c.PgConn().Frontend().Flush()
	eventually(t, "the statement began", func() bool { return s.statementsRunning() == 1 })
	c.PgConn().Conn().Close()
	eventually(t, "the connection ended", func() bool { s.mutex.Lock(); defer s.mutex.Unlock(); return len(s.admitted) == 0 })
}

func TestAClientThatStopsReadingHoldsUpNoOne(t *testing.T) {
	s := start(t, Config{drainTime: time.Millisecond})
	stuck, writer := s.connect(), s.connect()
	writer.chain(20_000)
	stuck.exec("WATCH SELECT edges, $1 AS filling FROM g EVERY 1 EDGES", strings.Repeat("x", 1<<20))
	stuck.PgConn().Frontend().Send(&pgproto3.Query{String: "SELECT * FROM g.edges a, g.edges b"})
	stuck.PgConn().Frontend().Flush()
	eventually(t, "the statement began", func() bool { return s.statementsRunning() == 1 })
	for i := range 60 {
		writer.exec("INSERT EDGE ('new', $1) INTO g", i)
	}
	s.mutex.Lock()
	alerts := &s.admitted[stuck.PgConn().PID()].alerts
	s.mutex.Unlock()
	if alerts.mutex.Lock(); len(alerts.queued) > maxAlerts+2<<20 {
		t.Errorf("%d bytes wait for it", len(alerts.queued))
	}
	alerts.mutex.Unlock()
	stuck.PgConn().Conn().Close()
}

func TestTimeLimits(t *testing.T) {
	s := start(t, Config{})
	c := s.connect()
	c.chain(20_000)
	c.exec("SET statement_timeout = '20ms'")
	c.refuse("57014", endless)
	if got := c.exchange(&pgproto3.Query{String: "COPY g FROM STDIN"}); !strings.HasSuffix(got, "57014") {
		t.Error(got)
	}
	c.exec("RESET statement_timeout")
	c.expect("[[20000]]", "SELECT edges FROM g")

	capped := &conn{server: s.Server}
	if capped.startSettings(map[string]string{"options": "-c statement_timeout=100h"}); capped.settings.timeout != DefaultStatementTimeout {
		t.Errorf("a client raised the limit to %v", capped.settings.timeout)
	}
	silent, err := net.Dial("tcp", start(t, Config{loginTime: 20 * time.Millisecond}).Address())
	if err != nil {
		t.Fatal(err)
	}
	defer silent.Close()
	if _, err := silent.Read(make([]byte, 1)); err != io.EOF {
		t.Error(err)
	}
}

func TestLimitsOnWatches(t *testing.T) {
	s := start(t, Config{})
	writer := s.connect()
	writer.chain(20_000)
	s.config.StatementTimeout = time.Second
	watcher := s.connectAs("reader")
	watcher.exec("WATCH " + endless + " EVERY 1 EDGES")
	writer.exec("INSERT EDGE ('a', 'b'); INSERT EDGE ('b', 'c')")
	watcher.expect("[[20002]]", "SELECT edges FROM g")
	if !strings.Contains(watcher.notices[0], "it is ended") {
		t.Error(watcher.notices)
	}
	watcher.refuse("54000", strings.Repeat("WATCH g.merges;", 100))
}

func TestTooManyConnections(t *testing.T) {
	s := start(t, Config{MaxConnections: 1})
	c := s.connect()
	if _, err := s.dial(s.url("edgewise")); codeOf(err) != "53300" {
		t.Error(err)
	}
	c.Close(t.Context())
	eventually(t, "there was room", func() bool { _, err := s.dial(s.url("edgewise")); return err == nil })
}

func TestAFaultEndsOneConnection(t *testing.T) {
	s := start(t, Config{})
	bystander := s.connect()
	for bytes, code := range map[string]string{"Q\x7f\xff\xff\xff": "54000", "?\x00\x00\x00\x04": "08P01", "B\x00\x00\x00\x05x": "08P01", "Q\x00\x00\x00\x01": "08P01"} {
		c := s.connect()
		io.WriteString(c.PgConn().Conn(), bytes)
		if got := c.exchange(); got != code {
			t.Errorf("%q: %s", bytes, got)
		}
	}
	sessionValues["fault"] = func(*conn) any { panic("on purpose") }
	defer delete(sessionValues, "fault")
	s.connect().refuse("XX000", "SELECT fault()")
	bystander.expect("[[1]]", "SELECT 1")
}

func TestDraining(t *testing.T) {
	s := start(t, Config{drainTime: time.Minute})
	idle, copying := s.connect(), s.connect()
	idle.exec("CREATE STREAM g")
	rows, more := io.Pipe()
	copied := make(chan error)
	go func() { _, err := copying.copyIn("COPY g FROM STDIN", rows); copied <- err }()
	eventually(t, "the COPY began", func() bool { return s.statementsRunning() == 1 })
	go s.stop()
	if got := idle.exchange(); got != "57P01" {
		t.Error(got)
	}
	io.WriteString(more, "1\t2\n")
	if more.Close(); <-copied != nil {
		t.Error("the running statement was not let finish")
	}
	s.stop()
	if results, err := s.db.Exec(t.Context(), "SELECT edges FROM g"); err != nil || fmt.Sprint(results[0].Rows) != "[[1]]" {
		t.Error(results, err)
	}

	s = start(t, Config{drainTime: time.Millisecond})
	c := s.connect()
	c.chain(20_000)
	done := s.begin(c, endless)
	if s.stop(); codeOf(<-done) != "57P01" {
		t.Error("the long statement was not stopped")
	}
}

// script is a socket that gives some bytes, and keeps what it is sent.
type script struct {
	net.Conn
	in  io.Reader
	out bytes.Buffer
}

func (s *script) Read(p []byte) (int, error)     { return s.in.Read(p) }
func (s *script) Write(p []byte) (int, error)    { return s.out.Write(p) }
func (*script) Close() error                     { return nil }
func (*script) RemoteAddr() net.Addr             { return &net.TCPAddr{} }
func (*script) SetDeadline(time.Time) error      { return nil }
func (*script) SetReadDeadline(time.Time) error  { return nil }
func (*script) SetWriteDeadline(time.Time) error { return nil }

func encode(messages ...pgproto3.FrontendMessage) (out []byte) {
	for _, message := range messages {
		out, _ = message.Encode(out)
	}
	return out
}

// converseWith gives a server the bytes of a client, and holds it to answering in whole messages and without a panic.
func converseWith(t *testing.T, s *service, sent []byte) {
	socket := &script{in: bytes.NewReader(sent)}
	c := newConn(s.Server, socket)
	c.serve()
	s.forget(c)
	c.writing.Lock()
	defer c.writing.Unlock()
	frontend := pgproto3.NewFrontend(bytes.NewReader(bytes.TrimLeft(socket.out.Bytes(), "N")), nil)
	for {
		message, err := frontend.Receive()
		if failure, ok := message.(*pgproto3.ErrorResponse); ok && failure.Code == "XX000" || err != nil && err != io.ErrUnexpectedEOF {
			t.Fatalf("%+v, %v", message, err)
		} else if err != nil {
			return
		}
	}
}

var hello = &pgproto3.StartupMessage{ProtocolVersion: pgproto3.ProtocolVersion30, Parameters: map[string]string{"user": "edgewise", "options": "-c statement_timeout=100"}}

func FuzzLogin(f *testing.F) {
	f.Add(encode(&pgproto3.SSLRequest{}, hello, &pgproto3.SASLInitialResponse{AuthMechanism: mechanism, Data: []byte("n,,n=,r=abc")}, &pgproto3.SASLResponse{Data: []byte("c=biws,r=abc,p=AAAA")}))
	f.Add(encode(&pgproto3.GSSEncRequest{}, &pgproto3.CancelRequest{ProcessID: 1, SecretKey: []byte("abcd")}))
	s := start(f, Config{Password: "one"})
	f.Fuzz(func(t *testing.T, sent []byte) {
		if converseWith(t, s, sent); s.lastID != 0 {
			t.Fatal("it got in")
		}
	})
}

func FuzzMessages(f *testing.F) {
	f.Add(encode(&pgproto3.Parse{Query: "SELECT $1, edges FROM g", ParameterOIDs: []uint32{oidNumeric}}, &pgproto3.Describe{ObjectType: 'S'},
		&pgproto3.Bind{ParameterFormatCodes: []int16{1}, Parameters: [][]byte{{0, 1, 0, 0, 0, 0, 0, 2, 0, 7}}, ResultFormatCodes: []int16{1}},
		&pgproto3.Execute{MaxRows: 1}, &pgproto3.Close{ObjectType: 'P'}, &pgproto3.Sync{}))
	f.Add(encode(&pgproto3.Query{String: "COPY g FROM STDIN"}, &pgproto3.CopyData{Data: []byte("1\t\\x32\n")}, &pgproto3.CopyDone{}))
	s := start(f, Config{})
	s.connect().exec("CREATE STREAM g")
	f.Fuzz(func(t *testing.T, sent []byte) { converseWith(t, s, append(encode(hello), sent...)) })
}

func FuzzStatements(f *testing.F) {
	for _, sql := range []string{
		"DECLARE c NO SCROLL CURSOR WITH HOLD FOR SELECT * FROM g.vertices; FETCH FORWARD 1 FROM c; CLOSE ALL",
		"SET SESSION TIME ZONE E'a\\tb', -1; RESET ALL; SHOW TRANSACTION ISOLATION LEVEL", "BEGIN READ ONLY; SAVEPOINT a; ROLLBACK TO a; DEALLOCATE ALL",
		`COPY g (src, "dst") TO STDOUT WITH (FORMAT csv, HEADER, FORCE_QUOTE *)`, "COPY (SELECT 1) TO STDOUT BINARY; COPY g FROM STDIN NULL AS ''",
		`SELECT current_setting('timezone') AS a, pg_catalog.version(); SELECT t.oid, (1) "b" FROM pg_type t`,
	} {
		f.Add(sql)
	}
	s := start(f, Config{})
	s.connect().exec("CREATE STREAM g; INSERT EDGE (1, 2)")
	f.Fuzz(func(t *testing.T, sql string) {
		copyTarget(sql)
		converseWith(t, s, encode(hello, &pgproto3.Query{String: sql}))
	})
}

// FuzzCopyRows reads any bytes as rows, and holds each format to reading back a field that it wrote.
func FuzzCopyRows(f *testing.F) {
	f.Add("1\t\\N\\101\n\"a\"\"b\",c\r\n")
	f.Add(binarySignature + "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x01\x00\x00\x00\x01a\xff\xff")
	f.Fuzz(func(t *testing.T, text string) {
		for _, name := range []string{"text", "csv", "binary"} {
			format := &copyFormat{}
			format.configure(map[string]string{"format": name})
			reader := func(data []byte) *rowReader {
				return &rowReader{copyFormat: format, in: bufio.NewReader(bytes.NewReader(data))}
			}
			reader([]byte(text)).writeCSV(io.Discard)
			if r := reader(format.appendLine(nil, []any{"a", text})); !format.binary && (r.next() != nil || len(r.ends) != 2 || string(r.fields) != "a"+text) {
				t.Errorf("%s: %q came back as %q", name, text, r.fields)
			}
		}
	})
}

package server

import (
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func (s *service) port() string {
	_, port, _ := net.SplitHostPort(s.Address())
	return port
}

// need skips a test unless the given command succeeds.
func need(tb testing.TB, name string, args ...string) {
	if err := exec.Command(name, args...).Run(); err != nil {
		tb.Skipf("%s %s: %v", name, strings.Join(args, " "), err)
	}
}

func succeed(tb testing.TB, command *exec.Cmd) string {
	tb.Helper()
	out, err := command.CombinedOutput()
	if err != nil {
		tb.Fatalf("%v: %s", err, out)
	}
	return string(out)
}

func (s *service) psql(args ...string) *exec.Cmd {
	return exec.CommandContext(s.tb.Context(), "psql", append([]string{"-XAt", "-v", "ON_ERROR_STOP=1", s.url("edgewise:one")}, args...)...)
}

func TestPsql(t *testing.T) {
	need(t, "psql", "--version")
	t.Chdir(t.TempDir())
	cert, key := certificate(t)
	s := start(t, Config{Password: "one", CertFile: cert, KeyFile: key})
	os.WriteFile("in.csv", []byte("source,target\nann,\"b,ob\"\n"), 0o666)
	session := s.psql()
	session.Stdin = strings.NewReader(`SET client_min_messages = warning;
CREATE STREAM g;
\copy g from 'in.csv' csv header
COPY g FROM STDIN;
1	2
\.
SELECT components, connected FROM g;
\copy (SELECT src, dst FROM g.edges) to 'out.csv' with (format csv, header)
\dt
\dt h*
`)
	if out := succeed(t, session); !strings.HasPrefix(out, "SET\nCREATE STREAM\nCOPY 1\nCOPY 1\n2|f\nCOPY 2\npublic|g|stream|edgewise\n") || strings.Count(out, "|g|") != 1 {
		t.Error(out)
	}
	if out, _ := os.ReadFile("out.csv"); string(out) != "src,dst\n1,2\nann,\"b,ob\"\n" {
		t.Errorf("%q", out)
	}

	c := s.connectAs("edgewise:one")
	c.exec("DROP STREAM g")
	c.chain(20_000)
	var said strings.Builder
	session = s.psql("-c", endless)
	session.Stderr = &said
	if err := session.Start(); err != nil {
		t.Fatal(err)
	}
	seen := 0 // the statement is described first, and then run
	eventually(t, "the statement began", func() bool { seen += s.statementsRunning(); return seen > 20 })
	session.Process.Signal(os.Interrupt)
	if session.Wait(); !strings.Contains(said.String(), "canceling statement") {
		t.Error(said.String())
	}
}

func TestPsycopg2AndPandas(t *testing.T) {
	const python = "/usr/bin/python3" // which has the system's packages
	need(t, python, "-c", "import pandas, psycopg2")
	succeed(t, exec.CommandContext(t.Context(), python, "testdata/client.py", start(t, Config{Password: "one"}).port()))
}

func TestJDBC(t *testing.T) {
	const driver = "/usr/share/java/postgresql.jar"
	need(t, "javac", "-version")
	if _, err := os.Stat(driver); err != nil {
		t.Skip(err)
	}
	succeed(t, exec.CommandContext(t.Context(), "java", "-cp", driver, "testdata/Client.java", start(t, Config{Password: "one"}).port()))
}

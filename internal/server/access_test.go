package server

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/engine"
)

func TestLogins(t *testing.T) {
	for config, logins := range map[*Config]map[string]bool{
		{}: {"anyone": true, "reader": true},
		{Password: "one", ReaderPassword: "twö"}: {"edgewise:one": true, "reader:tw%C3%B6": true, "edgewise:tw%C3%B6": false, "reader:one": false, "edgewise": false, "postgres:one": false},
		{Password: "one"}:                        {"reader": false, "reader:one": false},
		{ReaderPassword: "two"}:                  {"edgewise": false, "edgewise:two": false, "reader:two": true},
	} {
		s := start(t, *config)
		for login, admitted := range logins {
			if _, err := s.dial(s.url(login)); admitted && err != nil || !admitted && codeOf(err) != "28P01" {
				t.Errorf("%s with %+v: %v", login, *config, err)
			}
		}
	}
}

func TestTheReaderChangesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	s := startWith(t, Config{Allow: []string{"."}}, engine.Options{Path: filepath.Join(t.TempDir(), "g.db")})
	s.connect().exec("CREATE STREAM g; INSERT EDGE (1, 2); SAVE g TO 'g.stream'; COPY g.edges TO 'g.csv'")
	reader := s.connectAs("reader")
	reader.exec("SET default_transaction_read_only = off; BEGIN READ WRITE")
	for _, sql := range []string{
		"INSERT EDGE (2, 3) INTO g", "INSERT VERTEX 5 INTO g", "DELETE EDGE (1, 2) FROM g", "CREATE STREAM h", "DROP STREAM g",
		"ALTER STREAM g ADD MST", "LOAD 'g.csv' INTO g", "FOLLOW 'g.csv' INTO g", "MERGE 'g.stream' INTO g", "RESTORE h FROM 'g.stream'",
		"SAVE g TO 'h.stream'", "COPY g.edges TO 'h.csv'", "CREATE WATCH w AS g.merges TO 'w.jsonl'", "DROP WATCH w",
		"CREATE STREAM h AS SPANNER(t=2) OF g", "CREATE STREAM h AS SELECT * FROM g.edges", "INSERT INTO g SELECT * FROM g.edges",
		"DELETE FROM g WHERE weight > 0", "DELETE VERTEX 1 FROM g", "VACUUM", "CREATE FEED f INTO g FROM 'g.csv'", "DROP FEED f",
	} {
		reader.refuse("25006", sql)
	}
	for _, sql := range []string{"USE g", "SHOW STREAMS", "SHOW FEEDS", "SHOW WATCHES", "DESCRIBE g", "EXPLAIN SELECT edges", "SELECT * FROM 'g.csv'"} {
		reader.exec(sql)
	}
}

func TestTheFence(t *testing.T) {
	t.Chdir(t.TempDir())
	os.Mkdir("open", 0o777)
	os.Mkdir("closed", 0o777)
	os.Mkdir("open/linked", 0o777)
	os.WriteFile("open/a.csv", []byte("1,2\n"), 0o666)
	os.WriteFile("closed/secret.csv", []byte("3,4\n"), 0o666)
	if os.Symlink("../../closed/secret.csv", "open/linked/b.csv") != nil || os.Symlink("../closed", "open/door") != nil {
		t.Skip("links cannot be made here")
	}
	// The broker that is not allowed is a socket of this test, which must never be called.
	broker, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer broker.Close()
	go func() {
		if _, err := broker.Accept(); err == nil {
			t.Error("the broker was reached")
		}
	}()
	c := startWith(t, Config{Allow: []string{"open"}}, engine.Options{Path: "open/g.db"}).connect()
	c.exec("CREATE STREAM g; LOAD 'open/*.csv' INTO g; COPY g.edges TO 'open/out.tsv'; SAVE g TO 'open/g.stream'; RESTORE h FROM 'open/g.stream'")

	reads := []string{
		"LOAD '%' INTO g", "FOLLOW '%' INTO g", "SELECT * FROM '%'", "RESTORE i FROM '%'", "MERGE '%' INTO g", "CREATE STREAM i AS SPANNER(t=2) OF '%'",
		"INSERT INTO g SELECT * FROM '%'", "LOAD '%' INTO g (resume=true)", "EXPLAIN SELECT * FROM '%'",
		"WATCH SELECT count(*) FROM g.edges, '%' EVERY 1 EDGES",
	}
	for _, path := range []string{
		"closed/secret.csv", "closed/secre.csv", "closed", "open/../closed/secret.csv", "open/linked/b.csv", "open/linked", "open/linked/*.csv",
		"open/door/secret.csv", "open/d*/*.csv", "*/secret.csv", "open/*/../../closed/*", "open/g.db", "open/g.d?",
	} {
		for _, sql := range reads {
			if refusal := c.refuse("42501", strings.Replace(sql, "%", path, 1)); !strings.Contains(path, "secret") && strings.Contains(refusal.Message+refusal.Hint, "secret") {
				t.Errorf("%s of %s names a closed file: %s", sql, path, refusal.Message)
			}
		}
		// A feed may be waiting for other files, so it need only leave these alone.
		if _, err := c.Exec(t.Context(), "CREATE FEED f INTO g FROM '"+path+"'"); codeOf(err) != "42501" {
			state := ""
			eventually(t, "the feed of "+path+" was refused a file", func() bool {
				state = fmt.Sprint(c.rows("SHOW FEEDS")[0][3:])
				return !strings.Contains(state, "starting")
			})
			if c.exec("DROP FEED f"); !strings.HasPrefix(state, "[0 0 ") || strings.Contains(state, "secret") {
				t.Errorf("the feed of %s: %s", path, state)
			}
		}
	}
	for _, path := range []string{"closed/new", "open/../new", "open/door/new", "open/g.db"} {
		for _, sql := range []string{"COPY g.edges TO '%.csv'", "SAVE g TO '%'", "CREATE WATCH w AS g.merges TO '%.jsonl'"} {
			c.refuse("42501", strings.Replace(sql, "%", path, 1))
		}
	}
	c.refuse("42501", "COPY g.edges TO 'open/linked/b.csv'")
	c.refuse("42501", "SALVAGE DATABASE 'closed/secret.csv' TO 'open/new.db'")
	c.refuse("42501", "SALVAGE DATABASE 'open/g.db' TO 'open/new.db'")
	for _, sql := range []string{"CREATE WATCH w AS g.merges TO '%'", "CREATE FEED f INTO g FROM '%'", "FOLLOW '%' INTO g"} {
		c.refuse("42501", strings.Replace(sql, "%", "kafka://"+broker.Addr().String()+"/t", 1))
	}
	if files, _ := filepath.Glob("closed/*"); len(files) != 1 {
		t.Error(files)
	}
	c.expect("[[1]]", "SELECT edges FROM g")
	start(t, Config{}).connect().refuse("42501", "CREATE STREAM g; LOAD 'open/a.csv' INTO g")
}

// certificate writes one for 127.0.0.1 that signs itself.
func certificate(t *testing.T) (certFile, keyFile string) {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		Subject: pkix.Name{CommonName: "127.0.0.1"}, IsCA: true, BasicConstraintsValid: true,
	}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		t.Fatal(err)
	}
	keyBytes, _ := x509.MarshalPKCS8PrivateKey(key)
	certFile, keyFile = filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), 0o666)
	os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyBytes}), 0o600)
	return certFile, keyFile
}

func TestTLS(t *testing.T) {
	cert, key := certificate(t)
	s := start(t, Config{Password: "one", CertFile: cert, KeyFile: key, Allow: []string{filepath.Dir(key)}})
	c, err := s.dial(s.url("edgewise:one") + "?sslmode=verify-full&sslrootcert=" + cert)
	if err != nil {
		t.Fatal(err)
	}
	c.refuse("42501", "SELECT * FROM '"+key+"'")
	if _, err := s.dial(s.url("edgewise:one") + "?sslmode=disable"); codeOf(err) != "28000" {
		t.Error(err)
	}
}

// This asks the check itself, so that no test ever listens beyond loopback.
func TestOtherMachinesNeedTLSAndAPassword(t *testing.T) {
	cert, key := certificate(t)
	for config, allowed := range map[*Config]bool{
		{}: false, {Password: "one"}: false, {CertFile: cert, KeyFile: key}: false, {Password: "one", CertFile: cert, KeyFile: key}: true,
	} {
		s := start(t, *config)
		for _, ip := range []net.IP{nil, net.IPv4zero, net.IPv6zero, net.IPv4(192, 0, 2, 1)} {
			if err := s.checkExposure(ip); (err == nil) != allowed {
				t.Errorf("%v with %+v: %v", ip, *config, err)
			}
		}
	}
}

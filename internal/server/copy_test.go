package server

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func (c *client) copyIn(sql string, rows io.Reader) (string, error) {
	tag, err := c.PgConn().CopyFrom(c.tb.Context(), rows, sql)
	return tag.String(), err
}

func TestCopyCarriesAnyName(t *testing.T) {
	c := start(t, Config{}).connect()
	c.exec("CREATE STREAM g")
	for i, name := range []string{"#a", " b ", "c\td", "e\nf", "g\r\nh", `\N`, `\.`, `"i"`, "j,k", "'=l", "=m", "''+n", "'o", "007", "é", `p\`, "%q", "-", "+"} {
		c.exec("INSERT EDGE ($1, $2, $3) INTO g", name, "hub", float64(i)/3)
	}
	want := fmt.Sprint(c.rows("SELECT * FROM g.edges"))
	for _, options := range []string{"", "CSV", "WITH CSV HEADER", "(FORMAT csv, DELIMITER ';', QUOTE '''', ESCAPE '\\', NULL 'nil')", "(FORMAT binary)", `WITH DELIMITER AS E'\t' NULL AS E'\\N'`, "(DELIMITER ',')"} {
		var rows bytes.Buffer
		if tag, err := c.PgConn().CopyTo(t.Context(), &rows, "COPY (SELECT * FROM g.edges) TO STDOUT "+options); err != nil || tag.RowsAffected() != 19 {
			t.Fatal(options, tag, err)
		}
		c.exec("DROP STREAM IF EXISTS h; CREATE STREAM h")
		if tag, err := c.copyIn("COPY h FROM STDIN "+options, iotest.OneByteReader(&rows)); tag != "COPY 19" {
			t.Fatal(options, tag, err)
		}
		c.expect(want, "SELECT * FROM h.edges")
	}
}

func TestCopyColumns(t *testing.T) {
	c := start(t, Config{}).connect()
	for sql, rows := range map[string]string{
		"COPY g FROM STDIN": "1\t2\t5\t2024-01-02 03:04:05+00\n\\.\nrest",
		`COPY "g"("weight", _, "dst", "src") FROM stdin`:                       "5\tx\t\\062\t\\x31",
		"COPY g FROM STDIN CSV HEADER":                                         "\uFEFFscore,target,source\r\n5,2,1\r\n",
		"COPY g FROM STDIN (FORMAT csv, HEADER, src='a', dst='b', weight='c')": "c,a,b\n5,1,2\n",
		"COPY g (src, dst, weight, op) FROM STDIN CSV":                         "1,2,5,+\n1,3,1,+\n1,3,1,-\n",
		"COPY g FROM STDIN (ON_ERROR ignore)":                                  "1\t2\t5\n\\N\t3\t1\n",
	} {
		c.exec("DROP STREAM IF EXISTS g; CREATE STREAM g")
		if _, err := c.copyIn(sql, strings.NewReader(rows)); err != nil {
			t.Fatalf("%s: %v", sql, err)
		}
		c.expect("[[1 2 5]]", "SELECT * FROM g.edges")
	}
	var rows strings.Builder
	if _, err := c.PgConn().CopyTo(t.Context(), &rows, "COPY g (dst, src) TO STDOUT CSV HEADER"); rows.String() != "dst,src\n2,1\n" {
		t.Errorf("%q, %v", rows.String(), err)
	}
}

func TestAFailedCopyChangesNothing(t *testing.T) {
	s := start(t, Config{})
	c := s.connect()
	c.exec("CREATE STREAM g")
	for _, bad := range []struct {
		code, sql string
		rows      io.Reader
	}{
		{"22000", "COPY g FROM STDIN", strings.NewReader("1\t2\t1\n3\t4\theavy\n")},
		{"22P04", "COPY g FROM STDIN CSV", strings.NewReader("1,2\n\"3,4\n")},
		{"22P04", "COPY g (src, dst) FROM STDIN CSV", strings.NewReader("1,2,3\n")},
		{"22P04", "COPY g FROM STDIN BINARY", strings.NewReader("1,2\n")},
		{"57014", "COPY g FROM STDIN", io.MultiReader(strings.NewReader("1\t2\n"), iotest.ErrReader(errors.New("no more")))},
		{"42P01", "COPY h FROM STDIN", strings.NewReader("1\t2\n")},
		{"42601", "COPY g (a, b) FROM STDIN", strings.NewReader("1\t2\n")},
	} {
		if _, err := c.copyIn(bad.sql, bad.rows); codeOf(err) != bad.code {
			t.Errorf("%s: %v", bad.sql, err)
		}
		c.expect("[[0]]", "SELECT vertices FROM g")
	}
	if _, err := s.connectAs("reader").copyIn("COPY g FROM STDIN", strings.NewReader("1\t2\n")); codeOf(err) != "25006" {
		t.Error(err)
	}
}

func TestASlowCopyHoldsUpNoOne(t *testing.T) {
	s := start(t, Config{})
	c, other := s.connect(), s.connect()
	c.exec("CREATE STREAM g")
	rows, more := io.Pipe()
	done := make(chan error)
	go func() { _, err := c.copyIn("COPY g FROM STDIN", rows); done <- err }()
	io.WriteString(more, strings.Repeat("1\t2\n", 100_000))
	other.exec("INSERT EDGE (3, 4) INTO g")
	other.expect("[[1]]", "SELECT edges FROM g")
	if more.Close(); <-done != nil {
		t.Fatal("the COPY failed")
	}
	other.expect("[[2]]", "SELECT edges FROM g")
}

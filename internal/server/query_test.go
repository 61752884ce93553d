package server

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"
)

var modes = []pgx.QueryExecMode{
	pgx.QueryExecModeCacheStatement, pgx.QueryExecModeCacheDescribe, pgx.QueryExecModeDescribeExec, pgx.QueryExecModeExec, pgx.QueryExecModeSimpleProtocol,
}

func TestTypesAndParameters(t *testing.T) {
	for _, mode := range modes {
		c := start(t, Config{}).connect()
		at, odd := time.Date(2024, 3, 4, 5, 6, 7, 8000, time.UTC), `o'b\ri"en; --$2`
		c.exec("CREATE STREAM g WITH WINDOW 1 HOUR, EXACT")
		if tag := c.exec("INSERT EDGE ($1, $2, $3) AT $4 INTO g", mode, 7, odd, 2.5, at); tag != "INSERT 0 1" {
			t.Error(tag)
		}
		got := c.rows("SELECT components, mst_weight, connected($1, $2), component($2), path($1, $2), NULL FROM g", mode, "7", odd)
		if want := [][]any{{int64(1), 2.5, true, "7", "7 -> " + odd, nil}}; !reflect.DeepEqual(got, want) {
			t.Errorf("%v: %#v", mode, got)
		}
		c.expect("[[2]]", "SELECT size FROM g.components WHERE size > $1 LIMIT $2", mode, 1, 10)
		c.exec("INSERT VERTEX '007'")
		c.expect("[[007]]", "SELECT vertex FROM g.vertices WHERE vertex = $1 AND connected = $2", mode, "007", false)
		if now, ok := c.rows("SELECT now()", mode)[0][0].(time.Time); !ok || time.Since(now).Abs() > time.Minute {
			t.Errorf("%v: now() is %v", mode, now)
		}
		if tag := c.exec("DELETE EDGE ($1, $2) FROM g", mode, odd, 7); tag != "DELETE 1" {
			t.Error(tag)
		}
	}
}

func TestEmptyResultsHaveTypes(t *testing.T) {
	c := start(t, Config{}).connect()
	c.exec("CREATE STREAM g")
	for sql, want := range map[string][]uint32{
		"SELECT * FROM g.edges":                            {oidText, oidText, oidFloat8},
		"SELECT count(*), avg(size) > 1 FROM g.components": {oidInt8, oidBool},
		"SHOW STREAMS":                                     {oidText, oidInt8, oidInt8, oidInt8, oidInt8},
	} {
		described, err := c.Prepare(t.Context(), "", sql)
		if err != nil {
			t.Fatal(err)
		}
		var got []uint32
		for _, field := range described.Fields {
			got = append(got, field.DataTypeOID)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: %v", sql, got)
		}
	}
	for _, sql := range []string{"SHOW SUMMARIES", "EXPLAIN SELECT components FROM g"} {
		if len(c.rows(sql)) == 0 {
			t.Errorf("%s gave no rows", sql)
		}
	}
}

func TestErrorCodes(t *testing.T) {
	t.Chdir(t.TempDir())
	c := start(t, Config{Allow: []string{"."}}).connect()
	c.exec("CREATE STREAM g; INSERT EDGE (1, 2); CREATE STREAM s AS SPANNER(t=2) OF g; CREATE WATCH w AS g.merges TO 'w.jsonl'")
	for sql, code := range map[string]string{
		"SELEC 1":                  "42601",
		"SELECT components FROM h": "42P01",
		"CREATE STREAM g":          "42P07",
		"CREATE WATCH w AS g.merges TO 'w.jsonl'": "42710",
		"DROP WATCH v":                       "42704",
		"SELECT nothing(1) FROM g":           "42883",
		"SELECT nothing FROM g.edges":        "42703",
		"SELECT distance(1, 9) FROM g":       "P0002",
		"INSERT EDGE (1, 2) INTO s":          "42809",
		"LOAD 'missing.txt' INTO g":          "58P01",
		"SAVE g TO 'missing/g.stream'":       "58030",
		"SET nothing = 1":                    "42704",
		"SET client_encoding = 'LATIN1'":     "0A000",
		"BEGIN ISOLATION LEVEL SERIALIZABLE": "0A000",
		"SELECT * FROM pg_catalog.pg_proc":   "0A000",
		"SELECT '\xff'":                      "22021",
	} {
		c.refuse(code, sql)
	}
	sql := "SELECT 'é'; SELECT componets FROM g"
	if refusal := c.refuse("42883", sql); refusal.Position != 20 || !strings.Contains(refusal.Hint, "components") {
		t.Errorf("%+v", refusal)
	}
	c.refuse("42601", "INSERT EDGE (2, 3) INTO g; oops")
	c.expect("[[1]]", "SELECT edges FROM g")
}

func TestFootersAndWarningsAreNotices(t *testing.T) {
	c := start(t, Config{}).connect()
	c.exec("CREATE STREAM g WITH SPANNER(t=2); INSERT EDGE (1, 2), (2, 3), (3, 1)")
	c.notices = nil
	c.expect("[[2]]", "SELECT distance(1, 3) FROM g")
	if len(c.notices) != 1 || !strings.HasPrefix(c.notices[0], "NOTICE: distance: between 1 and 2, from SPANNER(t=2)") {
		t.Errorf("%q", c.notices)
	}
	c.exec("SET client_min_messages TO warning")
	c.notices = nil
	if c.expect("[[2]]", "SELECT distance(1, 3) FROM g"); c.notices != nil {
		t.Errorf("%q", c.notices)
	}
	c.expect("[[warning]]", "SHOW client_min_messages")
	c.exec("DISCARD ALL")
	c.expect("[[notice]]", "SHOW client_min_messages", pgx.QueryExecModeSimpleProtocol)
}

func TestEachStatementCommitsItself(t *testing.T) {
	s := start(t, Config{})
	c, other := s.connect(), s.connect()
	c.exec("CREATE STREAM g")
	c.exec("BEGIN; SELECT edges FROM g; ROLLBACK")
	c.exec("BEGIN; INSERT EDGE (1, 2)")
	other.expect("[[1]]", "SELECT edges FROM g")
	c.exec("SAVEPOINT a; SELECT edges FROM g; ROLLBACK TO a")
	if refusal := c.refuse("0A000", "ROLLBACK"); !strings.Contains(refusal.Message, "commits itself") || c.PgConn().TxStatus() != 'I' {
		t.Error(refusal)
	}
	c.exec("BEGIN READ ONLY")
	c.refuse("25006", "INSERT EDGE (2, 3)")
	c.exec("ROLLBACK; BEGIN; INSERT EDGE (2, 3); COMMIT; ROLLBACK")
}

func TestEachConnectionHasItsOwnStreamAndWatches(t *testing.T) {
	s := start(t, Config{})
	watcher, writer := s.connectAs("reader"), s.connect()
	writer.exec("CREATE STREAM g; CREATE STREAM h")
	watcher.exec("LISTEN watch; WATCH g.merges")
	writer.exec("INSERT EDGE (8, 9); INSERT EDGE ('a', 'b') INTO g; UNWATCH; DELETE EDGE ('a', 'b'); USE h")
	for _, want := range []string{`"event":"merge","kept":"a","other":"b","size":2`, `"event":"split"`} {
		alert, err := watcher.WaitForNotification(t.Context())
		if err != nil || alert.Channel != "watch" || !strings.Contains(strings.ReplaceAll(alert.Payload, " ", ""), want) {
			t.Fatal(alert, err)
		}
	}
	watcher.expect("[[0]]", "SELECT edges")
	writer.expect("[[1]]", "SELECT edges")
	writer.expect("[]", "SHOW WATCHES")
}

// exchange sends messages, and spells the types of those that come back, up to ReadyForQuery.
func (c *client) exchange(messages ...pgproto3.FrontendMessage) string {
	c.tb.Helper()
	frontend := c.PgConn().Frontend()
	for _, message := range messages {
		frontend.Send(message)
	}
	frontend.Flush()
	var types []string
	for {
		message, err := frontend.Receive()
		if _, ready := message.(*pgproto3.ReadyForQuery); ready || err != nil {
			return strings.Join(slices.Compact(types), " ")
		}
		switch m := message.(type) {
		case *pgproto3.NoticeResponse:
		case *pgproto3.ErrorResponse:
			types = append(types, m.Code)
		case *pgproto3.CommandComplete:
			types = append(types, string(m.CommandTag))
		default:
			types = append(types, strings.TrimPrefix(fmt.Sprintf("%T", message), "*pgproto3."))
		}
	}
}

func TestAPortalKeepsItsStateAndHoldsUpNoWriter(t *testing.T) {
	s := start(t, Config{})
	c := s.connect()
	c.chain(10_000)
	c.exec("BEGIN")
	step := func(want string, messages ...pgproto3.FrontendMessage) {
		t.Helper()
		if got := c.exchange(append(messages, &pgproto3.Sync{})...); got != want {
			t.Errorf("got %s, not %s", got, want)
		}
	}
	step("ParseComplete BindComplete DataRow PortalSuspended",
		&pgproto3.Parse{Query: "SELECT * FROM g.edges"}, &pgproto3.Bind{DestinationPortal: "p"}, &pgproto3.Execute{Portal: "p", MaxRows: 10})
	s.connect().exec("INSERT EDGE ('x', 'y') INTO g")
	c.exec("DROP STREAM g")
	step("DataRow SELECT 9990", &pgproto3.Execute{Portal: "p"})
	step("34000", &pgproto3.Execute{Portal: "q"}, &pgproto3.Execute{Portal: "p"})
	step("ParseComplete 08P01", &pgproto3.Parse{Query: "SELECT $1"}, &pgproto3.Bind{})
	step("42601", &pgproto3.Parse{Query: "SELECT 1; SELECT 2"})
	step("ParseComplete BindComplete NoData EmptyQueryResponse",
		&pgproto3.Parse{Query: "-- nothing"}, &pgproto3.Bind{}, &pgproto3.Describe{ObjectType: 'P'}, &pgproto3.Execute{})
}

func TestCursors(t *testing.T) {
	c := start(t, Config{}).connect()
	c.chain(5000)
	c.exec("BEGIN; DECLARE Edges NO SCROLL CURSOR FOR SELECT src, weight FROM g.edges")
	c.exec(`DECLARE "Kept" CURSOR WITH HOLD FOR SELECT $1`, "it")
	c.expect("[[0 1] [1 1]]", "FETCH FORWARD 2 FROM edges")
	c.exec("DELETE EDGE (2, 3)")
	c.expect("[[2 1]]", "FETCH edges", pgx.QueryExecModeSimpleProtocol)
	if tags := c.exec("FETCH ALL IN edges") + c.exec("FETCH NEXT FROM edges"); tags != "FETCH 4997FETCH 0" {
		t.Error(tags)
	}
	c.exec("COMMIT")
	c.refuse("34000", "FETCH edges")
	c.expect("[[it]]", `FETCH "Kept"`)
	c.refuse("34000", `CLOSE "Kept"; FETCH "Kept"`)
	c.refuse("42601", "DECLARE c CURSOR FOR DROP STREAM g")
	c.refuse("57014", "SET statement_timeout = 50; DECLARE c CURSOR FOR "+endless+"; FETCH c")
}

func TestBinaryNumerics(t *testing.T) {
	types := start(t, Config{}).connect().TypeMap()
	for _, text := range []string{"0", "7", "-12345.678", "0.00001", "100000000", "123456789012345678901234567890"} {
		var number pgtype.Numeric
		number.Scan(text)
		data, _ := types.Encode(oidNumeric, 1, number, nil)
		if got, err := decode(data, oidNumeric, true); fmt.Sprint(got) != text {
			t.Errorf("%s came as %v, %v", text, got, err)
		}
	}
}

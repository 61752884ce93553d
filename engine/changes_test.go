package engine

import (
	"strings"
	"testing"
)

func TestAChangeByAQueryWarnsOfItsDoubts(t *testing.T) {
	const streams = `CREATE STREAM s WITH SPANNER(stretch=3), EXACT(edges=0); INSERT INTO s VALUES (1, 2), (2, 3), (3, 4), (1, 4);
		CREATE STREAM g; INSERT INTO g VALUES (1, 4);`
	const far = "FROM s.vertices WHERE distance(1, vertex) > 1"
	indexed, gaps := file(t, ",source,target\n0,7,8\n1,8,9\n"), file(t, "src,dst\n1,NA\n2,NA\n")
	for _, c := range []struct{ sql, want string }{
		{"CREATE STREAM h AS SELECT 1, vertex " + far, "distance is not exact"},
		{"INSERT INTO g SELECT 1, vertex " + far, "distance is not exact"},
		{"INSERT VERTEX SELECT vertex " + far + " INTO g", "distance is not exact"},
		{"DELETE VERTEX (SELECT vertex " + far + ") FROM g", "distance is not exact"},
		{"DELETE FROM g WHERE s.distance(src, dst) > 1", "distance is not exact"},
		{"CREATE STREAM h AS SELECT dst, src, weight FROM g.edges WHERE distance(src, dst) = 1", ""},
		{"CREATE STREAM h AS SELECT * FROM " + indexed, "target was taken as weight"},
		{"CREATE STREAM h AS SELECT source, target, target AS weight FROM " + indexed, ""},
		{"INSERT INTO g SELECT * FROM " + gaps, "null='NA'"},
		{"INSERT INTO g SELECT * FROM " + gaps + " (null='')", ""},
		{"INSERT INTO g SELECT * FROM " + gaps + " (null='NA') WHERE dst IS NOT NULL", ""},
		{"INSERT INTO g SELECT 'NA', 'ZA'", ""},
		{"INSERT INTO g SELECT * FROM " + file(t, "src,dst\n4.0,5\n"), "4.0 and 4 are two vertices"},
		{"INSERT INTO g SELECT CAST(src AS INTEGER), dst FROM " + file(t, "src,dst\n4.0,5\n"), ""},
	} {
		var warned string
		check(t, open(t, Options{}).Run(t.Context(), streams+c.sql, &Session{OnMessage: func(m Message) {
			if m.Level == Warning {
				warned += m.Text
			}
		}}))
		if !strings.Contains(warned, c.want) || c.want == "" && warned != "" {
			t.Errorf("%s warned %q, want %q", c.sql, warned, c.want)
		}
	}
}

func TestADecimalCommaInAQueryNamesItsOption(t *testing.T) {
	db, from := open(t, Options{}), " FROM "+file(t, "src;dst;weight\n1;2;0,5\n2;3;1,25\n")
	for _, sql := range []string{"CREATE STREAM g AS SELECT *" + from, "SELECT *" + from + " WHERE weight > 1"} {
		if _, err := db.Exec(t.Context(), sql); err == nil || !strings.Contains(err.Error(), "decimal=','") {
			t.Errorf("%s gave %v", sql, err)
		}
	}
	expect(t, db, "CREATE STREAM g AS SELECT *"+from+" (decimal=',') WHERE weight > 1; SELECT weight FROM g.edges", "1.25")
}

package repl

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

func TestCompletion(t *testing.T) {
	t.Chdir(t.TempDir())
	os.Mkdir("data", 0o777)
	for _, name := range []string{"data/a.csv", "data/.hidden", "data/b\u202e.csv", "run.sql"} {
		os.WriteFile(name, nil, 0o666)
	}
	c := completer{
		open: &openStatement{}, streams: func() []string { return []string{"graph", "two words"} }, width: func() int { return 80 },
		vertices: func(stream, _ string) []string { return []string{"dee", "d'Or", "Dan", "in " + stream} }, fileColumns: fileColumns,
	}
	os.WriteFile("pairs.csv", []byte("left_id,right_id,Match Score\n1,2,0.5\n"), 0o666)
	for typed, want := range map[string]string{
		"sel":                                   "ect ",
		"SHOW STREAMS; S":                       "ALVAGE |AVE |ELECT |HOW ",
		"SHOW SU":                               "MMARIES",
		"SELECT\n  weighted_m":                  "atching|incut",
		"SELECT upper_":                         "bound",
		"SELECT edges FROM ":                    `"two words"|graph`,
		"SELECT * FROM graph.m":                 "atching|incut|st",
		"SELECT edges FROM g WINDOW 2 HOU":      "RS",
		"SELECT edges FROM g USING span":        "ner",
		"CREATE STREAM g WITH MST, SKE":         "TCH ",
		"CREATE STREAM g WITH sketch b":         "ipartite",
		"CREATE STREAM g WITH CONNECTIVITY(":    "k=",
		"ALTER STREAM g ADD WINDOW 1 DAY (ex":   "act=",
		"CREATE STREAM h AS SPANNER(a":          "dditive=",
		"ALTER STREAM g ADD SPANNER(method='gr": "eedy'",
		"LOAD 'x' INTO g (header=true, on_er":   "ror=",
		"LOAD 'd":                               "ata/",
		"LOAD g FROM 'data/":                    "a.csv'",
		"INSERT EDGE ('d":                       "''Or'|ee'",
		"SELECT degree('i^) FROM graph":         "n graph'",
		"SELECT * FROM graph.path('in":          " graph'",
		"SELECT max_^ FROM graph.clusters":      "degree",
		"SELECT hop^ FROM graph.clusters":       "",
		"SELECT c.^ FROM graph.edges e JOIN graph.components AS c": "component|size",
		"SELECT p.^ FROM 'pairs.csv' (header=true) p":              `"Match Score"|left_id|right_id`,
		"SELECT graph.old":                  "est",
		"LOAD 'pairs.csv' INTO g (src='l":   "eft_id'",
		"LOAD 'pairs.csv' (keys='left_id,r": "ight_id'",
		"LOAD 'pairs.csv' (format='par":     "quet'",
		"LOAD 'pairs.csv' WHERE right":      "_id",
		"SELECT * FROM 'pa":                 "irs.csv'",
		"SELECT * FROM graph.edges e JO":    "IN",
		"SELECT components FROM graph THR":  "ESHOLD",
		"CREATE F":                          "EED",
		"SHOW W":                            "ATCHES",
		"WATCH gr":                          "aph.merges",
		"-- sel":                            "",
		".m":                                "ode",
		".mode j":                           "son|sonl",
		".read r":                           "un.sql",
		"help sketch con":                   "nectivity",
	} {
		lines := typed[:strings.LastIndex(typed, "\n")+1]
		c.open.set([]byte(lines), "")
		before, after, _ := strings.Cut(typed[len(lines):], "^") // the cursor
		endings, _ := c.Do([]rune(before+after), len([]rune(before)))
		var got []string
		for _, ending := range endings {
			got = append(got, string(ending))
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
}

func TestHighlighting(t *testing.T) {
	for _, c := range []struct{ opener, line, want string }{
		{"", "select mincut, 1 x --y", green + "select" + plain + " " + cyan + "mincut" + plain + ", " + magenta + "1" + plain + " x " + faint + "--y" + plain},
		{"'", "from' x", yellow + "from'" + plain + " x"},
		{"/*", "/ from", faint + "/ from" + plain},
		{"", ".read from", ".read from"},
	} {
		if got := highlight(c.opener, c.line); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestHelpCoversEverythingAndFitsTheScreen(t *testing.T) {
	for _, topic := range slices.Concat(helpTopics(), lexer.Statements, commandNames(), []string{"", "Create Stream", "sketch", "g.edges", "distance(u, v)"}) {
		text, err := helpOn(topic)
		if err != nil {
			t.Errorf("%q: %v", topic, err)
		}
		for line := range strings.SplitSeq(text, "\n") {
			if output.Width(line) > helpWidth {
				t.Errorf("%q: too wide: %s", topic, line)
			}
		}
	}
	if _, err := helpOn("spaner"); err == nil || !strings.Contains(err.Error(), "did you mean spanner?") {
		t.Errorf("got %v", err)
	}
}

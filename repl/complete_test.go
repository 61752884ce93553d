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
	c := completer{&openStatement{}, func() []string { return []string{"graph", "two words"} }, func() int { return 80 }}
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
		"INSERT EDGE ('d":                       "",
		"-- sel":                                "",
		".m":                                    "ode",
		".mode j":                               "son|sonl",
		".read r":                               "un.sql",
		"help sketch con":                       "nectivity",
	} {
		lines := typed[:strings.LastIndex(typed, "\n")+1]
		c.open.set([]byte(lines), "")
		line := []rune(typed[len(lines):])
		endings, _ := c.Do(line, len(line))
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

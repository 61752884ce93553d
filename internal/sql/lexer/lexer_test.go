package lexer

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTokens(t *testing.T) {
	letters := map[Kind]string{Word: "w", Quoted: "q", Number: "n", String: "s", Symbol: "y", Comment: "c", Invalid: "?"}
	for text, want := range map[string]string{
		"\uFEFFSELECT\u00a0größe_2": "w[SELECT] w[größe_2]",
		`'it''s' "a""b" 'a\' ''`:    `s['it''s'] q["a""b"] s['a\'] s['']`,
		"1 1.50 .5 1. 1e-3 007":     "n[1] n[1.50] n[.5] n[1.] n[1e-3] n[007]",
		"10.0.0.1 7up 1e 0x1F":      "?[10.0.0.1] ?[7up] ?[1e] ?[0x1F]",
		"a||b<=-1//2":               "w[a] y[||] w[b] y[<=] y[-] n[1] y[/] y[/] n[2]",
		"a--b;\rc/*!*/;/**/":        "w[a] c[--b;] w[c] c[/*!*/] y[;] c[/**/]",
		"g.t ‘ \xff":                "w[g] y[.] w[t] ?[‘] ?[\xff]",
		"'open''":                   "s['open'']...",
		`"open`:                     `q["open]...`,
		"/*/":                       "c[/*/]...",
	} {
		var got []string
		for token := range Tokens(text) {
			spelled := letters[token.Kind] + "[" + text[token.Start:token.End] + "]"
			if token.Open {
				spelled += "..."
			}
			got = append(got, spelled)
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestUnquote(t *testing.T) {
	for token, want := range map[string]string{`''`: "", `''''`: "'", `'a""b'`: `a""b`, `"a""b"`: `a"b`, `'c:\new'`: `c:\new`} {
		if got := Unquote(token); got != want {
			t.Errorf("%s: got %q, want %q", token, got, want)
		}
	}
}

func TestIsKeyword(t *testing.T) {
	if !IsKeyword("select") || !IsKeyword("Window") || IsKeyword("components") {
		t.Error("keywords are matched in any letter case, and functions are not keywords")
	}
}

func TestSplitterAgreesWithTokensWhereverTheTextIsCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	parts := []string{"'", `"`, "-", "--", "/", "*", "/*", "*/", ";", "\n", " ", "\u00a0", "a", "1e"}
	for range 20000 {
		var splitter Splitter
		text, got := "", -1
		for i := 0; i < 8 && got < 0; i++ {
			piece := parts[random.IntN(len(parts))] + parts[random.IntN(len(parts))]
			if length, complete := splitter.Feed(piece); complete {
				got = len(text) + length
			}
			text += piece
		}
		want, idle, inside := -1, true, End
		for token := range Tokens(text) {
			if text[token.Start:token.End] == ";" {
				want, idle = token.End, true
				break
			}
			if token.Open || token.End == len(text) && strings.HasPrefix(text[token.Start:], "--") {
				inside = token.Kind
			}
			idle = idle && token.Kind == Comment && inside == End
		}
		if got != want || splitter.Idle() != idle || splitter.Inside() != inside {
			t.Fatalf("%q: got %d %v %v, want %d %v %v", text, got, splitter.Idle(), splitter.Inside(), want, idle, inside)
		}
	}
}

package problem

import (
	"errors"
	"io/fs"
	"testing"
)

func TestSuggest(t *testing.T) {
	known := []string{"components", "connected", "mincut"}
	for word, want := range map[string]string{
		"compnents": "did you mean components?",
		"MINCTU":    "did you mean mincut?",
		"x":         "choose from components, connected, mincut",
	} {
		if got := Suggest(New("unknown"), word, known).Remedy; got != want {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
}

func TestPlaceKeepsTheFirstPlaceAndTheCause(t *testing.T) {
	err := Place(9, Place(4, fs.ErrNotExist))
	if placed, _ := errors.AsType[*Error](err); placed == nil || placed.Offset != 4 || !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %#v", err)
	}
	shared := New("used by many statements")
	if Place(3, shared); shared.Offset != -1 {
		t.Error("Place changed its argument")
	}
}

func TestExcerpt(t *testing.T) {
	for text, want := range map[string]string{
		"a\tb":        "a\tb",
		"\x1b[2J":     `\x1b[2J`,
		"a\u00a0b":    `a\u00a0b`,
		"\u202eab":    `\u202eab`,
		"12345678":    "12345678",
		"1234567éxyz": "1234567é...",
	} {
		if got := Excerpt(text, 8); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

package value

import (
	"cmp"
	"testing"
)

func TestNamesAreOrderedNumbersFirst(t *testing.T) {
	ordered := []string{"-100", "-9", "0", "7", "10", "99999999999999999999999", "", "+7", "-0", "007", "7.0", "Ann", "ann"}
	for i, a := range ordered {
		for j, b := range ordered {
			if got := CompareNames(a, b); got != cmp.Compare(i, j) {
				t.Errorf("CompareNames(%q, %q) = %d", a, b, got)
			}
		}
	}
}

func TestSpellings(t *testing.T) {
	for _, c := range [][2]string{
		{Count(-123), "-123"},
		{Count(-1234567), "-1,234,567"},
		{Counted(1, "vertex"), "1 vertex"},
		{Counted(2000, "copy"), "2,000 copies"},
		{Size(1023), "1023 B"},
		{Size(3 << 19), "1.5 MiB"},
		{Span{Count: 500}.String(), "500"},
		{Span{Micros: 7 * 86400e6}.String(), "7 DAYS"},
		{Span{Micros: 90 * 60e6}.String(), "90 MINUTES"},
		{Text(1e20), "100000000000000000000"},
		{Text(-1e-7), "-1e-07"},
		{Quote("it's"), "'it''s'"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

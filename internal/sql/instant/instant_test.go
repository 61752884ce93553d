package instant

import (
	"errors"
	"testing"
	"time"
)

func TestSpellings(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2024-03-04T00:00:00Z": {"2024-03-04", "2024/3/4", "2024.03.04", "04.03.2024", "4.3.24", "4 Mar 2024", "04-MAR-24",
			"March 4th, 2024", "Monday, 4 March 2024", "1709510400", "1709510400.0", "1.7095104e9", " 2024-03-03T24:00 "},
		"2024-03-14T15:30:00Z": {"2024-03-14T15:30Z", "2024-03-14 15:30:00", "20240314T153000Z", "2024-03-14 17:30:00+02",
			"2024-03-14T10:00:00-05:30", "3/14/2024 3:30 PM", "14/03/2024 15:30", "Thu, 14 Mar 2024 15:30:00 GMT",
			"Thu Mar 14 08:30:00 -0700 2024", "14/Mar/2024:16:30:00 +0100", "2024-03-14 16:30:00 +0100 CET",
			"Mar 14, 2024, 3:30\u202fPM", "2024-03-14 10:30 EST", "2024-03-14 16:30 GMT+1"},
		"2024-03-14T00:05:00.123456Z": {"2024-03-14T00:05:00.123456789Z", "2024-03-14 12:05:00,123456 am", "1710374700.123456"},
		"1969-12-31T23:59:58.5Z":      {"-1.5"},
		"2024-05-05T00:00:00Z":        {"05/05/2024"},
	} {
		for _, text := range spellings {
			micros, err := Parse(text)
			if got := time.UnixMicro(micros).UTC().Format(time.RFC3339Nano); err != nil || got != want {
				t.Errorf("Parse(%q) = %s, %v; want %s", text, got, err, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, text := range []string{"", "soon", "NaN", "inf", "0x10", "2024-02-30", "2024-13-01", "2024-03", "10:30", "-",
		"2024-03-04 25:00", "2024-03-04 13:00 PM", "2024-03-04 10:00 IST", "1 2 3 4 5 6", "13/13/2024", "Mar 2024"} {
		if micros, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %d, want an error", text, micros)
		}
	}
	for text, want := range map[string]Fault{"03/04/2024": Ambiguous, "1709510400000": OutOfRange, "1e300": OutOfRange} {
		if _, err := Parse(text); !errors.Is(err, want) {
			t.Errorf("Parse(%q) fails with %v, want %v", text, err, want)
		}
	}
}

func TestStyles(t *testing.T) {
	for text, style := range map[string]Style{
		"04/03/2024": {Order: DayFirst}, "03/04/2024": {Order: MonthFirst}, "20240304": {Unit: CompactDate}, "45355": {Unit: SpreadsheetDays},
		"1709510400000": {Unit: Milliseconds}, "1709510400000000": {Unit: Microseconds}, "1709510400000000999": {Unit: Nanoseconds},
	} {
		if micros, err := style.Parse(text); err != nil || micros != 1709510400e6 {
			t.Errorf("%+v.Parse(%q) = %d, %v", style, text, micros, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("Thu, 14 Mar 2024 15:30:00.5 +01:00")
	f.Add("-1.5e3")
	f.Fuzz(func(t *testing.T, text string) {
		micros, err := Parse(text)
		if err != nil {
			return
		}
		again, err := Parse(time.UnixMicro(micros).UTC().Format(time.RFC3339Nano))
		if err != nil || again != micros {
			t.Errorf("%q is %d, which reads back as %d, %v", text, micros, again, err)
		}
	})
}

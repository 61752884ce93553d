package value

import (
	"strconv"
	"strings"
)

// Span is a stretch of a stream: a number of insertions or of microseconds of
// event time. At most one field is set, and the zero Span means none was given.
type Span struct {
	Count  int64
	Micros int64
}

// TimeUnit is a unit in which a span can be written.
type TimeUnit struct {
	Name   string
	Micros int64
}

// TimeUnits lists the units, longest first. Each may be written with a final S.
var TimeUnits = []TimeUnit{
	{"WEEK", 7 * 86400e6}, {"DAY", 86400e6}, {"HOUR", 3600e6},
	{"MINUTE", 60e6}, {"SECOND", 1e6}, {"MILLISECOND", 1e3}, {"MICROSECOND", 1},
}

// UnitMicros returns the length of the unit that word names, in any letter case.
func UnitMicros(word string) (int64, bool) {
	word = strings.TrimSuffix(strings.ToUpper(word), "S")
	for _, unit := range TimeUnits {
		if unit.Name == word {
			return unit.Micros, true
		}
	}
	return 0, false
}

// IsZero reports whether no span was given.
func (s Span) IsZero() bool { return s == Span{} }

// String spells the span as SQL.
func (s Span) String() string {
	if s.Micros == 0 {
		return strconv.FormatInt(s.Count, 10)
	}
	units := TimeUnits[1:] // people say 7 DAYS more often than 1 WEEK
	for s.Micros%units[0].Micros != 0 {
		units = units[1:]
	}
	if n := s.Micros / units[0].Micros; n != 1 {
		return strconv.FormatInt(n, 10) + " " + units[0].Name + "S"
	}
	return "1 " + units[0].Name
}

// Package instant reads times, in files and in SQL alike, as Unix microseconds.
package instant

import (
	"math"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// Order says which of the day and the month comes first in a date such as 03/04/2024.
type Order uint8

// The orders. Unsettled accepts only dates that can be read in one way.
const (
	Unsettled Order = iota
	DayFirst
	MonthFirst
)

// Unit is what a bare number counts since 1970.
type Unit uint8

// The units. CompactDate counts nothing: it reads 20240304 as a date.
// SpreadsheetDays counts from the last days of 1899, as Excel does.
const (
	Seconds Unit = iota
	Milliseconds
	Microseconds
	Nanoseconds
	CompactDate
	SpreadsheetDays
)

// Style settles what a time's own text cannot.
type Style struct {
	Order Order
	Unit  Unit
}

// Fault is a kind of error that a Style can cure. Errors wrap it.
type Fault string

func (f Fault) Error() string { return string(f) }

// The faults.
const (
	Ambiguous  Fault = "could have the day or the month first"
	OutOfRange Fault = "is not within the years 1 to 9999"
)

const (
	earliest = -62135596800e6
	latest   = 253402300800e6 - 1
)

// Parse reads Unix seconds, ISO 8601, or another spelling of a date that has
// only one meaning. A time without a zone is in UTC.
func Parse(text string) (micros int64, err error) { return Style{}.Parse(text) }

// Parse is like the function [Parse], in this style.
func (s Style) Parse(text string) (micros int64, err error) {
	text = strings.TrimSpace(text)
	micros, ok := s.number(text)
	if !ok {
		var ambiguous bool
		if micros, ok, ambiguous = s.date(text); ambiguous {
			return 0, problem.Try(problem.New("the date %s %w", shown(text), Ambiguous), "write it as year-month-day")
		}
	}
	if !ok {
		return 0, problem.Try(problem.New("%s is not a time", shown(text)),
			"write Unix seconds or ISO 8601, such as 2024-03-04T10:30:00Z")
	}
	if micros < earliest || micros > latest {
		return 0, problem.Try(problem.New("the time %s %w", shown(text), OutOfRange), "numbers are Unix seconds")
	}
	return micros, nil
}

// number reads a count of units. Plain decimals are read exactly, because a
// float64 cannot hold every microsecond.
func (s Style) number(text string) (int64, bool) {
	switch s.Unit {
	case CompactDate:
		return 0, false
	case SpreadsheetDays:
		const unixEpoch = 25569
		days, err := strconv.ParseFloat(text, 64)
		return 1e3 * int64(math.Round((days-unixEpoch)*86400e3)), err == nil && math.Abs(days) < 1e7
	}
	places := 6 - 3*int(s.Unit)
	unsigned, negative := strings.CutPrefix(text, "-")
	whole, fraction, _ := strings.Cut(unsigned, ".")
	if whole == "" || !allDigits(whole) || !allDigits(fraction) || len(whole)+places > 18 {
		if strings.Count(text, "-") > 1 || strings.Trim(text, "0123456789+-.eE") != "" {
			return 0, false
		}
		x, err := strconv.ParseFloat(text, 64)
		return int64(math.Round(max(min(x*math.Pow10(places), 2*latest), 2*earliest))), err == nil
	}
	var micros int64
	for i := range len(whole) + places {
		micros *= 10
		if i < len(whole) {
			micros += int64(whole[i] - '0')
		} else if i-len(whole) < len(fraction) {
			micros += int64(fraction[i-len(whole)] - '0')
		}
	}
	if negative {
		micros = -micros
	}
	return micros, true
}

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return true
}

func isDigit(c byte) bool { return c-'0' < 10 }

func shown(text string) string {
	const most = 60
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "..."
	}
	return strconv.Quote(text)
}

package input

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// values holds, by role, the cells of the sample that are not empty.
type values [roles][]string

// tune settles how numbers and times are spelled, from the options or else from the sample.
func (r *rules) tune(l *layout, s sample, o *Options, v values) {
	r.charset = s.charset
	if r.decimal = o.decimal; r.decimal == 0 {
		r.decimal = commonMark(v[weightRole])
	}
	if r.decimal == ',' {
		l.details = append(l.details, "decimal commas")
	}
	if r.style = timeFormats[o.timeFormat]; o.timeFormat == "" {
		r.style = l.guessTimeStyle(v[timeRole])
	}
	if r.wholeIDs = o.ids == "whole"; o.ids == "" && !r.numbers.only {
		r.wholeIDs = l.guessWholeIDs(v[srcRole], v[dstRole])
	}
}

func commonMark(weights []string) byte {
	votes := map[byte]int{}
	for _, weight := range weights {
		if strings.ContainsAny(weight, ".,") && isNumber(weight) {
			votes[decimalMark(typography.Replace(weight))]++
		}
	}
	switch {
	case votes[','] > votes['.']:
		return ','
	case votes['.'] > 0:
		return '.'
	}
	return 0
}

func (l *layout) guessTimeStyle(times []string) (style instant.Style) {
	between := func(low, high float64) bool { return all(times, inRange(low, high)) }
	var name string
	switch {
	case between(1e11, 1e13):
		name = "milliseconds"
	case between(1e14, 1e16):
		name = "microseconds"
	case between(1e17, 1e19):
		name = "nanoseconds"
	case between(1900e4, 2100e4) && all(times, readsAs(timeFormats["yyyymmdd"])):
		name = "yyyymmdd"
	case between(30_000, 60_000):
		l.warnings = append(l.warnings, "the times were read as Unix seconds, but look like a spreadsheet's date serial numbers; time_format='excel' reads those")
	case slices.ContainsFunc(times, showsOrder(instant.DayFirst)):
		name = "dmy"
	case slices.ContainsFunc(times, showsOrder(instant.MonthFirst)):
		name = "mdy"
	}
	if name != "" {
		l.notices = append(l.notices, fmt.Sprintf("times such as %s were read with time_format='%s'", shown(times[0]), name))
	}
	return timeFormats[name]
}

func readsAs(style instant.Style) func(string) bool {
	return func(text string) bool {
		_, err := style.Parse(text)
		return err == nil
	}
}

// showsOrder picks out dates that can be read only in this order.
func showsOrder(order instant.Order) func(string) bool {
	this, other := readsAs(instant.Style{Order: order}), readsAs(instant.Style{Order: instant.DayFirst + instant.MonthFirst - order})
	return func(text string) bool { return this(text) && !other(text) }
}

// isTime reports whether text is a time in some style.
func isTime(text string) bool {
	_, err := instant.Parse(text)
	return err == nil || errors.Is(err, instant.Ambiguous) || errors.Is(err, instant.OutOfRange)
}

// continuesDate reports whether a field is the next part of the date before it.
func continuesDate(date, next string) bool {
	if next == "" || !strings.ContainsAny(date, "-/.") || strings.Contains(date, "T") {
		return false
	}
	if !strings.Contains(date, ":") {
		return strings.Contains(next, ":") && !isNumber(date) && isTime(date+" "+next)
	}
	isOffset := len(next) >= 5 && (next[0] == '+' || next[0] == '-') && !strings.Contains(next, ".")
	return isOffset && isTime(date+" "+next) || slices.Contains([]string{"AM", "PM", "am", "pm", "UTC", "GMT"}, next)
}

// guessWholeIDs notices ids that pandas saved as floats because a column once had a gap.
// Names stay as written, unless the two ends could otherwise never meet.
func (l *layout) guessWholeIDs(src, dst []string) bool {
	isFloated := func(name string) bool {
		whole, ok := strings.CutSuffix(name, ".0")
		return ok && value.IsWholeNumber(whole)
	}
	for _, sides := range [][2][]string{{src, dst}, {dst, src}} {
		if len(src) > 1 && all(sides[0], isFloated) && all(sides[1], value.IsWholeNumber) {
			l.warnings = append(l.warnings, fmt.Sprintf(
				"one end has ids such as %s and the other whole numbers, so the .0 was dropped; ids='text' keeps it", shown(sides[0][0])))
			return true
		}
	}
	for _, name := range slices.Concat(src, dst) {
		if isFloated(name) || strings.Contains(name, ".") && strings.Contains(strings.ToLower(name), "e+") && isNumber(name) {
			l.warnings = append(l.warnings, fmt.Sprintf(
				"names such as %s were kept as written; ids='whole' reads them as whole numbers", shown(name)))
			break
		}
	}
	return false
}

func inRange(low, high float64) func(string) bool {
	return func(text string) bool {
		x, err := strconv.ParseFloat(text, 64)
		return err == nil && math.Abs(x) >= low && math.Abs(x) < high
	}
}

// all is false for no items, which are no evidence.
func all[T any](items []T, holds func(T) bool) bool {
	return len(items) > 0 && !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// most reports whether something holds for more than half of the items.
func most[T any](items []T, holds func(T) bool) bool { return 2*countOf(items, holds) > len(items) }

func countOf[T any](items []T, holds func(T) bool) (n int) {
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

package columns

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/instant"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Values holds, by role, the cells of the sample that are not empty.
type Values [role.Count][]string

func CommonMark(weights []string) byte {
	votes := map[byte]int{}
	for _, weight := range weights {
		if strings.ContainsAny(weight, ".,") && text.IsNumber(weight) {
			votes[text.DecimalMark(text.Typography.Replace(weight))]++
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

func (g *Guesses) GuessTimeStyle(times []string) (style instant.Style) {
	between := func(low, high float64) bool { return text.All(times, text.InRange(low, high)) }
	var name string
	switch {
	case between(1e11, 1e13):
		name = "milliseconds"
	case between(1e14, 1e16):
		name = "microseconds"
	case between(1e17, 1e19):
		name = "nanoseconds"
	case between(1900e4, 2100e4) && text.All(times, readsAs(options.TimeFormats["yyyymmdd"])):
		name = "yyyymmdd"
	case between(30_000, 60_000):
		g.Warnings = append(g.Warnings, "the times were read as Unix seconds, but look like a spreadsheet's date serial numbers; time_format='excel' reads those")
	case slices.ContainsFunc(times, showsOrder(instant.DayFirst)):
		name = "dmy"
	case slices.ContainsFunc(times, showsOrder(instant.MonthFirst)):
		name = "mdy"
	}
	if name != "" {
		g.Notices = append(g.Notices, fmt.Sprintf("times such as %s were read with time_format='%s'", text.Shown(times[0]), name))
	}
	return options.TimeFormats[name]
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

// IsTime reports whether text is a time in some style.
func IsTime(text string) bool {
	_, err := instant.Parse(text)
	return err == nil || errors.Is(err, instant.Ambiguous) || errors.Is(err, instant.OutOfRange)
}

// ContinuesDate reports whether a field is the next part of the date before it.
func ContinuesDate(date, next string) bool {
	if next == "" || !strings.ContainsAny(date, "-/.") || strings.Contains(date, "T") {
		return false
	}
	if !strings.Contains(date, ":") {
		return strings.Contains(next, ":") && !text.IsNumber(date) && IsTime(date+" "+next)
	}
	isOffset := len(next) >= 5 && (next[0] == '+' || next[0] == '-') && !strings.Contains(next, ".")
	return isOffset && IsTime(date+" "+next) || slices.Contains([]string{"AM", "PM", "am", "pm", "UTC", "GMT"}, next)
}

// GuessWholeIDs notices ids that pandas saved as floats because a column once had a gap.
// Names stay as written, unless the two ends could otherwise never meet.
func (g *Guesses) GuessWholeIDs(src, dst []string) bool {
	for _, sides := range [][2][]string{{src, dst}, {dst, src}} {
		if len(src) > 1 && text.All(sides[0], IsFloated) && text.All(sides[1], value.IsWholeNumber) {
			g.Warnings = append(g.Warnings, fmt.Sprintf(
				"one end has ids such as %s and the other whole numbers, so the .0 was dropped; ids='text' keeps it", text.Shown(sides[0][0])))
			return true
		}
	}
	g.DoubtFloated(slices.Concat(src, dst))
	return false
}

// IsFloated reports whether a name is a whole number with .0 after it.
func IsFloated(name string) bool {
	whole, ok := strings.CutSuffix(name, ".0")
	return ok && value.IsWholeNumber(whole)
}

// DoubtFloated warns of ids that a program has rewritten as floats.
func (g *Guesses) DoubtFloated(ids []string) {
	for _, name := range ids {
		if IsFloated(name) || strings.Contains(strings.ToLower(name), "e+") && text.IsNumber(name) {
			g.Warn(FloatedIDs, text.Shown(name))
			return
		}
	}
}

// FloatedIDs is the warning for an id such as 1e+05.
const FloatedIDs = "names such as %s were kept as written; ids='whole' reads them as whole numbers"

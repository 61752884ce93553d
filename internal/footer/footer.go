// Package footer says in words how far the answers of a query can be trusted.
package footer

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
)

// group is answers that are alike, and so share a line.
type group struct {
	answers []engine.Answer
	ending  string // of the line: how good they are and where they come from
}

func groupsOf(answers []engine.Answer, judge func(engine.Answer) string) (groups []group) {
	for _, answer := range answers {
		ending := ": " + judge(answer) + ", from " + answer.Source
		if answer.Scope != "" {
			ending += ", over the " + answer.Scope
		}
		i := slices.IndexFunc(groups, func(g group) bool { return g.ending == ending })
		if i < 0 {
			i, groups = len(groups), append(groups, group{ending: ending})
		}
		groups[i].answers = append(groups[i].answers, answer)
	}
	return groups
}

func (g group) line() string {
	var names []string
	for _, answer := range g.answers {
		if !slices.Contains(names, answer.Name) {
			names = append(names, answer.Name)
		}
	}
	return strings.Join(names, ", ") + g.ending
}

// newNotes returns the group's notes that are not among those shown, and adds them.
func (g group) newNotes(shown *[]string) []string {
	before := len(*shown)
	for _, answer := range g.answers {
		for _, note := range answer.Notes {
			if !slices.Contains(*shown, note) {
				*shown = append(*shown, note)
			}
		}
	}
	return (*shown)[before:]
}

// Advice is what a session has been told to do about its answers.
type Advice map[string]bool

// Fresh returns the answers without the advice that was given before, and notes the rest as given.
func (given *Advice) Fresh(answers []engine.Answer) []engine.Answer {
	const remembered = 256
	if !slices.ContainsFunc(answers, func(a engine.Answer) bool { return len(a.Notes) > 0 }) {
		return answers
	}
	if *given == nil || len(*given) > remembered {
		*given = Advice{}
	}
	answers = slices.Clone(answers)
	for i := range answers {
		answers[i].Notes = slices.DeleteFunc(slices.Clone(answers[i].Notes), func(note string) bool {
			old := (*given)[note]
			if summary.IsAdvice(note) {
				(*given)[note] = true
			}
			return old
		})
	}
	return answers
}

// Lines returns a line for each group of answers that are alike, over its notes. A note is given once.
// Answers that are all exact share one line.
func Lines(answers []engine.Answer) (lines []string) {
	if len(answers) > 0 && !slices.ContainsFunc(answers, isInexact) {
		return []string{output.Safe(exactLine(answers))}
	}
	var shown []string
	for _, g := range groupsOf(answers, verdictWithBounds) {
		line := output.Safe(g.line())
		for _, note := range g.newNotes(&shown) {
			line += "\n  " + output.Safe(note)
		}
		lines = append(lines, line)
	}
	return lines
}

// exactLine leaves out the scope where it is the whole stream, unless there is room for it.
func exactLine(answers []engine.Answer) string {
	var parts, notes []string
	groups := groupsOf(answers, verdict)
	for _, g := range groups {
		line := g.line()
		if g.newNotes(&notes); len(groups) > 1 {
			line = strings.TrimSuffix(line, ", over the whole stream")
		}
		parts = append(parts, line)
	}
	return strings.Join(append(parts, notes...), "; ")
}

// News is Lines without those of exact answers whose notes have been shown. It adds to shown.
func News(answers []engine.Answer, shown *[]string) (lines []string) {
	isNews := func(answer engine.Answer) bool {
		return isInexact(answer) || slices.ContainsFunc(answer.Notes, func(note string) bool { return !slices.Contains(*shown, note) })
	}
	if !slices.ContainsFunc(answers, isNews) {
		return nil
	}
	const remembered = 32
	*shown = (*shown)[max(0, len(*shown)-remembered):]
	for _, g := range groupsOf(answers, verdictWithBounds) {
		if notes := g.newNotes(shown); len(notes) > 0 || isInexact(g.answers[0]) {
			lines = append(lines, strings.Join(append([]string{g.line()}, notes...), "\n"))
		}
	}
	return lines
}

// Trust says how good the answers of a watch are, or nothing if that was said last, or if they have all been exact.
func Trust(answers []engine.Answer, said string) string {
	if said == "" && !slices.ContainsFunc(answers, isInexact) {
		return ""
	}
	var lines []string
	for _, g := range groupsOf(answers, verdict) {
		lines = append(lines, g.line())
	}
	if trust := strings.Join(lines, "\n"); trust != said {
		return trust
	}
	return ""
}

func isInexact(answer engine.Answer) bool { return answer.Guarantee != "exact" }

// isTable tells g.table, which has no value either, from a call such as connected('a.b', 1).
func isTable(answer engine.Answer) bool {
	return strings.Contains(answer.Name, ".") && !strings.HasSuffix(answer.Name, ")")
}

// verdict says what kind of answer it is.
func verdict(answer engine.Answer) string {
	if answer.Guarantee == "bounded" {
		return "approximate"
	}
	return answer.Guarantee
}

// verdictWithBounds also says where the true value lies.
func verdictWithBounds(answer engine.Answer) string {
	if !isInexact(answer) {
		return "exact"
	}
	lower, upper := spellBound(answer.Lower, math.Floor), spellBound(answer.Upper, math.Ceil)
	var bounds string
	switch {
	case lower != "" && upper != "":
		bounds = "between " + lower + " and " + upper
	case lower != "":
		bounds = "at least " + lower
	case upper != "":
		bounds = "at most " + upper
	case answer.Value == nil && !isTable(answer) && !answer.ByRow:
		return "unknown"
	default:
		return verdict(answer)
	}
	if _, isPath := answer.Value.(engine.Path); isPath {
		bounds = "the shortest has " + bounds + " hops"
	}
	switch {
	case answer.Guarantee == "estimate":
		return "estimate, " + bounds + " with 95% confidence"
	case answer.Value == nil:
		return "unknown, " + bounds
	}
	return bounds
}

// spellBound spells a numeric bound briefly, rounding it outward so that it still holds.
func spellBound(bound any, outward func(float64) float64) string {
	const digits = 6
	switch v := bound.(type) {
	case int64:
		return value.Count(v)
	case float64:
		if math.IsInf(v, 0) || math.IsNaN(v) {
			return ""
		}
		brief := func(v float64) float64 {
			v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
			return v
		}
		switch size := math.Abs(v); {
		case size >= 1e5 && size < 1e15:
			return value.Count(int64(outward(v)))
		case brief(v) != v && size > 1e-300 && size < 1e300:
			step := math.Pow(10, math.Floor(math.Log10(size))+1-digits)
			v = brief(outward(v/step) * step)
		}
		return value.Text(v)
	}
	return ""
}

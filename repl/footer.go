package repl

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/value"
)

// trustLines says how good the answers are and where they come from. Those that are alike share a line.
func trustLines(answers []engine.Answer, judge func(engine.Answer) string) []string {
	var endings []string
	var names [][]string
	for _, answer := range answers {
		ending := ": " + judge(answer) + ", from " + answer.Source
		if answer.Scope != "" {
			ending += ", over the " + answer.Scope
		}
		if i := slices.Index(endings, ending); i < 0 {
			endings, names = append(endings, ending), append(names, []string{answer.Name})
		} else if !slices.Contains(names[i], answer.Name) {
			names[i] = append(names[i], answer.Name)
		}
	}
	for i := range endings {
		endings[i] = strings.Join(names[i], ", ") + endings[i]
	}
	return endings
}

func notesOf(answers []engine.Answer) (notes []string) {
	for _, answer := range answers {
		for _, note := range answer.Notes {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

func inexact(answers []engine.Answer) (found []engine.Answer) {
	for _, answer := range answers {
		if answer.Guarantee != "exact" {
			found = append(found, answer)
		}
	}
	return found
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
	if answer.Guarantee == "exact" {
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
	case answer.Value == nil && answer.Lower != answer.Upper: // a truth value that could be either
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

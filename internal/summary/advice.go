package summary

import "strings"

// Advice is a note that says what else could be done, and does not bear on the answer. A session hears each once.

// UseExact is the advice under an inexact answer that the reserve could give exactly.
const UseExact = "USING EXACT gives the exact answer"

const (
	declare  = " of a larger stream, declare "
	estimate = " becomes an estimate once the reserve is gone"
)

// AdviseDeclaring names the summaries that would answer a question once the reserve is gone.
func AdviseDeclaring(question string, summaries []string) string {
	return "for " + question + declare + strings.Join(summaries, " or ")
}

// AdviseEstimate says that a question is exact only while the reserve lasts.
func AdviseEstimate(question string) string { return question + estimate }

// IsAdvice tells these notes from the others.
func IsAdvice(note string) bool {
	return note == UseExact || strings.HasSuffix(note, estimate) || strings.HasPrefix(note, "for ") && strings.Contains(note, declare)
}

package repl

import (
	"errors"
	"fmt"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/output"
)

const (
	excerptWidth = 76 // columns of a long line that an error shows
	excerptBytes = 4 * excerptWidth
)

// report prints an error about u, or about nothing in a script if u is nil.
func (s *shell) report(err error, u *unit) {
	s.anyFailed = true
	failure, ok := errors.AsType[*problem.Error](err)
	if !ok || failure != err {
		failure = problem.New("%w", err)
	}
	heading, message := errorLabel, failure.Cause
	if u != nil {
		offset := min(failure.Offset, len(u.text))
		if offset < 0 {
			offset = firstToken(u.text).Start
		}
		// What is missing at the end belongs after the last word, not on a line below it.
		offset = min(offset, len(strings.TrimRight(u.text, " \t\r\n")))
		at := u.start.after(u.text[:offset])
		if at.file != "" {
			heading.place = fmt.Sprintf("%s:%d:%d: ", at.file, at.line, at.column)
		}
		if after := u.text[offset:min(len(u.text), offset+excerptBytes)] + u.rest; !secret.MatchString(at.before + after) {
			message += "\n" + pointAt(at.before, after)
		}
	}
	if failure.Remedy != "" {
		message += "\nhint: " + failure.Remedy
	}
	s.console.say(heading, message)
}

// pointAt returns a line, clipped if it is long, over a caret at the start of after.
func pointAt(before, after string) string {
	after, _, _ = strings.Cut(after[:min(len(after), excerptBytes)], "\n")
	// Tabs become spaces, since the width of a tab depends on the terminal.
	visible := func(s string) string { return output.Safe(strings.ReplaceAll(s, "\t", "    ")) }
	before, after = visible(before), visible(strings.TrimRight(after, " \r"))
	if room := max(excerptWidth-output.Width(after), excerptWidth*2/3); output.Width(before) > room {
		for output.Width(before) >= room {
			before = tail(before, len(before)-1)
		}
		before = "…" + before
	}
	indent := output.Width(before)
	return before + text.Snip(after, excerptWidth-indent, "…") + "\n" + strings.Repeat(" ", indent) + "^"
}

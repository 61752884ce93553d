// Package problem is the one kind of error that users read: a cause, a remedy and a place.
package problem

import (
	"errors"
	"fmt"
	"strings"
)

// Error is a failure that the user can act on.
type Error struct {
	Cause  string // what is wrong
	Remedy string // what to do about it; may be empty
	Offset int    // the byte of the statement's text that it is about, or -1
	err    error
}

// New returns an error that has no place yet. The format may use %w.
func New(format string, args ...any) *Error { return At(-1, format, args...) }

// At returns an error about the given byte of the statement's text.
func At(offset int, format string, args ...any) *Error {
	err := fmt.Errorf(format, args...)
	return &Error{Cause: err.Error(), Offset: offset, err: errors.Unwrap(err)}
}

// Try sets the remedy of err and returns it.
func Try(err *Error, format string, args ...any) *Error {
	err.Remedy = fmt.Sprintf(format, args...)
	return err
}

// Place gives err a place in the statement, unless it has one. A nil err stays nil.
func Place(offset int, err error) error {
	if err == nil {
		return nil
	}
	known, ok := err.(*Error)
	if !ok {
		return At(offset, "%w", err)
	}
	placed := *known
	if placed.Offset < 0 {
		placed.Offset = offset
	}
	return &placed
}

func (e *Error) Error() string {
	if e.Remedy == "" {
		return e.Cause
	}
	return e.Cause + "; " + e.Remedy
}

func (e *Error) Unwrap() error { return e.err }

// Suggest sets the remedy of err to the known word that is nearest to word, if
// one is near. Otherwise it lists the known words, if they are few.
func Suggest(err *Error, word string, known []string) *Error {
	const fewWords = 16
	best, least := "", 2+len(word)/5
	for _, candidate := range known {
		if max(len(word)-len(candidate), len(candidate)-len(word)) >= least {
			continue
		}
		if d := editDistance(strings.ToLower(word), strings.ToLower(candidate)); d < least && d < len(word) {
			best, least = candidate, d
		}
	}
	switch {
	case best != "":
		return Try(err, "did you mean %s?", best)
	case len(known) > 0 && len(known) <= fewWords:
		return Try(err, "choose from %s", strings.Join(known, ", "))
	}
	return err
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	older, above, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, above, row = above, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := above[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

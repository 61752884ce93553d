package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	shownRows    = 5
	mostMessages = 20
)

// Report says what was read, and how.
type Report struct {
	Rows, Skipped     int64  // rows read as updates, and bad rows
	Description       string // the format, encoding, compression and columns
	Notices, Warnings []string
}

func (r *Report) notice(place, text string) { r.Notices = withMessage(r.Notices, place, text) }
func (r *Report) warn(place, text string)   { r.Warnings = withMessage(r.Warnings, place, text) }

// withMessage says a thing once, for the first file of which it is true.
func withMessage(messages []string, place, text string) []string {
	if len(messages) == mostMessages || slices.ContainsFunc(messages, func(said string) bool { return strings.HasSuffix(said, text) }) || text == "" {
		return messages
	}
	if place != "" {
		text = place + ": " + text
	}
	return append(messages, text)
}

func (r *Report) describe(f *file) {
	parts := slices.Concat([]string{f.format}, f.details, []string{f.content.encoding}, f.content.layers, []string{f.columns})
	description := strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
	if r.Description == "" || r.Description == emptyFormat {
		r.Description = description
	} else if description != r.Description && f.format != emptyFormat {
		r.notice(f.source.name, "read as "+description)
	}
	for _, text := range f.notices {
		r.notice(f.source.name, text)
	}
	for _, text := range f.warnings {
		r.warn(f.source.name, text)
	}
}

// badRow is an error at some byte of a chunk or a sample.
type badRow struct {
	at    int
	err   error
	fatal bool // it cannot be skipped
}

func (b *badRow) Error() string { return b.err.Error() }

func (b *badRow) in(name string, line int64, text []byte) *problem.Error {
	return b.of(name+":"+strconv.FormatInt(line, 10), view(text))
}

func (b *badRow) of(place, text string) *problem.Error {
	err := within(place, b.err)
	err.Cause += " (row: " + shown(text) + ")"
	return err
}

func (f *file) placeOf(c *chunk, at int) int64 { return f.line + f.decoder.count(c.data[:at]) + 1 }

func (f *file) describeRow(c *chunk, bad badRow) *problem.Error {
	if f.content.binary {
		return bad.of(fmt.Sprintf("%s: record %d", f.source.name, f.placeOf(c, bad.at)), recordText(c.data[bad.at:]))
	}
	return bad.in(f.source.name, f.placeOf(c, bad.at), lineAt(c.data, bad.at))
}

func (f *file) rowError(c *chunk, bad badRow) error {
	err := f.describeRow(c, bad)
	if err.Remedy == "" && !bad.fatal {
		err.Remedy = "correct it, or pass over bad rows with on_error='skip'"
	}
	return err
}

// quirk is something about a row that is allowed, but that the user should hear of.
type quirk uint8

const (
	westernName quirk = iota
	rowLikeComment
	repeatedHeader
	withoutWeight
	withWeight
	quirkKinds
)

type quirkTotal struct {
	count int64
	first string
}

func (f *file) noteOddRows(c *chunk) {
	for i, bad := range c.bad {
		if f.report.Skipped+int64(i) < shownRows {
			f.report.Warnings = append(f.report.Warnings, "skipped "+f.describeRow(c, bad).Cause)
		}
	}
	f.report.Skipped += c.skipped
	for kind, found := range c.quirks {
		total := &f.quirks[kind]
		if total.count == 0 && found.count > 0 {
			total.first = fmt.Sprintf("%s:%d", f.source.name, f.placeOf(c, found.first))
		}
		total.count += int64(found.count)
	}
}

func (l *load) noteQuirks() {
	say := func(tell func(place, text string), kind quirk, noun, format string) {
		if total := l.quirks[kind]; total.count > 0 {
			tell(total.first, fmt.Sprintf(format, value.Counted(total.count, noun)))
		}
	}
	say(l.report.warn, westernName, "name", "the text is not UTF-8, so the encoding Windows-1252 was guessed for %s; give encoding='...' if it is another")
	say(l.report.warn, rowLikeComment, "line", "%s that could be rows were taken as comments; put a name that starts with # or %% in double quotes")
	say(l.report.notice, repeatedHeader, "line", "passed over %s repeating the header")
	if l.quirks[withWeight].count > 0 {
		say(l.report.warn, withoutWeight, "insertion", "the weight is missing, and taken as 1, in %s")
	}
}

// finish says what can be said only when every file has been read.
func (l *load) finish() error {
	l.noteQuirks()
	l.lock.Lock()
	defer l.lock.Unlock()
	for _, name := range []string{"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", `\N`, "<NA>"} {
		if id, ok := l.Names.Lookup(name); ok && int(id) >= l.oldNames {
			l.report.notice("", name+" was read as the name of a vertex, not as a missing value")
		}
	}
	return l.mirror.conclude(l.Options.symmetric, &l.report)
}

// shown makes text from a file fit for a message.
func shown(text string) string { return problem.Excerpt(text, 120) }

func listed(items []string) string { return shown(strings.Join(items, ", ")) }

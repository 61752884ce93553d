package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const maxMessages = 20

// Report says what was read, and how.
type Report struct {
	Rows, Skipped     int64  // rows read as updates, and bad rows
	Filtered          int64  // rows that WHERE left out
	Description       string // the format, encoding, compression and columns
	Notices, Warnings []string
}

func (r *Report) notice(place, text string) { r.Notices = withMessage(r.Notices, place, text) }
func (r *Report) warn(place, text string)   { r.Warnings = withMessage(r.Warnings, place, text) }

// withMessage says a thing once, for the first file of which it is true.
func withMessage(messages []string, place, text string) []string {
	if len(messages) == maxMessages || slices.ContainsFunc(messages, func(said string) bool { return strings.HasSuffix(said, text) }) || text == "" {
		return messages
	}
	if place != "" {
		text = place + ": " + text
	}
	return append(messages, text)
}

func (r *Report) describe(f *file) {
	parts := slices.Concat([]string{f.Format}, f.Details, []string{f.content.Encoding}, f.content.Layers, []string{f.Columns})
	description := strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
	if r.Description == "" || r.Description == updates.EmptyFormat {
		r.Description = description
	} else if description != r.Description && f.Format != updates.EmptyFormat {
		r.notice(f.source.Name, "read as "+description)
	}
	r.tell(f)
}

// tell passes on what the layout has had to say so far.
func (r *Report) tell(f *file) {
	for _, text := range f.Notices {
		r.notice(f.source.Name, text)
	}
	for _, text := range f.Warnings {
		r.warn(f.source.Name, text)
	}
}

func (f *file) locate(c *updates.Chunk, at int) (place, row string) {
	if f.Locate != nil {
		return f.Locate(c, at, f.line)
	}
	return fmt.Sprintf("%s:%d", f.part, f.line+f.Decoder.Count(c.Data[:at])+1), text.View(text.LineAt(c.Data, at))
}

func (f *file) describeRow(c *updates.Chunk, bad text.BadRow) *problem.Error {
	place, row := f.locate(c, bad.At)
	return bad.Of(f.source.Name+place, row)
}

func (f *file) rowError(c *updates.Chunk, bad text.BadRow) error {
	err := f.describeRow(c, bad)
	if err.Remedy == "" && !bad.Fatal {
		err.Remedy = "correct it, or pass over bad rows with on_error='skip'"
	}
	return err
}

type oddityTotal struct {
	count int64
	first string
}

func (f *file) noteOddRows(c *updates.Chunk) {
	for i, bad := range c.Bad {
		if f.report.Skipped+int64(i) < updates.ShownRows {
			f.report.Warnings = append(f.report.Warnings, "skipped "+f.describeRow(c, bad).Cause)
		}
	}
	f.report.Skipped += c.Skipped
	for kind, found := range c.Odd {
		total := &f.odd[kind]
		if total.count == 0 && found.Count > 0 {
			first, _ := f.locate(c, found.First)
			total.first = f.source.Name + first
		}
		total.count += int64(found.Count)
	}
}

func (l *load) noteOddities() {
	say := func(tell func(place, text string), kind updates.Oddity, noun, format string) {
		if total := l.odd[kind]; total.count > 0 {
			tell(total.first, fmt.Sprintf(format, value.Counted(total.count, noun)))
		}
	}
	say(l.report.warn, updates.GuessedEncoding, "name", "the text is not UTF-8, so the encoding Windows-1252 was guessed for %s; give encoding='...' if it is another")
	say(l.report.warn, updates.RowLikeComment, "line", "%s that could be rows were taken as comments; put a name that starts with # or %% in double quotes")
	say(l.report.notice, updates.RepeatedHeader, "line", "passed over %s repeating the header")
	say(l.report.warn, updates.UntestedDeletion, "deletion", "WHERE left out %s with an empty field, so their edges stay; add OR ... IS NULL to keep such rows")
	if l.odd[updates.WithWeight].count > 0 {
		say(l.report.warn, updates.WithoutWeight, "insertion", "the weight is missing, and taken as 1, in %s")
	}
}

// finish says what can be said only when every file has been read.
func (l *load) finish() error {
	l.noteOddities()
	l.doubtNames()
	l.times.doubt(&l.Options, &l.report, l.live)
	return l.mirror.conclude(l.Options.Symmetric, &l.report)
}

package input

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const maxMessages = 20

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
	for _, text := range f.Notices {
		r.notice(f.source.Name, text)
	}
	for _, text := range f.Warnings {
		r.warn(f.source.Name, text)
	}
}

func (f *file) placeOf(c *updates.Chunk, at int) int64 {
	return f.line + f.Decoder.Count(c.Data[:at]) + 1
}

func (f *file) describeRow(c *updates.Chunk, bad text.BadRow) *problem.Error {
	if f.content.Binary {
		return bad.Of(fmt.Sprintf("%s: record %d", f.source.Name, f.placeOf(c, bad.At)), numbered.RecordText(c.Data[bad.At:]))
	}
	return bad.In(f.source.Name, f.placeOf(c, bad.At), text.LineAt(c.Data, bad.At))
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
			total.first = fmt.Sprintf("%s:%d", f.source.Name, f.placeOf(c, found.First))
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
	if l.odd[updates.WithWeight].count > 0 {
		say(l.report.warn, updates.WithoutWeight, "insertion", "the weight is missing, and taken as 1, in %s")
	}
}

// finish says what can be said only when every file has been read.
func (l *load) finish() error {
	l.noteOddities()
	l.lock.Lock()
	defer l.lock.Unlock()
	for _, name := range []string{"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", `\N`, "<NA>"} {
		if id, ok := l.Names.Lookup(name); ok && int(id) >= l.oldNames {
			l.report.notice("", name+" was read as the name of a vertex, not as a missing value")
		}
	}
	return l.mirror.conclude(l.Options.Symmetric, &l.report)
}

// mirror finds out whether each edge is listed in both directions, from sums
// of hashes in which the two directions have opposite signs.
type mirror struct {
	balance  uint64 // over ids: cheap, and good enough for a suggestion
	ruledOut bool
	hasEdge  bool

	// With symmetric=true:
	edges, weighted uint64
	dropped         int64
	kept            []int // the rows of the last batch that were kept
}

// skew changes its sign when u and v change places.
func skew(u, v uint32) uint64 {
	h := (uint64(u^v)<<32 | uint64(u+v)) * 0x9e3779b97f4a7c15
	return (h ^ h>>29) * (uint64(u) - uint64(v))
}

func balanceOf(src, dst []uint32) (sum uint64) {
	dst = dst[:len(src)]
	for i, u := range src {
		sum += skew(u, dst[i])
	}
	return sum
}

func (m *mirror) observe(c *updates.Chunk, mayMirror bool) {
	m.balance += c.Balance
	m.ruledOut = m.ruledOut || !mayMirror || len(c.Ops) > 0 || len(c.Times) > 0
	for i := 0; i < len(c.Src) && !m.hasEdge; i++ {
		m.hasEdge = c.Src[i] != c.Dst[i]
	}
}

// halve keeps the direction that starts at the smaller name.
func (m *mirror) halve(b *update.Batch, dict *names.Dict) *update.Batch {
	const salt = 0x6d6972726f72
	keys := dict.Keys()
	m.kept = m.kept[:0]
	for i, u := range b.Src {
		if v := b.Dst[i]; u != v {
			edge := names.EdgeHash(keys[u], keys[v], salt+uint64(b.Op(i)))
			weighted := names.Mix(edge ^ math.Float64bits(b.Weight(i)+0)) // adding 0 turns -0 into 0
			if dict.Compare(u, v) > 0 {
				m.edges, m.weighted = m.edges-edge, m.weighted-weighted
				m.dropped++
				continue
			}
			m.edges, m.weighted = m.edges+edge, m.weighted+weighted
		}
		b.Move(len(m.kept), i)
		m.kept = append(m.kept, i)
	}
	return b.Slice(0, len(m.kept))
}

func (m *mirror) conclude(symmetric bool, r *Report) error {
	const remedy = "leave the option out"
	switch {
	case m.edges != 0:
		return problem.Try(problem.New("symmetric=true was given, but not every edge is listed in both directions"), remedy)
	case m.weighted != 0:
		return problem.Try(problem.New("symmetric=true was given, but the two directions of an edge differ in weight"), remedy)
	case m.dropped > 0:
		r.notice("", "dropped "+value.Counted(m.dropped, "row")+" as the reverse of another")
	case !symmetric && m.balance == 0 && m.hasEdge && !m.ruledOut:
		r.notice("", "each edge is listed in both directions, and so has two copies; symmetric=true counts it once")
	}
	return nil
}

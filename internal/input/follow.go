package input

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Follower reads rows that come a piece at a time, and says which bytes each batch was made of.
// Finding those bytes, and waiting for them, is the caller's business.
type Follower struct {
	// SkipRefused makes a row that the stream refuses a bad row like any other.
	SkipRefused bool
	// LastBad describes a recent row that was skipped.
	LastBad string
	load    load
	told    struct{ notices, warnings int }
}

// NewFollower uses the options and threads of a request.
func NewFollower(request Request) *Follower {
	request.Progress = nil
	return &Follower{load: load{Request: request, oldNames: -1}}
}

// Text unpacks a file. It returns nil for an archive, binary data, or what cannot be unpacked.
func (f *Follower) Text(ctx context.Context, name string, in *io.SectionReader) *source.Content {
	magic := make([]byte, 4)
	if in.ReadAt(magic, 0); string(magic) == "PK\x03\x04" {
		return nil
	}
	content, err := source.Unpack(source.Of(ctx, name, in), &f.load.Options, false, numbered.LooksLikeZeppelin)
	if err != nil {
		return nil
	}
	if content.Binary || slices.ContainsFunc(content.Layers, func(layer string) bool { return strings.HasPrefix(layer, "tar") || strings.HasPrefix(layer, "zip") }) {
		content.Close()
		return nil
	}
	return content
}

// Rows is the layout of a source.
type Rows struct {
	*updates.Layout
	follower *Follower
	file     *file
}

// Begin reads as much of a source as shows its layout: if live, no more than that.
// It refuses a format that has no rows to stop between, with [source.ErrNotLines].
func (f *Follower) Begin(in *source.Source, live bool) (*Rows, error) {
	f.load.wantedAll = false
	begun, err := f.load.begin(in, live)
	if err == nil && begun.Fill != nil {
		begun.content.Close()
		f.load.wantedAll = true
	}
	if f.load.wantedAll && !errors.Is(err, source.ErrNotLines) {
		return nil, in.Explain(problem.Try(problem.New("%w, and this format is read whole", source.ErrNotLines), "use LOAD"))
	}
	if err != nil {
		return nil, err
	}
	begun.splitter.Live = true
	return &Rows{begun.Layout, f, begun}, nil
}

// Recall lets files without a header go on from one that had this.
func (f *Follower) Recall(ctx context.Context, name string, header []byte) {
	earlier := NewFollower(f.load.Request)
	if rows, err := earlier.Begin(source.Of(ctx, name, bytes.NewReader(header)), false); err == nil {
		rows.Close()
		f.load.previous = rows.Layout
	}
}

// BeginMessages is Begin for rows that are not a file's, so that no first line counts the others.
// It takes the format that they had before, if that is known, and with headless takes no header.
func (f *Follower) BeginMessages(ctx context.Context, name string, open func() io.Reader, format string, headless bool) (*Rows, error) {
	o := &f.load.Options
	defer func(given options.Options) { o.Format, o.Header = given.Format, given.Header }(*o)
	if o.Format = cmp.Or(o.Format, format); headless && o.Header == options.Unset && !o.NamesColumns() {
		o.Header = options.No
	}
	rows, err := f.Begin(source.Of(ctx, name, open()), true)
	if err == nil && o.Format == "" && (rows.Check != nil || rows.Prepare != nil) {
		o.Format, f.load.report = "edgelist", Report{}
		f.told.notices, f.told.warnings = 0, 0
		rows, err = f.Begin(source.Of(ctx, name, open()), true)
	}
	return rows, err
}

// Close ends the reading of the source. Pieces can still be applied.
func (r *Rows) Close() { r.file.content.Close() }

// Next waits for more rows of the source itself. It returns io.EOF after the last.
func (r *Rows) Next(buffer []byte) (Piece, error) {
	data, err := r.file.splitter.Next(buffer, r.Decoder.Cut)
	if err != nil && err != io.EOF {
		err = r.file.explain(err)
	}
	return Piece{r.file.source.Name, r.file.line, data}, err
}

// Finish checks that a source which has ended was whole, and adds the vertices that it declared.
func (r *Rows) Finish(ctx context.Context, dict *names.Dict, apply func(*update.Batch) error) error {
	r.file.Names, r.file.apply = dict, apply
	return r.file.finish(ctx)
}

// Read takes a whole file as LOAD does, and returns its rows and those skipped.
func (f *Follower) Read(ctx context.Context, path string, dict *names.Dict, apply func(*update.Batch) error) (rows, skipped int64, err error) {
	request := f.load.Request
	request.Files, request.Names = []string{path}, dict
	report, err := Read(ctx, request, apply)
	if total := &f.load.report; err == nil {
		total.Filtered += report.Filtered
		if total.Rows, total.Skipped = total.Rows+report.Rows, total.Skipped+report.Skipped; total.Description == "" {
			total.Description = report.Description
		}
		for _, notice := range report.Notices {
			total.notice("", notice)
		}
		for _, warning := range report.Warnings {
			total.warn("", warning)
		}
	}
	return report.Rows, report.Skipped, err
}

// Conclude says what can be said only when all has been read.
func (f *Follower) Conclude(dict *names.Dict) error {
	if f.load.Names = dict; f.load.oldNames < 0 {
		f.load.oldNames = dict.Len()
	}
	return f.load.finish()
}

// Doubt raises the doubts that the rows so far allow, for those that may never end.
func (f *Follower) Doubt() {
	if l := &f.load; l.oldNames >= 0 {
		l.doubtNames()
		l.times.doubt(&l.Options, &l.report, true)
		l.oldNames, l.times = -1, timeRange{}
	}
}

// Rows counts those read so far.
func (f *Follower) Rows() int64 { return f.load.report.Rows }

// Interrupt is Conclude for rows that had not ended.
func (f *Follower) Interrupt() { f.load.noteOddities() }

// Report returns the counts so far, and the messages that it has not returned before.
func (f *Follower) Report() Report {
	report := f.load.report
	report.Notices, report.Warnings = slices.Clip(report.Notices[f.told.notices:]), slices.Clip(report.Warnings[f.told.warnings:])
	f.told.notices, f.told.warnings = len(f.load.report.Notices), len(f.load.report.Warnings)
	return report
}

package repl

import (
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/jedib0t/go-pretty/v6/progress"
	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// meter shows the progress of a LOAD on the terminal. A quick one ends before the first frame.
type meter struct {
	console *console
	tracker *progress.Tracker
	frames  *frames
	last    engine.Progress
}

func (m *meter) update(p engine.Progress) {
	if p.Read < m.last.Read { // the next file, or the next pass
		m.stop()
	}
	if m.tracker == nil {
		m.start()
	}
	m.last = p
	m.tracker.UpdateMessage(text.Snip(output.Safe(filepath.Base(p.File)), 16, "…") + " " + progress.FormatNumber(p.Rows) + " rows")
	if p.Total > 0 {
		m.tracker.UpdateTotal(max(p.Total, p.Read) + 1) // a tracker that reaches its total is no longer drawn
	}
	m.tracker.SetValue(p.Read)
}

func (m *meter) start() {
	m.frames = &frames{console: m.console}
	m.tracker = &progress.Tracker{RemoveOnCompletion: true}
	m.tracker.Units.Formatter = func(bytes int64) string { return value.Size(float64(bytes)) }
	width, _ := sizeOf(m.console.messages.terminal)
	bar := &progress.Progress{}
	bar.SetOutputWriter(m.frames)
	bar.SetAutoStop(true)
	bar.SetUpdateFrequency(200 * time.Millisecond)
	bar.SetTrackerPosition(progress.PositionRight)
	bar.SetTrackerLength(min(max(width-70, 8), 40))
	style := bar.Style()
	style.Visibility.Speed, style.Visibility.ETA, style.Visibility.Value = true, true, false
	style.Options.Separator, style.Options.PercentFormat, style.Options.PercentIndeterminate = " ", "%3.0f%%", ""
	style.Options.ETAString, style.Options.TimeInProgressPrecision = "left", time.Second
	bar.AppendTracker(m.tracker)
	go bar.Render()
}

func (m *meter) stop() {
	if m.tracker != nil {
		m.frames.close()
		m.tracker.MarkAsDone()
		m.tracker, m.last = nil, engine.Progress{}
	}
}

// frames hands what go-pretty draws to the console as its status line, which makes way for other output.
type frames struct {
	console *console
	mu      sync.Mutex
	closed  bool
}

func (f *frames) Write(frame []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.closed {
		width, _ := sizeOf(f.console.messages.terminal)
		line := strings.TrimPrefix(string(frame), text.CursorUp.Sprint()+text.EraseLine.Sprint())
		f.console.status(text.Trim(strings.TrimSpace(line), width-1))
	}
	return len(frame), nil
}

func (f *frames) close() {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.closed = true
	f.console.status("")
}

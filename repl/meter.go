package repl

import (
	"fmt"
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

// meter shows on the terminal that a statement is at work, and how far it is. A quick one ends before the first frame.
type meter struct {
	console *console
	mu      sync.Mutex
	clock   *time.Timer // draws for a statement that has no bar
	began   time.Time
	tracker *progress.Tracker
	frames  *frames
	last    engine.Progress
}

const frameTime = 200 * time.Millisecond

// begin starts to time a statement.
func (m *meter) begin() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.began = time.Now(); m.clock == nil {
		m.clock = time.AfterFunc(2*frameTime, m.tick)
	} else {
		m.clock.Reset(2 * frameTime)
	}
}

func (m *meter) tick() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.began.IsZero() {
		return
	}
	if m.clock.Reset(frameTime); m.tracker != nil {
		return
	}
	what := "working"
	switch p := m.last; {
	case p.Question != "" && p.Total > 0:
		what = fmt.Sprintf("%s %d%%", p.Question, 100*p.Read/p.Total)
	case p.Question != "":
		what = p.Question
	case p.File != "":
		what = rowsOf(p)
	}
	width, _ := sizeOf(m.console.messages.terminal)
	m.console.status(text.Trim(fmt.Sprintf("%s … %.0fs", output.Safe(what), time.Since(m.began).Seconds()), width-1))
}

func rowsOf(p engine.Progress) string {
	return text.Snip(output.Safe(filepath.Base(p.File)), 16, "…") + " " + progress.FormatNumber(p.Rows) + " rows"
}

func (m *meter) update(p engine.Progress) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if p.Question == "" && p.Total > 0 && p.Read >= p.Total { // the file is read, and other work goes on
		p = engine.Progress{}
	}
	isReading := p.Question == "" && p.Read > 0
	if !isReading || p.Read < m.last.Read { // the next file, or the next pass
		m.endBar()
	}
	if m.last = p; !isReading {
		return
	}
	if m.tracker == nil {
		m.start()
	}
	m.tracker.UpdateMessage(rowsOf(p))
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
	bar.SetUpdateFrequency(frameTime)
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
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.endBar(); !m.began.IsZero() && time.Since(m.began) >= 2*frameTime {
		m.console.status("")
	}
	m.began, m.last = time.Time{}, engine.Progress{}
}

func (m *meter) endBar() {
	if m.tracker != nil {
		m.frames.close()
		m.tracker.MarkAsDone()
		m.tracker = nil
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

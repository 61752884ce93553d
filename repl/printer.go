package repl

import (
	"cmp"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/footer"
	"github.com/edgewise/edgewise/internal/output"
)

// printer writes results in the chosen format, and says how far to trust them.
type printer struct {
	mutex    sync.Mutex // a watch may print from another goroutine
	console  *console
	file     *os.File // of .output; nil for the console
	format   output.Format
	noHeader bool
	noFooter bool
	advice   footer.Advice

	paged   output.Writer // the result whose pages are arriving
	watches map[int]*watch
	started bool     // something has been written to the destination
	notes   []string // the latest given as notices, which a run of queries need not repeat
}

// watch is the output of one WATCH so far.
type watch struct {
	rows  output.Writer // nil after other output has come between
	trust string        // what was last said about its answers
}

func (p *printer) out() io.Writer {
	if p.file != nil {
		return p.file
	}
	return p.console
}

func (p *printer) open(columns []string, live bool) (output.Writer, error) {
	options := output.Options{NoHeader: p.noHeader, Live: live}
	terminal := p.console.results.terminal
	if p.file != nil {
		terminal = terminalOf(p.file)
	}
	if terminal != nil {
		options.Terminal = true
		options.Width, options.Height = sizeOf(terminal)
	}
	if p.format == output.Markdown && p.started { // or the two tables would be read as one
		if _, err := io.WriteString(p.out(), "\n"); err != nil {
			return nil, err
		}
	}
	p.started = true
	return output.New(p.format, p.out(), columns, options)
}

func (p *printer) print(result *engine.Result) (err error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if result.Watch != 0 {
		return p.printWatch(result)
	}
	if p.paged == nil {
		if err = p.pauseWatches(); err != nil {
			return err
		}
		if p.paged, err = p.open(result.Columns, false); err != nil {
			return err
		}
	}
	if err = writeRows(p.paged, result.Rows); err != nil || result.More {
		return err
	}
	rows := p.paged
	p.paged = nil
	if err = rows.Close(); err != nil {
		return err
	}
	return p.printFooter(result.Answers)
}

func writeRows(w output.Writer, rows [][]any) error {
	for _, row := range rows {
		if err := w.Row(row); err != nil {
			return err
		}
	}
	return nil
}

// abandon forgets a result that failed part way. It gets no ending, which would make it look whole.
func (p *printer) abandon() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.paged = nil
}

// printFooter puts the footer under what people read. Where the output is data for a
// program, or the footer is off, it leaves that pure, and gives notice of whatever is not plainly exact.
func (p *printer) printFooter(answers []engine.Answer) error {
	if answers = p.advice.Fresh(answers); !p.noFooter && (p.format == output.Table || p.format == output.Chart) {
		for _, line := range footer.Lines(answers) {
			if terminal := p.console.results.terminal; terminal != nil && p.file == nil {
				width, _ := sizeOf(terminal)
				line = wrapped(line, width-1)
			}
			if _, err := io.WriteString(p.out(), line+"\n"); err != nil {
				return err
			}
		}
	} else if !p.console.quiet {
		for _, line := range footer.News(answers, &p.notes) {
			p.console.say(noticeLabel, line)
		}
	}
	return nil
}

// wrapped breaks lines between words, and indents what runs over.
func wrapped(text string, width int) string {
	var lines []string
	for rest := range strings.SplitSeq(text, "\n") {
		for line, indent := "", ""; rest != ""; indent = "  " {
			line, rest = breakLine(rest, width-len(indent))
			lines = append(lines, indent+line)
		}
	}
	return strings.Join(lines, "\n")
}

func (p *printer) printWatch(result *engine.Result) (err error) {
	w := p.watches[result.Watch]
	if w == nil {
		w = &watch{}
		p.watches[result.Watch] = w
	}
	p.noteTrust(w, result)
	if w.rows == nil {
		if p.format == output.JSON || p.format == output.DOT { // these cannot interleave
			err = p.pauseWatches()
		}
		if err == nil {
			w.rows, err = p.open(result.Columns, true)
		}
	}
	if err == nil {
		err = writeRows(w.rows, result.Rows)
	}
	return err
}

// noteTrust says how good a watch's answers are whenever that changes, since its rows have no footer.
func (p *printer) noteTrust(w *watch, result *engine.Result) {
	if trust := footer.Trust(result.Answers, w.trust); trust != "" && !p.console.quiet {
		w.trust = trust
		p.console.say(noticeLabel, "watch "+strconv.Itoa(result.Watch)+": "+trust)
	}
}

// pauseWatches ends the output of the watches. Their next rows start afresh, with a header.
func (p *printer) pauseWatches() (err error) {
	for _, w := range p.watches { // in any order, as at most one has an ending to write
		if w.rows != nil {
			err = cmp.Or(err, w.rows.Close())
			w.rows = nil
		}
	}
	return err
}

// redirect finishes with the destination, and sends results to file, or to the console if it is nil.
func (p *printer) redirect(file *os.File) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	err := p.pauseWatches()
	if p.file != nil {
		if err = cmp.Or(err, p.file.Close()); err != nil {
			err = cannot("write", p.file.Name(), err)
		}
	}
	p.file, p.started = file, file == nil
	return err
}

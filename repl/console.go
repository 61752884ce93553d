package repl

import (
	"errors"
	"io"
	"math"
	"os"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/term"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/output"
)

// longestDelay is how long output may wait in a buffer, as it does behind a slow statement.
const longestDelay = 25 * time.Millisecond

// console buffers results and messages. As an io.Writer it takes results.
type console struct {
	quiet, color bool
	onFailure    func()

	mu                sync.Mutex
	results, messages *outlet // one outlet if they go to the same place, which keeps their order
	flushDue          bool
	statusShown       bool
}

type outlet struct {
	out      io.Writer
	terminal *os.File // nil if out is no terminal
	buf      []byte
	err      error
}

func newConsole(config Config, onFailure func()) *console {
	c := &console{quiet: config.Quiet, onFailure: onFailure}
	c.results = &outlet{out: config.Stdout, terminal: terminalOf(config.Stdout)}
	c.messages = c.results
	if !samePlace(config.Stdout, config.Stderr) {
		c.messages = &outlet{out: config.Stderr, terminal: terminalOf(config.Stderr)}
	}
	c.color = c.messages.terminal != nil && colorAllowed()
	return c
}

func samePlace(a, b io.Writer) bool {
	fileA, isFileA := a.(*os.File)
	fileB, isFileB := b.(*os.File)
	if !isFileA || !isFileB {
		defer func() { _ = recover() }() // writers of a type that cannot be compared count as different
		return a == b
	}
	infoA, errA := fileA.Stat()
	infoB, errB := fileB.Stat()
	return errA == nil && errB == nil && os.SameFile(infoA, infoB) || terminalOf(a) != nil && terminalOf(b) != nil
}

func terminalOf(stream any) *os.File {
	if file, ok := stream.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return file
	}
	return nil
}

// sizeOf returns the columns and lines of a terminal, or the usual ones if it does not tell.
func sizeOf(terminal *os.File) (width, height int) {
	width, height, err := term.GetSize(int(terminal.Fd()))
	if err != nil || width <= 0 || height <= 0 {
		return 80, 24
	}
	return width, height
}

func isDumbTerminal() bool { return os.Getenv("TERM") == "dumb" }

func colorAllowed() bool { return os.Getenv("NO_COLOR") == "" && !isDumbTerminal() }

func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || errors.Is(err, io.ErrClosedPipe) ||
		runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

func (c *console) Write(p []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.results.buf = append(c.results.buf, p...)
	c.wrote(c.results)
	if c.results.err != nil {
		return 0, c.results.err
	}
	return len(p), nil
}

// label is what a message starts with.
type label struct{ place, word, color string }

var (
	noticeLabel  = label{word: "notice: ", color: cyan}
	warningLabel = label{word: "warning: ", color: yellow}
	errorLabel   = label{word: "error: ", color: red}
)

// message prints what the engine has to say, unless it is to be quiet.
func (c *console) message(m engine.Message) {
	switch {
	case m.Level == engine.Warning:
		c.say(warningLabel, m.Text)
	case c.quiet:
	case m.Level == engine.Notice:
		c.say(noticeLabel, m.Text)
	default:
		c.say(label{}, m.Text)
	}
}

// say prints a message. Its later lines are indented, so that no name can pose as a message.
func (c *console) say(heading label, message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	room, used := math.MaxInt, len(heading.place)+len(heading.word)
	if c.messages.terminal != nil && used+len(message) > excerptWidth {
		width, _ := sizeOf(c.messages.terminal)
		room = max(width-1, excerptWidth+2) // an excerpt and its caret are never broken
	}
	if c.color && heading.word != "" {
		heading.word = heading.color + heading.word + plain
	}
	buf := append(append(c.messages.buf, output.Safe(heading.place)...), heading.word...)
	indent := ""
	for line := range strings.SplitSeq(message, "\n") {
		for rest, more := output.Safe(line), true; more; more = rest != "" {
			line, rest = breakLine(rest, room-used)
			buf = append(append(append(buf, indent...), line...), '\n')
			indent, used = "  ", 2
		}
	}
	c.messages.buf = buf
	c.wrote(c.messages)
}

// breakLine cuts text at the last space that leaves it within room, or else at the first.
func breakLine(text string, room int) (line, rest string) {
	if len(text) <= room || len(text) <= 4*room && output.Width(text) <= room {
		return text, ""
	}
	if space := strings.LastIndexByte(text[:max(room+1, 0)], ' '); space > 0 {
		return text[:space], text[space+1:]
	}
	line, rest, _ = strings.Cut(text, " ")
	return line, rest
}

func (c *console) wrote(o *outlet) {
	if len(o.buf) >= chunkSize {
		c.flushLocked()
	} else if !c.flushDue {
		c.flushDue = true
		time.AfterFunc(longestDelay, func() {
			c.mu.Lock()
			defer c.mu.Unlock()
			c.flushDue = false
			c.flushLocked()
		})
	}
}

func (c *console) flush() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flushLocked()
}

func (c *console) flushLocked() {
	for _, o := range [...]*outlet{c.messages, c.results} {
		if len(o.buf) == 0 {
			continue
		}
		if o.terminal != nil {
			c.drawStatus("")
		}
		// Messages go on after a failure, in case that of the results can be reported.
		if _, err := o.out.Write(o.buf); err != nil && o.err == nil && o == c.results {
			o.err = err
			c.onFailure()
		}
		o.buf = o.buf[:0]
	}
}

// failure returns the first error in writing results.
func (c *console) failure() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.results.err
}

// status shows a line on the terminal until the next output. An empty one clears it.
func (c *console) status(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flushLocked()
	c.drawStatus(line)
}

func (c *console) drawStatus(line string) {
	if line != "" || c.statusShown {
		io.WriteString(c.messages.out, "\r"+line+"\x1b[K")
	}
	c.statusShown = line != ""
}

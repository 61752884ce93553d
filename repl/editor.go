package repl

import (
	"io"

	"github.com/chzyer/readline"
)

// editor is readline, kept out of the states in which it panics. It handles keys on a
// goroutine of its own, where nothing can recover, and an in-memory database would be lost.
type editor struct {
	*readline.Instance
	keyboard *keyboard
	length   int // of the line, as readline's goroutine last reported it
}

// newEditor fills in the rest of config, which says how to use the terminal.
func newEditor(config *readline.Config, keys io.Reader) (e *editor, err error) {
	e = &editor{keyboard: &keyboard{in: keys}}
	config.Stdin, config.Listener, config.FuncFilterInputRune = io.NopCloser(e.keyboard), e, e.filter
	config.HistoryLimit, config.DisableAutoSaveHistory, config.HistorySearchFold = historyLimit, true, true
	config.EOFPrompt, config.ForceUseInteractive = "\n", true
	if e.Instance, err = readline.NewEx(config); err != nil {
		return nil, err
	}
	return e, e.SaveHistory("") // a search needs a place in the history to go back to
}

// OnChange is called by readline after each key, and with none before each line.
func (e *editor) OnChange(line []rune, pos int, key rune) (newLine []rune, newPos int, changed bool) {
	if newLine, newPos, changed = e.keyboard.OnChange(line, pos, key); changed {
		line = newLine
	}
	if key != 0 {
		e.length = len(line)
	}
	return newLine, newPos, changed
}

// filter sees each key first. It rings the bell in place of one that it has dealt with.
func (e *editor) filter(key rune) (rune, bool) {
	modes := e.Operation
	switch key {
	case readline.CharTab, readline.CharEnter, readline.CharCtrlJ, readline.CharBell, readline.CharLineStart, readline.CharLineEnd,
		readline.CharForward, readline.CharBackward, readline.CharNext, readline.CharPrev: // these move in a list of completions
	default:
		if modes.IsInCompleteSelectMode() || modes.IsInCompleteMode() && (key == readline.CharInterrupt || key == readline.CharKill) {
			modes.ExitCompleteMode(true)
			modes.Refresh()
		}
	}
	switch {
	case key == readline.CharInterrupt && modes.IsSearchMode():
		modes.ExitSearchMode(true)
	case key == readline.CharTranspose && e.length < 2:
		key = readline.CharBell
	case key == readline.CharCtrlZ:
		// readline would wait for a pause that never comes where there is no job control.
		modes.Clean()
		e.Terminal.ExitRawMode()
		suspend()
		e.Terminal.EnterRawMode()
		modes.Refresh()
		key = readline.CharBell
	}
	return key, true
}

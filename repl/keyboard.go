package repl

import (
	"io"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

const (
	pasteStart, pasteEnd = "\x1b[200~", "\x1b[201~"
	deleteKey            = "\x1b[3~"

	// These noncharacters pass through readline as text, and OnChange then does what they stand for.
	pasteMark  = '\ufdd0'
	deleteMark = '\ufdd1'
)

// keyboard stands between the terminal and readline. Left to itself, readline completes at each
// pasted tab, redraws the line for each pasted character, and quits on Ctrl-Space or Delete.
type keyboard struct {
	in io.Reader

	mu     sync.Mutex
	keys   string   // not yet handed on
	pastes []string // one for each pasteMark
}

// Read hands on at most one line, so that Ctrl-C can still discard the rest.
func (k *keyboard) Read(p []byte) (int, error) {
	for {
		k.mu.Lock()
		line := k.keys
		if end := strings.IndexAny(line, "\r\n"); end >= 0 {
			line = line[:end+1]
		}
		n := copy(p, line)
		k.keys = k.keys[n:]
		k.mu.Unlock()
		if n > 0 {
			return n, nil
		}
		burst, err := k.readBurst()
		if err != nil {
			return 0, io.EOF
		}
		k.take(burst)
	}
}

// readBurst returns what has arrived, and waits for the end of a paste that starts in it.
func (k *keyboard) readBurst() (string, error) {
	var burst strings.Builder
	buf, pasting := make([]byte, 4096), false
	for {
		n, err := k.in.Read(buf)
		if err != nil {
			return "", err
		}
		burst.Write(buf[:n])
		recent := burst.String()[max(0, burst.Len()-n-len(pasteEnd)):]
		if start, end := strings.LastIndex(recent, pasteStart), strings.LastIndex(recent, pasteEnd); start != end {
			pasting = start > end
		}
		last, size := utf8.DecodeLastRuneInString(recent)
		split := last == utf8.RuneError && size == 1 && n > 200 // a long burst may end inside a character
		if interrupted := n == 1 && buf[0] == '\x03'; !pasting && !split || interrupted {
			return burst.String(), nil
		}
	}
}

func (k *keyboard) take(burst string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	// Some terminals do not mark a paste, but nobody types several lines at once, or a long one.
	looksPasted := len(burst) > 200 || strings.Count(burst, "\r")+strings.Count(burst, "\n") > 1
	if looksPasted && !strings.ContainsFunc(burst, isEditingKey) {
		k.paste(burst)
		return
	}
	for burst != "" {
		typed, rest, _ := strings.Cut(burst, pasteStart)
		k.keys += strings.ReplaceAll(strings.ReplaceAll(typed, "\x00", ""), deleteKey, string(deleteMark))
		var pasted string
		pasted, burst, _ = strings.Cut(rest, pasteEnd)
		k.paste(pasted)
	}
}

func isEditingKey(r rune) bool { return r == 0x7F || r < ' ' && r != '\t' && r != '\r' && r != '\n' }

func (k *keyboard) paste(text string) {
	const short = 40 // plain text this short goes as typing, which also works in a search of the history
	var keys []string
	for line := range strings.SplitSeq(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n") {
		if len(line) > short || strings.ContainsFunc(line, func(r rune) bool { return r < ' ' || r > '~' }) {
			k.pastes, line = append(k.pastes, line), string(pasteMark)
		}
		keys = append(keys, line)
	}
	k.keys += strings.Join(keys, "\r")
}

func (k *keyboard) discard() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.keys, k.pastes = "", nil
}

// OnChange is called by readline after each key.
func (k *keyboard) OnChange(line []rune, pos int, key rune) (newLine []rune, newPos int, changed bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	var inserted []rune
	end := pos
	switch {
	case key == deleteMark:
		end = min(pos+1, len(line))
	case key == pasteMark && len(k.pastes) > 0:
		inserted, k.pastes = []rune(k.pastes[0]), k.pastes[1:]
	default:
		return nil, 0, false
	}
	if pos == 0 || line[pos-1] != key { // the key went into a search
		return nil, 0, false
	}
	return slices.Replace(line, pos-1, end, inserted...), pos - 1 + len(inserted), true
}
